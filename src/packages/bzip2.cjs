let bzip2;
exports.loadBunzip = () => (bzip2 ??= require('unbzip2-stream/lib/bzip2.js'));
