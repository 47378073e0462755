import { allAdapters } from '../../../adapters/all.ts';
import type { BuiltinFormat } from '../../core/builtin-format.ts';
import type { Preset } from '../../core/preset.ts';
import { avroFormat } from '../../formats/avro/index.ts';
import { cborFormat } from '../../formats/cbor/index.ts';
import { fastJsonFormat } from '../../formats/json/fast-path.ts';
import { fastMsgpackFormat } from '../../formats/msgpack/fast-path.ts';
import { yamlFormat } from '../../formats/yaml/index.ts';

/** The name of a built-in format. */
export type FormatName = 'json' | 'yaml' | 'msgpack' | 'cbor' | 'avro';

/** The formats that the main entry and `/http` know by name. They are without what only files need. */
export const FORMATS: Readonly<Record<FormatName, BuiltinFormat>> = {
  json: fastJsonFormat,
  yaml: yamlFormat,
  msgpack: fastMsgpackFormat,
  cbor: cborFormat,
  avro: avroFormat,
};

/** Those formats, and every built-in adapter. */
export const NAMED: Preset = { formats: FORMATS, builtins: allAdapters };
