import { bincFormat } from '../../formats/binc/index.ts';
import { bsonFileFormat } from '../../formats/bson/file.ts';
import { bsonFormat } from '../../formats/bson/index.ts';
import { protobufFormat } from '../../formats/protobuf/index.ts';

/** The binary formats that only `/node` and `tmc` know by name. */
export const BINARY_FORMATS = { bson: bsonFileFormat, protobuf: protobufFormat, binc: bincFormat };

/** What the command has in their place. There MongoDB's types stay unknown tags, which need no package and fit any format. */
export const COMMAND_BINARY_FORMATS = { bson: bsonFormat };
