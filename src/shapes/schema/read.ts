import { describe } from '../../core/errors/describe.ts';
import { fail, wrap } from '../../core/errors/error.ts';
import { isPlainObject } from '../../core/model/objects.ts';
import type { Shape } from '../../core/options.ts';
import { isSchema } from '../../core/standard-schema.ts';
import { isJsonSchema, readJsonSchema } from './readers/json-schema.ts';
import { isStandardJsonSchema, readStandard } from './readers/standard.ts';
import { isValibot, readValibot } from './readers/valibot.ts';
import { isZod, readZod } from './readers/zod.ts';
import type { Declaration } from './types.ts';

/** What a schema declares. It refuses what is no schema, and a validator that does not show its structure. */
export function declarationFrom(schema: unknown): Declaration {
  if (isZod(schema)) return readZod(schema);
  if (isValibot(schema)) return readValibot(schema);
  if (isStandardJsonSchema(schema)) {
    try {
      return readStandard(schema);
    } catch (cause) {
      throw wrap(cause, 'invalid-option', 'The schema cannot give its JSON Schema');
    }
  }
  const advice = 'give one of zod 4 or valibot, one that follows Standard JSON Schema, or a JSON Schema';
  if (isSchema(schema)) return fail('invalid-option', ['The validator does not show its structure', advice]);
  if (isJsonSchema(schema)) return readJsonSchema(schema);
  if (!isPlainObject(schema)) return fail('invalid-option', [`Expected a schema, not ${describe(schema)}`, advice]);
  if ('openapi' in schema || 'swagger' in schema) {
    const example = "choose one, as in { ...description, $ref: '#/components/schemas/Pet' }";
    return fail('invalid-option', ['An OpenAPI description holds many schemas', example]);
  }
  const remedy = Object.values(schema).some(isSchema)
    ? 'put its fields in an object schema, such as z.object'
    : 'give paths and their types to defineShape, and a sample to shapeOf';
  return fail('invalid-option', ['The object is no JSON Schema', remedy]);
}

/** What a schema declares, or `undefined` for a validator that does not show its structure. */
export function readSchema(schema: unknown): Declaration | undefined {
  try {
    return declarationFrom(schema);
  } catch {
    return undefined;
  }
}

/** What a shape from `shapeFrom` declares. Other shapes have only paths. */
export function declarationOf(shape: Shape | undefined): Declaration | undefined {
  return (shape as { declaration?: Declaration } | undefined)?.declaration;
}
