import { allAdapters } from '../../../adapters/all.ts';
import type { BuiltinFormat } from '../../builtin-format.ts';
import { withFastPaths } from '../../bytes/fast-path/bind.ts';
import type { Preset } from '../../core/preset.ts';
import { avroFormat } from '../../formats/avro/index.ts';
import { dialect as cborDialect, cborFormat } from '../../formats/cbor/index.ts';
import { cborTimes } from '../../formats/cbor/native.ts';
import { fastJsonFormat } from '../../formats/json/fast-path.ts';
import { dialectOf as msgpackDialect, msgpackFormat } from '../../formats/msgpack/index.ts';
import { msgpackTimes } from '../../formats/msgpack/native.ts';
import { yamlFormat } from '../../formats/yaml/index.ts';
import { entryPointOf } from './entry-points.ts';

/** The name of a built-in format. */
export type FormatName = 'json' | 'yaml' | 'msgpack' | 'cbor' | 'avro';

/** The formats that the main entry and `/http` know by name. They leave out what only files need, such as editing. */
export const FORMATS: Readonly<Record<FormatName, BuiltinFormat>> = {
  json: fastJsonFormat,
  yaml: yamlFormat,
  msgpack: /* @__PURE__ */ withFastPaths(/* @__PURE__ */ msgpackDialect(), msgpackTimes, msgpackFormat),
  cbor: /* @__PURE__ */ withFastPaths(cborDialect, cborTimes, cborFormat),
  avro: avroFormat,
};

/** Those formats, and every built-in adapter. */
export const NAMED: Preset = { formats: FORMATS, builtins: allAdapters, entryPointOf };
