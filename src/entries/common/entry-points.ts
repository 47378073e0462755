const NAMES = ['yaml', 'msgpack', 'cbor', 'avro', 'toml', 'csv', 'xml', 'bson', 'protobuf', 'binc'];

/** The entry point that exports the format of this name, if one does. */
export function entryPointOf(format: unknown): string | undefined {
  const name = NAMES.find((each) => each === (format === 'tsv' ? 'csv' : format));
  return name && `typed-map-codec/${name}`;
}
