import type { BuiltinFormat } from '../core/format.ts';
import { avroFormat } from './avro/index.ts';
import { cborFormat } from './cbor/index.ts';
import { fastJsonFormat } from './direct/json.ts';
import { msgpackFormat } from './msgpack/index.ts';
import { yamlFormat } from './yaml/index.ts';

/** The name of a built-in format. */
export type FormatName = 'json' | 'yaml' | 'msgpack' | 'cbor' | 'avro';

/** The built-in formats, by name. */
export const FORMATS: Readonly<Record<FormatName, BuiltinFormat>> = {
  json: fastJsonFormat,
  yaml: yamlFormat,
  msgpack: msgpackFormat,
  cbor: cborFormat,
  avro: avroFormat,
};
