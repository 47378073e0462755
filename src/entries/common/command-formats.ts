import type { BuiltinFormat } from '../../builtin-format.ts';
import type { SchemaTools } from '../../cli/schemas/capability.ts';
import type { Preset } from '../../core/preset.ts';
import { avroTools } from '../../formats/avro/command-tools.ts';
import { avroFileFormat } from '../../formats/avro/file.ts';
import { avroJsonFormat } from '../../formats/avro/json-file.ts';
import { bsonFormat } from '../../formats/bson/index.ts';
import { confluentAvro } from '../../registry/framing/offline.ts';
import { FILES } from './file-formats.ts';

const messages: SchemaTools['messages'] = (given) =>
  confluentAvro({
    strict: false,
    ...(typeof given === 'string' ? { schema: given } : { schemas: given }),
  }) as BuiltinFormat;

const schemas: SchemaTools = { ...avroTools, messages };
const avro: BuiltinFormat = { ...avroFileFormat, schemas };
const avroJson: BuiltinFormat = { ...avroJsonFormat, schemas };

/** What `tmc` knows. In its BSON, MongoDB's types stay unknown tags, which need no package and fit any format. */
export const COMMAND: Preset = {
  ...FILES,
  formats: { ...FILES.formats, bson: bsonFormat, avro, [avroJson.name]: avroJson },
};
