import { BARE } from '../core/encode/pins.ts';
import { describe, type Path } from '../core/errors/describe.ts';
import { CodecError, wrap } from '../core/errors/error.ts';
import { limitError } from '../core/limits/limits.ts';
import { ESCAPE } from '../core/model/keys.ts';
import { isObject, isPlainArray, isPlainObject, kindOf, toObject } from '../core/model/objects.ts';
import { Typed } from '../core/model/typed.ts';
import { adapterFor, type Rules } from '../core/rules.ts';
import type { Definition } from './patterns.ts';

/** Stands for a list or a map among the types that have been seen at a path. */
const COLLECTION = ' ';

/** Adds a key to a path, as `parsePath` reads it. */
export function withKey(path: string, key: string): string {
  return /^[^\s.[\]\\*"']+$/.test(key) ? (path && `${path}.`) + key : `${path}[${JSON.stringify(key)}]`;
}

/** Gathers the types of samples, one at a time. */
export class TypeCollector {
  readonly #types = new Map<string, Set<string>>();
  readonly #rules: Rules;
  readonly #guess: ((value: unknown, key: string | undefined) => string | undefined) | undefined;
  /** The objects around the one that is being looked at. */
  readonly #open = new Set<unknown>();
  readonly #seen = new WeakMap<object, Set<string>>();

  /** `guess` may give a better type for a single value that has no tag, from it and the nearest key. */
  constructor(rules: Rules, guess?: (value: unknown, key: string | undefined) => string | undefined) {
    this.#rules = rules;
    this.#guess = guess;
  }

  add(sample: unknown): void {
    this.#visit(sample, '', []);
  }

  /** The paths at which the samples agree. `agree` may find one type for several. */
  definition(agree: (types: ReadonlySet<string>) => string | undefined = () => undefined): Definition {
    return toObject(
      [...this.#types].flatMap(([path, types]) => {
        const isInteger = types.size === 2 && types.has('int') && types.has('*big.Int');
        const type = types.size === 1 ? [...types][0] : isInteger ? '*big.Int' : agree(types);
        return type === undefined || type === COLLECTION ? [] : [[path || '.', type] as const];
      }),
    );
  }

  #note(path: string, type: string): void {
    this.#types.set(path, (this.#types.get(path) ?? new Set()).add(type));
  }

  /** `pin` is the tag of the typed list or map around the value. `isData` marks an adapter's data. */
  #visit(value: unknown, path: string, at: Path, pin?: string, isData = false): void {
    const { limits } = this.#rules;
    if (value == null || this.#open.has(value)) return;
    if (this.#open.size > limits.maxDepth * 2) throw limitError('Nesting', 'maxDepth', limits, { path: at });
    if (isObject(value)) {
      const paths = this.#seen.get(value) ?? new Set();
      if (paths.has(path)) return;
      this.#seen.set(value, paths.add(path));
      this.#open.add(value);
    }
    this.#look(value, path, at, pin, isData ? () => {} : (type) => this.#note(path, type));
    this.#open.delete(value);
  }

  #look(value: unknown, path: string, at: Path, pin: string | undefined, note: (type: string) => void): void {
    const rules = this.#rules;
    if (value instanceof Typed) {
      const { tag } = value;
      if (rules.registry.byTag.has(tag) || tag === ESCAPE || tag === BARE) {
        this.#look(value.value, path, at, rules.registry.byTag.get(tag)?.isText ? tag : undefined, note);
      } else note(rules.native?.box?.(tag, value.value as never) ? COLLECTION : tag);
      return;
    }
    const adapter = adapterFor(value, rules);
    const isCollection =
      isPlainArray(value) || isPlainObject(value) || (kindOf(value) === 'Map' && adapter?.tag === 'js.Map');
    if (pin && (!isCollection || rules.registry.byTag.get(pin)?.accepts(value))) note(pin);
    else if (adapter && adapter.tag !== 'js.Map') {
      note(adapter.tag === 'float64' ? 'number' : adapter.tag);
      // An error's fields differ from one to the next.
      if (!adapter.isText && adapter.tag !== 'js.Error')
        this.#visit(
          this.#data(() => adapter.write(value), at),
          path,
          at,
          undefined,
          true,
        );
    } else if (isCollection) {
      const isList = Array.isArray(value);
      const isMap = !isList && (!!pin || !isPlainObject(value));
      note(isMap ? 'js.Map' : COLLECTION);
      const every = isList ? `${path}[*]` : `${path && `${path}.`}*`;
      if (pin) this.#note(every, pin);
      const children = isPlainObject(value) ? Object.entries(value) : (value as Map<string, unknown>).entries();
      for (const [step, child] of children) {
        this.#visit(child, isList || isMap ? every : withKey(path, step), [...at, isList ? step : String(step)], pin);
      }
    } else if (/^(?:string|number|boolean)$/.test(typeof value)) {
      note(
        this.#guess?.(
          value,
          at.findLast((step) => typeof step === 'string'),
        ) ?? typeof value,
      );
    } else if (value != null) {
      throw new CodecError(
        'unsupported-value',
        [`The sample has ${describe(value)}`, 'give the shape to a codec that has an adapter for it'],
        { path: at },
      );
    }
  }

  #data(write: () => unknown, at: Path): unknown {
    try {
      return write();
    } catch (cause) {
      throw wrap(cause, 'invalid-value', 'Cannot read the sample', at);
    }
  }
}
