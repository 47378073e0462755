import { describe } from '../../../core/errors/describe.ts';
import { CodecError, fail, wrap } from '../../../core/errors/error.ts';
import { DEFAULT_LIMITS, type Limits } from '../../../core/limits/limits.ts';
import { isObject } from '../../../core/model/objects.ts';
import { isBoolean } from '../../../core/options.ts';
import { toBytes, toText } from '../../../core/text/text.ts';
import { Defaults } from '../wire/defaults.ts';
import { fullForm } from './forms.ts';
import { SchemaParser } from './parse.ts';
import { parseDatum, printExactly, withoutComments } from './text.ts';
import type { Schema, Type } from './types.ts';

/** How to read a schema. */
export interface SchemaOptions {
  /** Schemas that define named types which this one refers to, in any order. Default: none. */
  readonly types?: readonly Schema[] | undefined;
  /** Whether illegal names and defaults that do not fit are errors. Default: `true`. */
  readonly strict?: boolean | undefined;
}

/** The checks of `SchemaOptions`. */
export const SCHEMA_CHECKS = { types: Array.isArray, strict: isBoolean };

/** A schema, ready to use. */
export interface LoadedSchema {
  readonly type: Type;
  /** JSON text that needs no other schema, and has no comment, nameless type or use before a definition. */
  readonly text: string;
}

/** Parses and checks a schema. Later changes to the caller's objects do not affect the result. */
export function loadSchema(schema: Schema, options: SchemaOptions = {}, limits: Limits = DEFAULT_LIMITS): LoadedSchema {
  const { types = [], strict = true } = options;
  try {
    const text = textOf(schema);
    const others = [...new Set(types.map(textOf))].filter((other) => other !== text);
    const schemas = [...others, text].map((each) => parseDatum(each, limits));
    const parser = new SchemaParser(schemas, limits, strict);
    const type = schemas.map((json) => parser.parse(json)).at(-1) as Type;
    if (strict) checkDefaults(parser.named.values(), limits);
    return { type, text: types.length || parser.isIrregular ? fullForm(type) : text };
  } catch (cause) {
    const isOwn = cause instanceof CodecError && (cause.code === 'invalid-schema' || cause.code === 'limit');
    if (isOwn) throw cause;
    throw wrap(cause, 'invalid-schema', 'Invalid Avro schema');
  }
}

function checkDefaults(types: Iterable<Type>, limits: Limits): void {
  const defaults = new Defaults(limits, true);
  try {
    for (const type of types) {
      if (type.kind === 'record') for (const field of type.fields) if (field.hasDefault) defaults.of(field);
    }
  } catch (error) {
    if (!(error instanceof CodecError) || error.code !== 'invalid-schema') throw error;
    fail(error.code, [error.reason, 'mend it, or set strict: false'], { topic: 'strict-schema' });
  }
}

function textOf(schema: unknown): string {
  if (ArrayBuffer.isView(schema)) return textOf(toText(toBytes(schema)));
  if (isObject(schema)) return printExactly(schema);
  if (typeof schema !== 'string') return fail('invalid-schema', `An Avro schema cannot be ${describe(schema)}`);
  const text = withoutComments(schema).trim();
  return /^["[{]/.test(text) ? text : JSON.stringify(text);
}
