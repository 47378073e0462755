import { hasBuiltin } from '../core/adapters/adapter-registry.ts';
import { describe } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';
import { traced } from '../core/errors/trace.ts';
import { isPlainObject } from '../core/model/objects.ts';
import type { Shape } from '../core/options.ts';
import { type Builtins, createRules, type Rules } from '../core/rules.ts';
import type { ShapeOption, Shaper } from '../core/shaper.ts';
import { type Definition, patternsOf } from './patterns.ts';
import { TypeCollector } from './samples.ts';
import { createShaper, type Extras } from './shaper.ts';
import { bareTypes } from './spellings/spelling.ts';
import { createTableShaper } from './spellings/table-shaper.ts';

/** A shape, whose definition may depend on a codec's adapters. */
class OwnShape implements Shape, ShapeOption {
  readonly #define: (rules?: Rules) => Definition;
  readonly #extras: Extras;

  constructor(define: (rules?: Rules) => Definition, extras: Extras = {}) {
    this.#define = define;
    this.#extras = extras;
  }

  shaperFor(rules: Rules): Shaper {
    return (this.#extras.create ?? createShaper)(this.#define(rules), rules, this.#extras);
  }

  definitionFor(rules: Rules): Definition {
    return this.#define(rules);
  }

  toJSON(): Record<string, string> {
    return traced(OwnShape.prototype.toJSON, () => ({ ...this.#define() }));
  }
}

/** A shape from paths and their types. Only the command passes `extras`. */
export function shapeWith(given: Definition, extras?: Extras): Shape {
  if (!isPlainObject(given)) fail('invalid-option', `A shape is a map from paths to types, not ${describe(given)}`);
  const definition = { ...given };
  patternsOf(bareTypes(definition));
  return new OwnShape(() => definition, { create: createTableShaper, ...extras });
}

/**
 * Makes a shape from paths and their types. A type is a tag, `string`, `number` or `boolean`. Where several paths
 * match, the most specific wins.
 * @example createCodec({ shape: defineShape({ '**.id': 'int' }) }).decode('{"id": 7}'); // { id: 7n }
 */
export function defineShape(types: Readonly<Record<string, string>>): Shape {
  return traced(defineShape, () => shapeWith(types));
}

/** A shape from `shapeFrom`, which follows a schema and has no list of paths. */
interface Declared extends ShapeOption {
  readonly declaration: unknown;
  shaperFor(rules: Rules, others?: Definition): Shaper;
}

/** A schema's shape together with one of paths or samples, whose types win. */
export function withPaths(ofSchema: Shape, paths: Shape): Shape & Declared {
  const shape = ofSchema as Shape & Declared;
  return {
    declaration: shape.declaration,
    validation: shape.validation,
    shaperFor: (rules) => shape.shaperFor(rules, (paths as OwnShape).definitionFor(rules)),
    toJSON: () => ({ ...shape.toJSON(), ...paths.toJSON() }),
  };
}

/**
 * A shape from samples. The paths of `more` win over theirs. Which tag a sample's value has depends on the codec, so
 * `toJSON` uses `builtins`, until a codec with a user's adapter for some sample has used the shape.
 */
export function shapeOfSamples(samples: readonly unknown[], builtins: Builtins, more?: Shape): Shape {
  if (more && 'declaration' in more) return withPaths(more, shapeOfSamples(samples, builtins));
  let first: Definition | undefined;
  return new OwnShape((given) => {
    if (!given && first) return first;
    const rules = given ?? createRules({}, builtins);
    const types = new TypeCollector(rules);
    for (const sample of samples) types.add(sample);
    const own = types.definition();
    const definition = more ? { ...own, ...(more as OwnShape).definitionFor(rules) } : own;
    const isOwn = (type: string): boolean => rules.registry.byTag.has(type) && !hasBuiltin(rules.registry, type);
    if (Object.values(definition).some(isOwn)) first ??= definition;
    return definition;
  });
}
