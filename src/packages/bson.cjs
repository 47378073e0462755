exports.loadBson = (preferred) => preferred() ?? require('bson');
