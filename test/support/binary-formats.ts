import { binc } from '../../src/entries/binc.ts';
import { bson } from '../../src/entries/bson.ts';
import { protobuf } from '../../src/entries/protobuf.ts';

/** The binary formats that have no name in the main entry, for the shared tables and properties. */
export const BINARY_FORMATS = {
  bson: bson(),
  protobuf: protobuf(),
  binc: binc(),
  'binc-symbols': binc({ symbols: true }),
};
