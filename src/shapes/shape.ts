import { hasBuiltin } from '../core/adapters/adapter-registry.ts';
import { describe } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';
import { isPlainObject } from '../core/model/objects.ts';
import type { Shape } from '../core/options.ts';
import { type Builtins, createRules, type Rules } from '../core/rules.ts';
import type { ShapeOption, Shaper } from '../core/shaper.ts';
import { type Definition, patternsOf } from './patterns.ts';
import { Survey } from './samples.ts';
import { createShaper, type Extras } from './shaper.ts';

/** A shape, whose definition may depend on a codec's adapters. */
class OwnShape implements Shape, ShapeOption {
  readonly #define: (rules?: Rules) => Definition;
  readonly #extras: Extras;

  constructor(define: (rules?: Rules) => Definition, extras: Extras = {}) {
    this.#define = define;
    this.#extras = extras;
  }

  shaperFor(rules: Rules): Shaper {
    return createShaper(this.#define(rules), rules, this.#extras);
  }

  definitionFor(rules: Rules): Definition {
    return this.#define(rules);
  }

  toJSON(): Record<string, string> {
    return { ...this.#define() };
  }
}

/** A shape from paths and their types, with what the command adds. */
export function shapeWith(given: Definition, extras?: Extras): Shape {
  if (!isPlainObject(given)) fail('invalid-option', `A shape is a map from paths to types, not ${describe(given)}`);
  const definition = { ...given };
  patternsOf(definition);
  return new OwnShape(() => definition, extras);
}

/**
 * Makes a shape from paths and their types, such as `{ 'jobs[*].due': 'time.Time', '**.id': 'int' }`. A type is a tag,
 * `string`, `number` or `boolean`. Where several paths match, the most specific wins.
 */
export function defineShape(types: Readonly<Record<string, string>>): Shape {
  return shapeWith(types);
}

/** A shape from samples, and from `more`, which wins. As JSON it has the tags of `builtins`, or those of the first codec that had adapters of its own. */
export function shapeOfSamples(samples: readonly unknown[], builtins: Builtins, more?: Shape): Shape {
  let first: Definition | undefined;
  return new OwnShape((given) => {
    if (!given && first) return first;
    const rules = given ?? createRules({}, builtins);
    const survey = new Survey(rules);
    for (const sample of samples) survey.add(sample);
    const own = survey.definition();
    const definition = more ? { ...own, ...(more as OwnShape).definitionFor(rules) } : own;
    const isOwn = (type: string): boolean => rules.registry.byTag.has(type) && !hasBuiltin(rules.registry, type);
    if (Object.values(definition).some(isOwn)) first ??= definition;
    return definition;
  });
}
