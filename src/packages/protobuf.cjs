exports.loadProtobuf = () => require('@bufbuild/protobuf');
