import type { Preset } from '../../core/preset.ts';
import { bincFormat } from '../../formats/binc/index.ts';
import { bsonFileFormat } from '../../formats/bson/file.ts';
import { bsonFormat } from '../../formats/bson/index.ts';
import { protobufFormat } from '../../formats/protobuf/index.ts';

/** The binary formats that only `/node` and `tmc` know by name. */
export const BINARY_FORMATS = { bson: bsonFileFormat, protobuf: protobufFormat, binc: bincFormat };

/** A preset for the command. There MongoDB's types stay unknown tags, which need no package and fit any format. */
export function forCommand(preset: Preset): Preset {
  return { ...preset, formats: { ...preset.formats, bson: bsonFormat } };
}
