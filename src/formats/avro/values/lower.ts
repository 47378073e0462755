import { parseFloat64 } from '../../../../adapters/float.ts';
import { integerTag } from '../../../../adapters/integer.ts';
import { hasBuiltin } from '../../../core/adapters/adapter-registry.ts';
import { Encoder } from '../../../core/encode/encoder.ts';
import { ESCAPE } from '../../../core/model/keys.ts';
import { isObject, isPlainObject, setOwn } from '../../../core/model/objects.ts';
import type { Node } from '../../../core/model/tree.ts';
import { Typed } from '../../../core/model/typed.ts';
import type { OwnNative, Rules } from '../../../core/rules.ts';
import { isJsonNumber } from '../../json/read.ts';

// To lower a value is to reduce it to plain data, bytes and `Tagged`s. For example, `{ at: new Date(0) }` becomes
// `{ at: Tagged('time.Time', '1970-01-01T00:00:00Z') }`. It goes through the core's tagged tree, so adapters, pins,
// references, the fallback and the limits act as in every format; but each tag sits on its value, not on a key.

/** What Avro holds without a tag. */
export const NATIVE: OwnNative = {
  bytes: true,
  typedMaps: false,
  number: () => true,
  literal: isJsonNumber,
};

/** A tag and its lowered payload. */
export class Tagged {
  readonly tag: string;
  readonly payload: unknown;

  constructor(tag: string, payload: unknown) {
    this.tag = tag;
    this.payload = payload;
  }
}

/** A value of an unknown tag, whose payload stays a tagged tree. With the tag `any`, it is only that tree. */
export class Opaque extends Tagged {}

/** A value whose tag is only a pin: a typed null, a typed list or map that is empty or has nulls, or a branch. */
export class Pinned extends Tagged {
  /** The payload as a tagged tree. */
  readonly tree: unknown;

  constructor(tag: string, payload: unknown, tree: unknown) {
    super(tag, payload);
    this.tree = tree;
  }
}

/** A value that one of the user's logical types accepts, and that lowering has therefore left as it is. */
export class Kept {
  readonly value: unknown;

  constructor(value: unknown) {
    this.value = value;
  }
}

/** A whole datum that has been lowered for its schema's sake, so that a writer need not lower it again. */
export class Lowered {
  readonly value: unknown;

  constructor(value: unknown) {
    this.value = value;
  }
}

/** What lowering needs of a schema: the branch names that `typed(name, value)` may give, and which values to keep. */
export type Branches = ReadonlySet<string> & { readonly keeps?: ((value: unknown) => boolean) | undefined };

/** The core's encoder, extended to accept lowered parts and pins that name a branch of a union. */
class LoweringEncoder extends Encoder {
  branches: Branches | undefined;

  override payload(value: unknown, isData = false): Node {
    const { byTag } = this.rules.registry;
    if (value instanceof Pinned) return this.tagged(value.tag, value.tree as Node);
    if (value instanceof Kept) return this.payload(value.value, isData);
    if (this.path.length && this.branches?.keeps?.(value)) return this.native(new Kept(value) as unknown as Node);
    // Its tree may hold what only Avro has a type for.
    if (value instanceof Opaque && value.tag !== ESCAPE && this.rules.native !== NATIVE)
      return super.payload(new Typed(value.tag, value.payload), isData);
    if (value instanceof Opaque)
      return this.tagged(value.tag === ESCAPE ? undefined : value.tag, value.payload as Node);
    if (value instanceof Tagged) {
      const isText = typeof value.payload === 'string' && !!byTag.get(value.tag)?.isText;
      return this.tagged(value.tag, isText ? (value.payload as string) : this.item(value.payload), isText);
    }
    if (!this.branches?.size || !(value instanceof Typed) || !this.branches.has(value.tag)) {
      return super.payload(value, isData);
    }
    const tree = this.item(value.value);
    return this.native(new Pinned(value.tag, fromTree(tree, this.rules), tree) as unknown as Node);
  }
}

/** A value's tagged tree, and a lower bound on its size. `branches` are the names that a pin may give. */
export function walkValue(value: unknown, rules: Rules, branches?: Branches): [tree: Node, size: number] {
  const walk = new LoweringEncoder(rules);
  walk.branches = branches;
  return [walk.root(value), walk.size];
}

/** Lowers a value. The result shares nothing with it. */
export function lower(value: unknown, rules: Rules, branches?: Branches): unknown {
  return fromTree(walkValue(value, rules, branches)[0], rules);
}

/** The tagged tree of a value that is lowered, or whose references and fallbacks have been dealt with. */
export function toTree(value: unknown, rules: Rules): Node {
  return walkValue(value, rules.references ? { ...rules, references: false } : rules)[0];
}

/** The payload of a `Tagged`, lowered if it is still a tagged tree. */
export function payloadOf(tagged: Tagged, rules: Rules): unknown {
  return tagged instanceof Opaque ? fromTree(tagged.payload, rules) : tagged.payload;
}

/** Lowers a tagged tree. */
export function fromTree(node: unknown, rules: Rules): unknown {
  if (typeof node === 'bigint') return new Tagged(integerTag(node), String(node));
  if (!isObject(node)) return node;
  if (Array.isArray(node)) return node.map((item) => fromTree(item, rules));
  if (!isPlainObject(node)) return ArrayBuffer.isView(node) ? new Uint8Array(node as Uint8Array) : node;
  const { keys } = rules;
  const wires = Object.keys(node);
  const out = {};
  for (const wire of wires) {
    const key = wire.includes(keys.separator) ? keys.split(wire) : undefined;
    if (key?.box !== undefined && wires.length === 1) return fromPayload(key.box, node[wire], rules);
    setOwn(out, key?.name ?? wire, fromPayload(key?.tag ?? ESCAPE, node[wire], rules));
  }
  return out;
}

function fromPayload(tag: string, node: unknown, rules: Rules): unknown {
  if (tag === ESCAPE) return fromTree(node, rules);
  const adapter = rules.registry.byTag.get(tag);
  if (!adapter) return typeof node === 'string' ? new Tagged(tag, node) : new Opaque(tag, node);
  if (!adapter.isText) return new Tagged(tag, fromTree(node, rules));
  if (!isObject(node)) return node === null ? new Pinned(tag, null, null) : fromText(tag, node, rules);

  const texts = Object.values(node);
  const item = (text: unknown): unknown => fromText(tag, text, rules);
  const pair = ([key, text]: [string, unknown]): unknown => [key, item(text)];
  const value = Array.isArray(node) ? node.map(item) : new Tagged('js.Map', Object.entries(node).map(pair));
  return texts.length && !texts.includes(null) ? value : new Pinned(tag, value, node);
}

/** Numbers that only JSON needs a tag for become numbers again. */
function fromText(tag: string, text: unknown, rules: Rules): unknown {
  if (typeof text !== 'string') return text;
  if (((tag === 'int' && rules.intIsNumber) || tag === 'float64') && hasBuiltin(rules.registry, tag)) {
    const number = parseFloat64(text);
    if (tag === 'int' ? Number.isSafeInteger(number) : !Number.isFinite(number)) return number;
  }
  return new Tagged(tag, text);
}
