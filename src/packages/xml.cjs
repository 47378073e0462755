let saxes;
exports.loadSaxes = () => (saxes ??= require('saxes'));
