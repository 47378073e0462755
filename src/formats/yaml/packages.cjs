let yaml;
exports.loadYaml = () => (yaml ??= require('yaml'));
