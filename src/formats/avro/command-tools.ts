import type { SchemaTools } from '../../cli/schemas/capability.ts';
import { quote } from '../../core/errors/describe.ts';
import { jsonFileFormat } from '../json/file.ts';
import { cellTypes } from './cell-types.ts';
import { sequelOf } from './container/append.ts';
import { writtenCodecs } from './container/codecs.ts';
import { readHeader } from './container/header.ts';
import { wholeBlocks } from './container/rescue.ts';
import { deriver, fileFormatWith, fittedTo, print, writer } from './file.ts';
import { jsonReader, needsSchema } from './json-file.ts';
import { combineSchemas } from './schema/combine.ts';
import { loadSchema } from './schema/load.ts';
import { partsOf, type Type, typesIn } from './schema/types.ts';
import { EXTENSIONS } from './sources/gather.ts';
import { gatherSet } from './sources/set.ts';
import { toTypeScript } from './toolkit/typescript.ts';
import { checkCompatibility, schemaName } from './tools.ts';

/** Avro's tools for `tmc`. They pass `strict: false`, since the command checks a schema when it reads its file. */
export const avroTools: Omit<SchemaTools, 'messages'> = {
  extensions: EXTENSIONS,
  gather: gatherSet,
  print,
  toTypeScript: (schema, options) => toTypeScript(schema, { ...options, strict: false }),
  sequelOf,
  wholeBlocks,
  title: 'Avro',
  schemaFormat: jsonFileFormat,
  codecs: writtenCodecs,
  async readHeader(chunks, limits) {
    const header = await readHeader(chunks, { limits });
    return { ...header, schema: print(header.schema) };
  },
  check: (schema, strict) => void schemaName(schema, { strict }),
  combine: combineSchemas,
  conflicts: (reader, writer) => checkCompatibility({ reader, writer, strict: false }).reasons,
  deriver,
  cellTypes: (schema) => cellTypes(loadSchema(schema, { strict: false }).type),
  obstacle: (schema) => whyNotATable(loadSchema(schema, { strict: false }).type),
  writer,
  reader({ writerSchema: schema, ...given }, isJson) {
    const options = { ...given, strict: false, schema };
    if (isJson) return schema === undefined ? needsSchema() : jsonReader(options);
    return {
      ...fileFormatWith({ ...options, encoding: schema === undefined ? undefined : 'raw' }),
      files: { fittedTo },
    };
  },
};

function isRecursive(type: Type, open = new Set<Type>(), done = new Set<Type>()): boolean {
  if (done.has(type)) return false;
  if (open.has(type)) return true;
  open.add(type);
  const found = partsOf(type).some((part) => isRecursive(part, open, done));
  done.add(type);
  return found;
}

/** What keeps Spark and the like from loading a schema as a table, if anything does. */
function whyNotATable(root: Type): string | undefined {
  if (isRecursive(root)) return 'is recursive';
  if (root.kind !== 'record') return 'has no record at its root';
  for (const type of typesIn(root)) {
    const seen = new Map<string, string>();
    for (const { name } of type.kind === 'record' ? type.fields : []) {
      const other = seen.get(name.toLowerCase());
      if (other !== undefined) return `has the fields ${quote(other)} and ${quote(name)}`;
      seen.set(name.toLowerCase(), name);
    }
  }
  return undefined;
}
