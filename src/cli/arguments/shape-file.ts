import { existsSync } from 'node:fs';
import { allAdapters } from '../../../adapters/all.ts';
import { quote } from '../../core/errors/describe.ts';
import { type CodecError, fail, relocate } from '../../core/errors/error.ts';
import { isPlainObject } from '../../core/model/objects.ts';
import type { Shape } from '../../core/options.ts';
import type { ShapeOption } from '../../core/shaper.ts';
import { FileCodec } from '../../node/files/file-codec.ts';
import type { Definition } from '../../shapes/patterns.ts';
import { declarationOf } from '../../shapes/schema/read.ts';
import { isJsonSchema } from '../../shapes/schema/readers/json-schema.ts';
import { References } from '../../shapes/schema/readers/references.ts';
import { shapeFromSchema } from '../../shapes/schema/shape-from.ts';
import type { Context } from '../context.ts';
import { Input } from '../io/input.ts';
import { kindOfFile, kindsOf } from '../io/kinds.ts';
import { withSchemaShape, withShape } from '../io/shaping.ts';
import { isModule, loadSchema } from './modules.ts';

/**
 * The context with the shape of a file of paths and their types, of a JSON Schema, or of a module's schema. What
 * follows a `#` chooses a part: `api.yaml#/components/schemas/Pet`, or `messages.mjs#Order`.
 */
export async function withShapeFile(given: string, context: Context): Promise<Context> {
  const at = existsSync(given) ? -1 : given.lastIndexOf('#');
  const [path, part] = at > 0 ? [given.slice(0, at), given.slice(at + 1)] : [given];
  const source = isModule(path) ? await loadSchema(path, part) : await readValue(path, context);
  try {
    const own = isModule(path) ? asShape(source) : shapeOfFile(source, part);
    const shaped =
      own && declarationOf(own)
        ? withSchemaShape(own, context)
        : withShape(own?.toJSON() ?? (source as Definition), context, path);
    // This refuses a type that no adapter has now, so that the error names the shape's file and not the data's.
    new FileCodec(path, context.formats[0], shaped.options);
    return shaped;
  } catch (error) {
    throw relocate(error as CodecError, { file: path === '-' ? '<stdin>' : path });
  }
}

async function readValue(path: string, context: Context): Promise<unknown> {
  const input = Input.open(path, context, kindOfFile(path, context) ?? kindsOf(context.formats)[0]);
  return input.file.with({ exact: false, encoding: undefined, integers: 'bigint' }).read(await input.bytes()).value;
}

function asShape(exported: unknown): Shape {
  return (exported as Partial<ShapeOption>).shaperFor ? (exported as Shape) : shapeFromSchema(exported, allAdapters);
}

/** The shape of a file that holds a JSON Schema. There is none for a file of paths. */
function shapeOfFile(value: unknown, pointer: string | undefined): Shape | undefined {
  if (pointer === undefined) return isPaths(value) ? undefined : shapeFromSchema(value, allAdapters);
  const $ref = `#${pointer}`;
  if (!isPlainObject(value) || new References(value, '$id').target(value, $ref) === undefined) {
    fail('invalid-option', [`There is nothing at ${quote($ref)}`, 'write a pointer such as #/components/schemas/Pet']);
  }
  // The keywords of the root would apply beside the `$ref`, so only the sections that hold schemas are kept.
  const { $schema, $id, $defs, definitions, components } = value as Record<string, unknown>;
  const sections = { $schema, $id, $defs, definitions, components };
  const [, first = ''] = pointer.split('/');
  if (!Object.hasOwn(sections, first)) {
    fail('invalid-option', `The pointer must start with #/$defs, #/definitions or #/components, not ${quote($ref)}`);
  }
  return shapeFromSchema({ ...sections, $ref }, allAdapters);
}

/** Whether a file is one of paths. `{"type": "string"}` is: it says that the key `type` holds text. */
function isPaths(value: unknown): boolean {
  if (!isPlainObject(value)) return true;
  if (Object.values(value).some((each) => typeof each !== 'string')) {
    return !isJsonSchema(value) && !('openapi' in value || 'swagger' in value);
  }
  const { $schema = '', $ref = '', type = '', format = '' } = value as Record<string, string>;
  const isSchemaWord = (word: string): boolean =>
    /^(?:object|array|integer|date-time|duration|uri)$|^#|^https?:/.test(word);
  return ![$schema, $ref, type, format].some(isSchemaWord);
}
