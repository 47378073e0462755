// The build gives `yaml.ts` a copy of the package that reads no environment variables, so this goes through it.
let yaml;
exports.loadYaml = () => (yaml ??= require('./yaml.ts').loadYaml());
