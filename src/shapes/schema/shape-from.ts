import { fail } from '../../core/errors/error.ts';
import { traced } from '../../core/errors/trace.ts';
import type { Shape } from '../../core/options.ts';
import { type Builtins, createRules, type Rules } from '../../core/rules.ts';
import type { ShapeOption, Shaper, Validation } from '../../core/shaper.ts';
import type { StandardSchema } from '../../core/standard-schema.ts';
import { type Definition, ShapeTree } from '../patterns.ts';
import { withPaths } from '../shape.ts';
import { checkTypes, type Extras, shaperAt } from '../shaper.ts';
import { DeclaredTree } from './nodes.ts';
import { pathsOf } from './paths.ts';
import { declarationFrom, declarationOf, readSchema } from './read.ts';
import type { Declaration } from './types.ts';
import { ShapeValidation } from './validation.ts';
import { DeclaredReader, DeclaredWriter } from './walks.ts';

/** A shape that follows a schema. */
class DeclaredShape implements Shape, ShapeOption {
  readonly declaration: Declaration;
  readonly validation: Validation | undefined;
  readonly #builtins: Builtins;
  readonly #extras: Extras | undefined;
  /** The rules of the first codec that has users' adapters, in which `toJSON` then looks classes up. */
  #ownRules: Rules | undefined;

  constructor(schema: unknown, declaration: Declaration, builtins: Builtins, extras?: Extras) {
    this.declaration = declaration;
    this.#builtins = builtins;
    this.#extras = extras;
    const validates = typeof (schema as Partial<StandardSchema> | undefined)?.['~standard']?.validate === 'function';
    this.validation = validates ? new ShapeValidation(schema as StandardSchema, declaration) : undefined;
  }

  /** The types of `others` win over the schema's. */
  shaperFor(rules: Rules, others: Definition = {}): Shaper {
    const { registry } = rules;
    if ([...registry.byTag.values()].some((adapter) => !registry.builtins.includes(adapter))) this.#ownRules ??= rules;
    checkTypes(others, rules);
    const tree = new DeclaredTree(rules, !!this.validation);
    const root = tree.at([this.declaration], new ShapeTree(others).root);
    const define = (): Definition => ({ ...pathsOf(root).definition, ...others });
    return shaperAt(root, define, { ...this.#extras, Reader: DeclaredReader, Writer: DeclaredWriter });
  }

  toJSON(): Record<string, string> {
    return traced(DeclaredShape.prototype.toJSON, () => {
      const tree = new DeclaredTree(this.#ownRules ?? createRules({}, this.#builtins), false);
      const { definition, isWhole } = pathsOf(tree.at([this.declaration]));
      if (isWhole) return definition;
      return fail('invalid-value', ['The schema is recursive, or has too many paths to list', 'use toJsonSchema']);
    });
  }
}

/** The shape of a schema. `builtins` are the adapters for its `toJSON`. */
export function shapeFromSchema(schema: unknown, builtins: Builtins): Shape {
  return new DeclaredShape(schema, declarationFrom(schema), builtins);
}

/** The shape of a declaration, with no validator. Only the command passes `extras`. */
export function shapeOfDeclaration(declaration: Declaration, builtins: Builtins, extras?: Extras): Shape {
  return new DeclaredShape(undefined, declaration, builtins, extras);
}

/** A shape of paths or samples, beneath which a validator gives types to the other paths. */
export function withSchemaBeneath(paths: Shape, schema: StandardSchema, builtins: Builtins): Shape {
  const beneath = declarationOf(paths) ? undefined : shapeOfSchema(schema, builtins);
  return beneath ? withPaths(beneath, paths) : paths;
}

/** The shape of a validator, or `undefined` if it does not show its structure. */
export function shapeOfSchema(schema: unknown, builtins: Builtins): Shape | undefined {
  const declaration = readSchema(schema);
  return declaration && new DeclaredShape(schema, declaration, builtins);
}
