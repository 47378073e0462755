exports.loadBson = () => require('bson');
