import { allAdapters } from '../../../adapters/all.ts';
import type { Preset } from '../../core/preset.ts';
import { avroFileFormat } from '../../formats/avro/file.ts';
import { bincFormat } from '../../formats/binc/index.ts';
import { bsonFileFormat } from '../../formats/bson/file.ts';
import { cborFileFormat } from '../../formats/cbor/file.ts';
import { tableFileFormat } from '../../formats/csv/file.ts';
import { jsonFileFormat } from '../../formats/json/file.ts';
import { json5Format } from '../../formats/json5/index.ts';
import { markdownFile } from '../../formats/markdown/index.ts';
import { msgpackFileFormat } from '../../formats/msgpack/file.ts';
import { protobufFormat } from '../../formats/protobuf/index.ts';
import { tomlFileFormat } from '../../formats/toml/file.ts';
import { xmlFileFormat } from '../../formats/xml/file.ts';
import { yamlFile } from '../../formats/yaml/file.ts';

const formats = {
  json: jsonFileFormat,
  yaml: yamlFile(),
  msgpack: msgpackFileFormat,
  cbor: cborFileFormat,
  avro: avroFileFormat,
  toml: tomlFileFormat,
  csv: tableFileFormat({ usual: ',' }),
  tsv: tableFileFormat({ usual: '\t' }),
  xml: xmlFileFormat(true),
  json5: json5Format,
  markdown: markdownFile(),
  bson: bsonFileFormat,
  protobuf: protobufFormat,
  binc: bincFormat,
};

/** The name of a format that files can have. */
export type FileFormatName = keyof typeof formats;

/** Every built-in format and adapter, for `/node` and `tmc`. The command's output and arguments are in the first. */
export const FILES: Preset = { formats, builtins: allAdapters };
