let fflate, fzstd, snappy;
exports.loadFflate = () => (fflate ??= require('fflate/browser'));
exports.loadFzstd = () => (fzstd ??= require('fzstd'));
exports.loadSnappy = () => (snappy ??= require('snappyjs'));
exports.loadMd5 = () => require('@noble/hashes/legacy').md5;
exports.loadSha256 = () => require('@noble/hashes/sha2').sha256;
