import type { Adapter, Conversion } from '../core/adapters/adapter.ts';
import { describe, type Path } from '../core/errors/describe.ts';
import { CodecError, relocate, wrap } from '../core/errors/error.ts';
import { limitError } from '../core/limits/limits.ts';
import { isObject, isPlainArray, isPlainObject, setOwn } from '../core/model/objects.ts';
import { Typed } from '../core/model/typed.ts';
import type { CodecSettings } from '../core/options.ts';
import { adapterFor, type Builtins, createRules, type FormatSettings, type Rules } from '../core/rules.ts';

/**
 * Names the method by which an object offers a public view of itself. The functions of this entry point write what
 * it returns in place of the object, at any depth, even where the object has an adapter. They give it the option
 * `context`. RPC does so under the option `publicViews`, and a codec ignores it.
 */
export const publicView: unique symbol = /* @__PURE__ */ Symbol.for('typed-map-codec.publicView');

type Viewable = { readonly [publicView]?: (context: unknown) => unknown } | null | undefined;

// The fast path does not track the objects that it has seen. These bounds stop it on a cycle, and on a value whose
// shared objects would be visited an exponential number of times.
const FAST_PATH_DEPTH = 64;
const FAST_PATH_ITEMS = 2 ** 20;

/** Stands in the copy for an instance that has a user's adapter. It holds what `toData` gave, with views applied. */
class AdapterData {
  data: unknown;
}

/**
 * One walk that copies a value with its views applied. It runs before the codec, so that no format and no fast
 * path ever holds a private field. Shared objects and cycles keep their shape in the copy.
 */
class PublicCopy {
  readonly #rules: Rules;
  readonly #holders: ReadonlyMap<string, typeof AdapterData>;
  readonly #context: unknown;
  readonly #path: (string | number)[];
  readonly #copies = new Map<unknown, unknown>();
  readonly #views = new Map<unknown, unknown>();
  #visited = 0;

  constructor(rules: Rules, holders: ReadonlyMap<string, typeof AdapterData>, context: unknown, path: Path = []) {
    this.#context = context;
    this.#rules = rules;
    this.#holders = holders;
    this.#path = [...path];
  }

  /** The view of a value itself, with what it holds left as it is. */
  outermost(value: unknown): unknown {
    return this.#view(value);
  }

  root(value: unknown): unknown {
    try {
      return !this.#rules.registry.claimsPlainData && this.#needsNoCopy(value, 0) ? value : this.#item(value);
    } catch (cause) {
      throw cause instanceof CodecError ? cause : wrap(cause, 'invalid-value', 'Cannot write', this.#path);
    }
  }

  /** The fast path: whether a value holds only plain data and values that are written as text, and no view. */
  #needsNoCopy(value: unknown, depth: number): boolean {
    if (!isObject(value)) return true;
    if ((value as Viewable)?.[publicView] !== undefined || depth > FAST_PATH_DEPTH) return false;
    const isList = isPlainArray(value);
    if (!isList && !isPlainObject(value)) return !!adapterFor(value, this.#rules)?.isText;
    const items = isList ? value : Object.values(value);
    this.#visited += items.length;
    return this.#visited < FAST_PATH_ITEMS && items.every((item) => this.#needsNoCopy(item, depth + 1));
  }

  #item(given: unknown): unknown {
    if (!isObject(given) && !this.#rules.registry.claimsPlainData) return given;
    const value = this.#view(given);
    const known = this.#copies.get(value);
    if (known) return known;
    const adapter = adapterFor(value, this.#rules);
    if (adapter) return adapter.isText ? value : this.#adapted(adapter, value);
    if (value instanceof Typed) return this.#open(value, this.#pinned(value));
    if (isPlainArray(value)) {
      const list = this.#open(value, value.slice());
      // `forEach` leaves holes as they are, for the codec to refuse.
      list.forEach((item, index) => {
        list[index] = this.#at(index, item);
      });
      return list;
    }
    if (!isPlainObject(value)) return value;
    const map = this.#open<Record<string, unknown>>(value, {});
    for (const key of Object.keys(value)) setOwn(map, key, this.#at(key, value[key]));
    return map;
  }

  /** Follows views until a value has none, or has the same method, as when a `User`'s view is a smaller `User`. */
  #view(value: unknown, asked?: unknown, followed = 0): unknown {
    const method = (value as Viewable)?.[publicView];
    if (method === undefined || method === asked) return value;
    if (!this.#views.has(value)) {
      this.#checkDepth(followed);
      const view = this.#call(() => method.call(value, this.#context), `The public view of ${describe(value)} failed`);
      this.#views.set(value, this.#view(view, method, followed + 1));
    }
    return this.#views.get(value);
  }

  #adapted(adapter: Conversion, value: unknown): unknown {
    const data = this.#call(() => adapter.write(value), `Cannot write ${describe(value)} as ${adapter.tag}`);
    const Holder = this.#holders.get(adapter.tag);
    if (Holder) return Object.assign(this.#open(value, new Holder()), { data: this.#item(data) });
    // The value is a Set, a Map or an Error, which its adapter can rebuild around the copied contents.
    const container = this.#open(value, adapter.empty?.(data));
    const contents = this.#item(data);
    return this.#call(() => adapter.read(contents, container), `Cannot write ${describe(value)} with public views`);
  }

  #pinned(pin: Typed): unknown {
    const { tag, value } = pin;
    const adapter = this.#rules.registry.byTag.get(tag);
    if ((value as Viewable)?.[publicView]) return this.#item(value);
    if (!adapter?.accepts(value)) return new Typed(tag, this.#item(value));
    return adapter.isText ? pin : new Typed(tag, this.#copies.get(value) ?? this.#adapted(adapter, value));
  }

  /** Notes a copy before it is filled, so that its contents can refer to it. */
  #open<T>(value: unknown, copy: T): T {
    this.#checkDepth(this.#path.length);
    if (isObject(value)) this.#copies.set(value, copy);
    return copy;
  }

  #checkDepth(depth: number): void {
    const { limits } = this.#rules;
    if (depth > limits.maxDepth) throw limitError('Nesting', 'maxDepth', limits, { path: this.#path });
  }

  #at(step: string | number, value: unknown): unknown {
    this.#path.push(step);
    const copy = this.#item(value);
    this.#path.pop();
    return copy;
  }

  #call(run: () => unknown, lead: string): unknown {
    try {
      return run();
    } catch (cause) {
      throw wrap(cause, 'invalid-value', lead, this.#path);
    }
  }
}

/** A function that applies public views, and the options of the codec that writes its results. */
interface PublicViews {
  readonly options: CodecSettings;
  /** `record` counts the values of a stream, for errors. */
  toPublic(value: unknown, context: unknown, record?: number): unknown;
  /** Applies only the value's own view. */
  viewOf(value: unknown, context: unknown): unknown;
}

/** Prepares to apply public views under these options, inside adapters' data and the fallback's results too. */
export function withPublicViews(
  options: CodecSettings,
  format: FormatSettings,
  builtins: Builtins,
  fallbackContext: unknown,
): PublicViews {
  const rules = createRules(options, builtins, format);
  const holders = new Map<string, typeof AdapterData>();
  const adapters = options.adapters?.map((adapter): Adapter => {
    if (!('toData' in adapter && adapter.toData)) return adapter;
    const { tag, fromData } = adapter;
    const Holder = class extends AdapterData {};
    holders.set(tag, Holder);
    return { tag, class: Holder, toData: (holder: AdapterData) => holder.data, fromData };
  });
  const { fallback } = options;
  return {
    options: {
      ...options,
      adapters,
      fallback:
        fallback &&
        ((value, path) => new PublicCopy(rules, holders, fallbackContext, path).root(fallback(value, path))),
    },
    viewOf: (value, context) => new PublicCopy(rules, holders, context).outermost(value),
    toPublic(value, context, record) {
      try {
        return new PublicCopy(rules, holders, context).root(value);
      } catch (error) {
        throw relocate(error as CodecError, { record });
      }
    },
  };
}
