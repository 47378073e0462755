import { allAdapters } from '../../../adapters/all.ts';
import type { Adapter } from '../../core/adapters/adapter.ts';
import { CodecError } from '../../core/errors/error.ts';
import type { Shape } from '../../core/options.ts';
import type { Rules } from '../../core/rules.ts';
import { validatorOf } from '../../core/shaper.ts';
import { type Issue, pathOf, type StandardSchema, validate } from '../../core/standard-schema.ts';
import { declarationOf } from '../../shapes/schema/read.ts';
import { tagOf } from '../../shapes/schema/tags.ts';
import { jsonSchemaOfShape } from '../../shapes/schema/to-json-schema.ts';
import { type Declaration, optionsOf, partsOf } from '../../shapes/schema/types.ts';
import type { Context } from '../context.ts';
import type { Input } from '../io/input.ts';
import { outputKind } from '../io/kinds.ts';
import { printableLines } from '../io/terminal.ts';
import { Writer } from '../io/writer.ts';

// What the commands do with a schema, beyond reading and writing under its shape.

/** Prints a shape's JSON Schema, for `tmc shape --json-schema`. */
export async function printJsonSchema(shape: Shape, context: Context): Promise<number> {
  const { io, options, out } = context;
  const schema = jsonSchemaOfShape(shape, { adapters: options.adapters }, allAdapters);
  // The schema is a document of its own, to which neither the shape nor `--integers` applies.
  const plain = { ...context, options: { ...options, shape: undefined, integers: undefined }, shaping: undefined };
  const text = new Writer(outputKind('-', plain), plain, !!io.stdout.isTTY).document(schema);
  await out.write(io.stdout.isTTY ? printableLines(text as string) : text);
  return 0;
}

/** Has an input give values as a program would get them, and gives the function that lists what the validator refuses. */
export function validating(input: Input, shape: Shape): (value: unknown) => Promise<CodecError[]> {
  const { format, rules, options } = input.file;
  const adapters = [...decimalAdapters(declarationOf(shape) as Declaration, rules), ...(options.adapters ?? [])];
  input.file = input.file.with({ shape, exact: false, adapters });
  const schema = validatorOf(shape, { format }) as StandardSchema;
  return async (value) => {
    try {
      await validate(value, schema);
      return [];
    } catch (error) {
      const { cause } = error as CodecError;
      if (!Array.isArray(cause)) return [error as CodecError];
      return cause.map((issue: Issue) => new CodecError('validation', issue.message, { path: pathOf(issue) }));
    }
  };
}

/** A schema that makes a new copy of itself at each level has no end. */
const MOST_TYPES = 100_000;

/** The command has decimal.js by `require`, and a module by `import`. An `instanceof` there wants the module's class. */
function decimalAdapters(root: Declaration, rules: Rules): Adapter[] {
  const tag = 'decimal.Decimal';
  const types = new Set(optionsOf(root.type));
  for (const type of types) {
    if (type.kind === 'class' && tagOf(type, rules) === tag) {
      const Theirs = type.class as new (text: string) => object;
      const ours = rules.registry.byTag.get(tag);
      return [{ tag, class: Theirs, fromText: (text) => new Theirs(String(ours?.read(text))) }];
    }
    if (types.size > MOST_TYPES) break;
    for (const part of partsOf(type)) for (const option of part ? optionsOf(part.type) : []) types.add(option);
  }
  return [];
}
