import type { BuiltinFormat } from '../../core/format/builtin-format.ts';
import type { Preset } from '../../core/preset.ts';
import type { SchemaTools, ToolFormat } from '../../core/schema-tools.ts';
import { sequelOf } from '../../formats/avro/container/append.ts';
import { printExactly } from '../../formats/avro/schema/text.ts';
import { EXTENSIONS } from '../../formats/avro/sources/gather.ts';
import { gatherSet } from '../../formats/avro/sources/set.ts';
import { toTypeScript } from '../../formats/avro/toolkit/typescript.ts';
import { confluentAvro } from '../../registry/framing/offline.ts';
import { COMMAND_BINARY_FORMATS } from './binary-formats.ts';
import { FILES } from './file-formats.ts';

/** Avro's tools, for `tmc`. A schema has been checked when its file was read, and a container's own is never strict. */
const schemaTools: SchemaTools = {
  extensions: EXTENSIONS,
  gather: gatherSet,
  print: (json) => `${printExactly(json, false, 2)}\n`,
  toTypeScript: (schema, options) => toTypeScript(schema, { ...options, strict: false }),
  sequelOf,
  messages: (given) =>
    confluentAvro({
      strict: false,
      ...(typeof given === 'string' ? { schema: given } : { schemas: given }),
    }) as BuiltinFormat,
};

const avro: ToolFormat = { ...(FILES.formats.avro as BuiltinFormat), schemaTools };

/** What `tmc` knows: all that files do, and those tools. */
export const COMMAND: Preset = { ...FILES, formats: { ...FILES.formats, ...COMMAND_BINARY_FORMATS, avro } };
