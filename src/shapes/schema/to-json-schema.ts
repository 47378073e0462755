import type { Adapter } from '../../core/adapters/adapter.ts';
import { describe } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import { checkOptions, isBoolean, type Shape } from '../../core/options.ts';
import { type Builtins, createRules, type Rules } from '../../core/rules.ts';
import { type ShapeOption, type Shaper, shaperOf } from '../../core/shaper.ts';
import { declarationOfPaths } from './from-paths.ts';
import { JsonSchemaWriter } from './json-schema-writer.ts';
import { declarationOf } from './read.ts';
import type { JsonSchema } from './tag-schemas.ts';
import type { Declaration } from './types.ts';

/** The options of `toJsonSchema`. */
export interface JsonSchemaOptions {
  /** The codec's own adapters, among which the schema's classes are looked up. Default: none. */
  readonly adapters?: readonly Adapter[] | undefined;
  /** Whether it is for one of several settings files, in which any setting may be missing or empty. Default: `false`. */
  readonly partial?: boolean | undefined;
}

/** The JSON Schema of the documents that a declaration describes. */
export function jsonSchemaOf(declaration: Declaration, rules: Rules, options: JsonSchemaOptions = {}): JsonSchema {
  return new JsonSchemaWriter(rules).root(declaration, !!options.partial);
}

/** The JSON Schema of the documents under any shape. */
export function jsonSchemaOfShape(shape: Shape, options: JsonSchemaOptions, builtins: Builtins): JsonSchema {
  if (!(shape as Partial<ShapeOption> | undefined)?.shaperFor) {
    fail('invalid-option', [
      `Expected a shape, not ${describe(shape)}`,
      'make one with shapeFrom, shapeOf or defineShape',
    ]);
  }
  const { adapters, partial } = checkOptions(options, { adapters: Array.isArray, partial: isBoolean });
  const rules = createRules({ adapters, shape }, builtins);
  const declaration = declarationOf(shape) ?? declarationOfPaths((shaperOf(rules) as Shaper).definition);
  return jsonSchemaOf(declaration, rules, { partial });
}
