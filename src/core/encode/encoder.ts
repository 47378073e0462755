import { type Conversion, hasProperties } from '../adapters/adapter.ts';
import { describe } from '../errors/describe.ts';
import { CodecError, type ErrorCode, type Reason, synchronous, wrap } from '../errors/error.ts';
import { MAP_COST, REFERENCE_TARGET } from '../limits/budget.ts';
import { limitError } from '../limits/limits.ts';
import { ESCAPE, REFERENCE } from '../model/keys.ts';
import { isWholeNumber } from '../model/numbers.ts';
import { copyBefore, isObject, isPlainArray, isPlainObject, kindOf, setOwn, toObject } from '../model/objects.ts';
import { Box, Literal, type Node, type Slot } from '../model/tree.ts';
import { byKey, Typed } from '../model/typed.ts';
import { adapterFor, exponentFor, isNativeBytes, isPlainNumber, keptEntries, type Rules } from '../rules.ts';
import { CycleTracker } from './cycles.ts';
import { keysCollide } from './key-collisions.ts';
import { canBeKeyed, commonTextTag, gatherMap, MAP, mapStyleOf, tagToKeep, toKeyedMap } from './nested-maps.ts';
import { writePin } from './pins.ts';
import { LARGE_DOCUMENT, Repeats } from './repeats.ts';
import { keepsOrder, sharedTextTag } from './typed-collections.ts';

/** What an object was encoded to, and what that added to the document's size and cost. */
interface Remembered {
  readonly payload: Node;
  readonly tag: string | undefined;
  readonly isText: boolean;
  readonly size: number;
  readonly cost: number;
}

/** One walk from a value to its tagged tree. The tree shares the value's unchanged parts, unless `copies` is set. */
export class Encoder {
  declare readonly rules: Rules;
  /** Where the walk is. */
  readonly path: (string | number)[] = [];
  /** The tag of the payload that was just returned. */
  tag: string | undefined = undefined;
  /** Whether that payload is a single text, which can be part of a typed list. */
  isText = false;
  /** Whether the tree so far holds only what `JSON.stringify` writes faithfully. */
  jsonSafe = true;
  /** A lower bound on the size of the document so far. */
  size = 0;
  readonly #copies: boolean;
  /** How many adapters' data are themselves another adapter's value. Each counts as a level, though the path does not grow. */
  #chained = 0;
  /** The size when the fallback was last called. Its answer may depend on the path, so what holds one is not remembered. */
  #replacedAt = -1;
  /** Whether a reference has been written. Reading will then track each of the `#payloads`, which must be charged for. */
  #refers = false;
  #payloads = 0;
  /** The data of the last built-in adapter. It keeps all its keys under `omit`: an Error cannot be read without `message`. */
  #builtinData: unknown;
  /** Whether Maps are written with keys, and nested lists and Maps of one text tag take it once. */
  #nests: boolean;
  readonly #cycles: CycleTracker;
  #repeats: Repeats<Remembered> | undefined;

  constructor(rules: Rules, copies = false) {
    this.rules = rules;
    this.#copies = copies;
    this.#nests = mapStyleOf(rules) === 'keys';
    this.#cycles = new CycleTracker(rules, this.path);
  }

  /** Encodes a whole value. Only a `CodecError` escapes. */
  root(value: unknown): Node {
    try {
      const tree = this.item(value);
      if (this.#refers) this.rules.budget.spend(this.#payloads * REFERENCE_TARGET);
      return tree;
    } catch (cause) {
      const error = cause instanceof CodecError ? cause : wrap(cause, 'invalid-value', 'Cannot write', this.path);
      throw (error.code === 'limit' && this.#cycles.cycle()) || error;
    }
  }

  /** Encodes a value that has no key, in a box if it needs a tag. */
  item(value: unknown): Node {
    return this.#boxed(value, this.payload(value), this.tag);
  }

  /** Encodes a value, and leaves its tag in `tag`. `isData` marks an adapter's data, which has no path of its own. */
  payload(value: unknown, isData = false): Node {
    this.#payloads++;
    if (!isObject(value)) return this.#convert(value);
    const { references, budget } = this.rules;
    const pointer = references ? this.#cycles.pointerTo(value, !isData) : undefined;
    if (pointer !== undefined) {
      this.#refers = true;
      this.grow(pointer.length);
      return this.tagged(REFERENCE, pointer);
    }
    const before = this.size;
    const { left } = budget;
    const depth = this.path.length;
    const known = this.#repeats?.recall(value, depth);
    if (known) {
      this.grow(known.size);
      budget.spend(known.cost);
      return this.tagged(known.tag, known.payload, known.isText);
    }
    this.#cycles.enter(value);
    const wasNested = (tagToKeep(value, this.rules) ?? MAP) !== MAP;
    const payload = wasNested ? this.nested(value) : this.#convert(value);
    this.#cycles.leave();
    const size = this.size - before;
    if (this.size > LARGE_DOCUMENT && !references && this.#replacedAt < before) {
      this.#repeats ??= new Repeats();
      this.#repeats.note(value, depth, size, {
        payload,
        tag: this.tag,
        isText: this.isText,
        size,
        cost: left - budget.left || 0,
      });
    }
    this.grow(0);
    return payload;
  }

  /** Returns a payload with its tag. */
  tagged(tag: string | undefined, payload: Node, isText = false): Node {
    this.tag = tag;
    this.isText = isText;
    return payload;
  }

  /** Returns a node that the format holds natively, though JSON would not. */
  native(node: Node): Node {
    this.jsonSafe = false;
    return this.tagged(undefined, node);
  }

  /** Encodes a value with a given adapter. */
  adapt(adapter: Conversion, value: unknown): Node {
    const { tag } = adapter;
    let payload: unknown;
    try {
      payload = adapter.write(value);
    } catch (cause) {
      throw wrap(cause, 'invalid-value', `Cannot write ${describe(value)} as ${tag}`, this.path);
    }
    if (!adapter.isText) {
      if (payload instanceof Promise && !this.rules.fallback && !adapterFor(payload, this.rules))
        synchronous(payload, `toData of ${tag}`, 'unsupported-value', this.path);
      const chains = !adapter.empty && adapterFor(payload, this.rules)?.isText === false ? 1 : 0;
      if (chains) this.descend();
      if (adapter.empty) this.#builtinData = payload;
      this.#chained += chains;
      const node = this.#boxed(payload, this.payload(payload, true), this.tag);
      this.#chained -= chains;
      if (adapter.empty && keysCollide(adapter, value as Set<unknown>, node, this.rules))
        this.fail('duplicate-key', ['Two keys would come back as one', 'remove one']);
      return this.foreign(tag, node);
    }
    if (typeof payload !== 'string') {
      synchronous(payload, `toText of ${tag}`, 'invalid-value', this.path);
      this.fail('invalid-value', `toText of ${tag} gave ${describe(payload)}, not text`);
    }
    this.size += payload.length;
    return this.rules.native?.scalar?.(tag, payload)
      ? this.native(new Box(tag, payload))
      : this.tagged(tag, payload, true);
  }

  /** Returns a payload with its tag, in the format's own syntax where it has one. */
  foreign(tag: string, payload: Node): Node {
    return this.rules.native?.box?.(tag, payload) ? this.native(new Box(tag, payload)) : this.tagged(tag, payload);
  }

  /** Encodes a list or Map as one nested collection, unless pairs are asked for. */
  nested(collection: unknown): Node {
    const nests = this.#nests;
    this.#nests = mapStyleOf(this.rules) !== 'pairs';
    const node = this.#convert(collection);
    this.#nests = nests;
    return node;
  }

  /** Runs `write` one step further along the path. */
  at(step: string | number, write: () => Node): Node {
    this.path.push(step);
    const node = write();
    this.path.pop();
    return node;
  }

  /** Checks that a list or map may start here. */
  descend(): void {
    const { limits } = this.rules;
    if (this.path.length + this.#chained >= limits.maxDepth) {
      throw limitError('Nesting', 'maxDepth', limits, { path: this.path });
    }
  }

  /** Adds to the size, and checks it. */
  grow(size: number): void {
    const { limits } = this.rules;
    this.size += size;
    if (this.size > limits.maxBytes) throw limitError('The document', 'maxBytes', limits, { path: this.path });
  }

  fail(code: ErrorCode, reason: Reason): never {
    throw new CodecError(code, reason, { path: this.path });
  }

  /** Whether a value is a scalar that goes into the tree as it is. The loops ask this before anything slower. */
  #isPlainScalar(value: unknown): boolean {
    const { registry } = this.rules;
    try {
      if (isObject(value) || (registry.claimsPlainData && registry.match(value))) return false;
    } catch {
      // The test is asked again once the path has the value's own step.
      return false;
    }
    if (typeof value === 'string') this.size += value.length;
    else if (typeof value === 'number') {
      if (!isPlainNumber(value, this.rules) || exponentFor(value, this.rules)) return false;
      if (Object.is(value, -0)) this.jsonSafe = false;
    } else return value === null || typeof value === 'boolean';
    return true;
  }

  #convert(value: unknown, isReplacement = false): Node {
    const { rules } = this;
    let adapter = rules.registry.claimsPlainData ? rules.registry.match(value) : undefined;
    // The commonest cases of `adapterFor`, without the call.
    if (isObject(value) && !adapter) {
      const prototype = Object.getPrototypeOf(value);
      if (prototype === Object.prototype) return this.#object(value as Record<string, unknown>);
      if (prototype === Array.prototype && Array.isArray(value)) return this.#array(value);
      adapter = rules.registry.byPrototype.get(prototype);
    }
    adapter ??= adapterFor(value, rules);
    if (adapter) {
      if (isNativeBytes(adapter, rules)) {
        this.size += (value as Uint8Array).length;
        return this.native(value as Uint8Array);
      }
      const isMap = adapter.prototype === Map.prototype && adapter.empty;
      return (isMap && this.#map(value as Map<string, unknown>)) || this.adapt(adapter, value);
    }
    // Without the built-in adapters, a safe integer has no `int` to take under `integers: 'number'`.
    if (this.#isPlainScalar(value) || isWholeNumber(value)) {
      return this.tagged(undefined, value as Node);
    }
    const exponent = rules.native && exponentFor(value, rules);
    if (exponent) return this.native(new Literal(exponent, value as number));
    if (isPlainArray(value)) return this.#array(value);
    if (isPlainObject(value)) return this.#object(value);
    if (value instanceof Typed) return writePin(this, value);
    return this.#replace(value, describe(value), isReplacement);
  }

  #replace(value: unknown, what: string, again = false): Node {
    const { fallback } = this.rules;
    if (!fallback || again) {
      if (again) synchronous(value, 'The fallback', 'unsupported-value', this.path);
      const where = this.path.length ? '' : ' at the root';
      this.fail('unsupported-value', [`Cannot write ${what}${where}`, remedyFor(kindOf(value))]);
    }
    let replacement: unknown;
    this.#replacedAt = this.size;
    try {
      replacement = fallback(value, [...this.path]);
    } catch (cause) {
      throw wrap(cause, 'unsupported-value', `The fallback refused ${what}`, this.path);
    }
    return this.#convert(replacement, true);
  }

  #boxed(value: unknown, payload: Node, tag: string | undefined): Node {
    if (tag === undefined) return payload;
    if (tag === 'int' && this.rules.intIsNumber) {
      if (typeof value === 'number') return value;
      if (Array.isArray(value) && value.every((item) => typeof item === 'number')) return [...value];
    }
    return tag === ESCAPE ? payload : this.rules.keys.box(tag, payload);
  }

  #array(list: unknown[]): Node {
    this.descend();
    const { path } = this;
    const nests = this.#nests && list !== this.#builtinData;
    // JSON.stringify would call a `toJSON` that the walk does not see.
    let out: Node[] | undefined = this.#copies || 'toJSON' in list ? [] : undefined;
    let tags: (string | undefined)[] | undefined;
    let texts = 0;
    for (let index = 0; index < list.length; index++) {
      const value = list[index];
      this.size++;
      if (this.#isPlainScalar(value)) {
        out?.push(value as Node);
        continue;
      }
      path.push(index);
      const isHole = value === undefined && !(index in list);
      const payload = isHole ? this.#replace(value, 'an array hole') : this.payload(value);
      path.pop();
      const { tag } = this;
      // Only as far as the walk has come: the rest may be a billion holes.
      if (payload !== value || tag !== undefined) out ??= list.slice(0, index) as Node[];
      out?.push(payload);
      if (tag === undefined) continue;
      tags ??= [];
      tags[index] = tag;
      if (this.isText && tag === tags[0]) texts++;
    }
    if (!tags || !out) return this.tagged(undefined, out ?? (list as Node[]));
    if (texts === list.length) return this.tagged(tags[0], out);
    const items = out.map((payload, index) => this.#boxed(list[index], payload, tags[index]));
    // Under `integers: 'number'`, lists of integers need no boxes, and so no tag to replace them.
    const shared =
      nests &&
      items.some(isPlainObject) &&
      commonTextTag(
        out.map((node, index) => ({ tag: tags[index], node })),
        this.rules,
      );
    return shared ? this.tagged(shared, out) : this.tagged(undefined, items);
  }

  #object(given: Record<string, unknown>): Node {
    this.descend();
    const { path, rules } = this;
    const { keys } = rules;
    const map = rules.sortKeys || rules.omit ? this.#sortedAndFiltered(given) : given;
    let out: Record<string, unknown> | undefined = this.#copies || typeof map.toJSON === 'function' ? {} : undefined;
    let count = 0;
    for (const name in map) {
      // biome-ignore lint/suspicious/noPrototypeBuiltins: in this spelling, the engine compiles the check away
      if (!Object.prototype.hasOwnProperty.call(map, name)) continue;
      const value = map[name];
      const plain = keys.split(name);
      let payload = value;
      let changed = false;
      let tag: string | undefined;
      this.size += name.length + 1;
      if (!this.#isPlainScalar(value)) {
        path.push(name);
        payload = this.payload(value);
        path.pop();
        tag = this.tag;
        changed = payload !== value;
      }
      let key = tag === undefined ? plain : keys.withTag(plain, tag);
      if (key.tag !== tag || (!count && key.box !== undefined && Object.keys(map).length === 1)) {
        key = keys.withTag(plain, ESCAPE);
        payload = this.#boxed(value, payload as Node, tag);
      }
      if (out === undefined && (changed || key !== plain)) out = copyBefore(map, name);
      if (out !== undefined) setOwn(out, key.wire, payload);
      count++;
    }
    return this.tagged(undefined, (out ?? map) as Node);
  }

  /** A copy of an object under the options `sortKeys` and `omit`. */
  #sortedAndFiltered(given: Record<string, unknown>): Record<string, unknown> {
    const entries = given === this.#builtinData ? Object.entries(given) : keptEntries(given, this.rules);
    return toObject(this.rules.sortKeys ? entries.sort(byKey) : entries);
  }

  /** Writes a Map as a map, unless it needs pairs. */
  #map(map: Map<string, unknown>): Node | undefined {
    const { rules } = this;
    const wasKeyed = tagToKeep(map, rules) === MAP;
    const flat = wasKeyed || rules.native?.typedMaps === false ? undefined : sharedTextTag(map.values(), rules);
    const isFlat = flat && keepsOrder(map, rules) && !(rules.references && this.#cycles.hasRepeat(map.values()));
    const isKeyed = wasKeyed || this.#nests;
    if (!(isFlat || (isKeyed && canBeKeyed(map, rules))) || hasProperties(map)) return undefined;
    this.descend();
    if (isKeyed) rules.budget.spend(MAP_COST);
    const entries: [string, Slot][] = [];
    map.forEach((value, key) => {
      this.size += key.length + 1;
      this.path.push(key);
      const node = this.payload(value);
      entries.push([key, { tag: this.tag, node }]);
      this.path.pop();
    });
    if (isFlat) return this.tagged(flat, toObject(entries.map(([key, { node }]) => [key, node])));
    const slot = wasKeyed ? { tag: MAP, node: toKeyedMap(entries, rules) } : gatherMap(entries, rules);
    return this.tagged(slot.tag, slot.node);
  }
}

/** What to do about a value of this built-in kind that no adapter takes. */
function remedyFor(kind: string): string {
  if (kind === 'Promise') return 'await it first';
  if (kind.endsWith('Function')) return "set omit: ['function'] to leave out the properties that hold one";
  return kind.startsWith('Temporal.')
    ? 'add temporalAdapters(Temporal)'
    : 'add an adapter with defineAdapter, or a fallback';
}
