import type { Alias, Document, ParsedNode, Scalar, YAMLMap, YAMLSeq } from 'yaml';
import { quote } from '../../core/errors/describe.ts';
import { CodecError, fail, relocate } from '../../core/errors/error.ts';
import { type Budget, CONTAINER, INSTANCE } from '../../core/limits/budget.ts';
import { limitError } from '../../core/limits/limits.ts';
import { orBigint } from '../../core/model/numbers.ts';
import { isPlainObject, setOwn, toObject } from '../../core/model/objects.ts';
import { Box, Literal, type Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { positionAt } from '../../core/text/text.ts';
import { builtOf, isAlias, isMergeKey, isScalar, isSeq } from './nodes.ts';
import { parseFirst } from './parse.ts';
import {
  CORE_PREFIX,
  KNOWN_TAGS,
  keptTag,
  type Resolver,
  resolve11,
  resolve12,
  resolvePlain,
  resolverOf,
  scalarValue,
  timestampToText,
} from './scalars.ts';

/** What a value copied by an alias counts towards `maxBytes`, besides its text. */
const COPY_COST = 16;
/** The tags under which a key is still read as its text, as in `!!int 404: x`. */
const TEXT_KEY_TAG = /^(?:!|tag:yaml\.org,2002:(?:str|int|float|bool|null))$/;

/** Reads a text of one document, or of none, as the tagged tree. */
export function readYaml(given: string, rules: Rules): Node {
  const { document: first, second, text } = parseFirst(given, rules);
  if (second) {
    const advice = 'read it with decodeStream, or set documents: true for a file';
    const details = { ...positionAt(text, second.range[0]), topic: 'several-documents' };
    fail('syntax', ['The YAML holds several documents', advice], details);
  }
  return first ? readYamlDocument(first, text, rules) : null;
}

/** Turns a parsed document into the tagged tree. Aliases become copies, and merge keys are applied. */
export function readYamlDocument(document: Document.Parsed, text: string, rules: Rules): Node {
  const reader = new TreeReader(rules, document);
  try {
    const tree = reader.read(document.contents);
    return reader.copied ? copyOf(tree) : tree;
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    throw relocate(error, { path: reader.path, ...positionAt(text, reader.index) });
  }
}

/** Copies what aliases share. This comes last, so that aliases which expand without bound are refused before any copy. */
function copyOf(node: Node): Node {
  if (Array.isArray(node)) return node.map(copyOf);
  if (node instanceof Box) return new Box(node.tag, copyOf(node.payload));
  if (!isPlainObject(node)) return node;
  return toObject(Object.entries(node).map(([key, item]) => [key, copyOf(item as Node)]));
}

/** A node with an anchor. A collection has no `tree` while it is being read. */
interface Anchor {
  readonly node: ParsedNode;
  tree?: Node;
  /** What a copy counts towards `maxBytes`. */
  size: number;
}

/** Walks one parsed document. The nodes that aliases stand for are shared. */
export class TreeReader {
  readonly path: (string | number)[] = [];
  /** Where in the text the reader is. */
  index = 0;
  /** The size of what the aliases expand to. */
  copied = 0;
  readonly #rules: Rules;
  readonly #resolve: Resolver;
  readonly #anchors = new Map<string, Anchor>();
  /** The size of all that has been read, with aliases expanded. */
  #size = 0;

  constructor(rules: Rules, { directives: { yaml } }: Document.Parsed) {
    this.#rules = rules;
    const resolve = yaml.version === '1.1' ? resolve11 : yaml.explicit ? resolve12 : resolverOf(rules);
    this.#resolve = rules.unsafeAsBigint ? (text, limits) => orBigint(resolve(text, limits), true) : resolve;
  }

  /** Reads a node. `isLiteral` marks what is under a text tag, in which a key such as `a|int` has no tag. */
  read(node: ParsedNode | null, isLiteral = false): Node {
    if (!node) return null;
    if (isAlias(node)) {
      const target = this.#follow(node);
      return target.tree ?? this.#scalar(target.node as Scalar.Parsed);
    }
    const before = this.#size;
    const anchor = this.#enter(node);
    if (isScalar(node)) return this.#scalar(node as Scalar.Parsed);
    const content = isSeq(node) ? this.#list(node as YAMLSeq.Parsed, isLiteral) : this.#map(node, isLiteral);
    const tree = node.tag ? this.#taggedCollection(node.tag, content) : content;
    if (anchor) Object.assign(anchor, { tree, size: this.#size - before });
    return tree;
  }

  #enter(node: ParsedNode): Anchor | undefined {
    const size = COPY_COST + (isScalar(node) ? String(node.value).length : 0);
    this.index = node.range[0];
    this.#size += size;
    // A directive can give every tag a long prefix.
    if (node.tag) this.#rules.budget.spend(node.tag.length * 4);
    if (!node.anchor) return undefined;
    const anchor = { node, size };
    this.#anchors.set(node.anchor, anchor);
    return anchor;
  }

  #follow(alias: Alias.Parsed): Anchor {
    this.index = alias.range[0];
    const name = (): string => quote(`*${alias.source}`);
    const target = this.#anchors.get(alias.source) ?? fail('syntax', `The alias ${name()} has no anchor before it`);
    if (!target.tree && !isScalar(target.node)) fail('cycle', `The alias ${name()} is inside its own anchor`);
    this.#size += target.size;
    this.copied += target.size;
    const { limits, budget } = this.#rules;
    if (this.copied > limits.maxBytes) throw limitError('What the aliases expand to', 'maxBytes', limits);
    budget.spend((target.size * CONTAINER) / COPY_COST);
    return target;
  }

  #at(step: string | number, node: ParsedNode | null, isLiteral = false): Node {
    this.path.push(step);
    const value = this.read(node, isLiteral);
    this.path.pop();
    return value;
  }

  #scalar({ value, tag, type }: Scalar.Parsed): Node {
    const text = String(value ?? '');
    const { limits } = this.#rules;
    if (!tag) return type === 'PLAIN' ? this.#resolve(text, limits) : text;
    if (tag === '!') return text;
    if (!KNOWN_TAGS.has(tag)) return new Box(keptTag(tag), text);
    const name = tag.slice(CORE_PREFIX.length);
    if (name === 'str' || name === 'merge') return text;
    if (name === 'binary') return new Box('[]uint8', text.replace(/\s/g, ''));
    const timestamp = name === 'timestamp' && timestampToText(text);
    if (timestamp) return new Box('time.Time', timestamp);
    if (text === '' && /^(?:map|seq|set|omap)$/.test(name))
      return this.#taggedCollection(tag, /seq|omap/.test(name) ? [] : {});

    let node = this.#resolve(text, limits);
    if (typeof scalarValue(node) === 'string' || name === 'bool') node = resolvePlain(text, true, limits);
    const resolved = scalarValue(node);
    if (name === 'float' && typeof resolved === 'bigint') return new Literal(text, Number(resolved));
    const fits = {
      null: resolved === null,
      bool: typeof resolved === 'boolean',
      int: typeof resolved === 'bigint' || Number.isInteger(resolved),
      float: typeof resolved === 'number',
    }[name];
    return fits ? node : fail('invalid-payload', `${quote(text)} is no !!${name}`);
  }

  #taggedCollection(tag: string, content: Node): Node {
    if (!KNOWN_TAGS.has(tag)) return new Box(keptTag(tag), content);
    const name = tag.slice(CORE_PREFIX.length);
    const isList = Array.isArray(content);
    if (name === (isList ? 'seq' : 'map')) return content;
    if (name === 'set' && !isList) {
      const pairs = this.#pairs(content);
      const members = pairs.map(([key]) => key as Node);
      if (pairs.every(([, value]) => scalarValue(value as Node) === null)) return new Box('js.Set', members);
    } else if (name === 'omap' && isList) {
      const pairs = content.map((entry) => this.#pairs(entry));
      if (pairs.every((entry) => entry.length === 1)) return new Box('js.Map', pairs.flat());
    }
    return fail('invalid-payload', `This ${isList ? 'list' : 'map'} is no !!${name}`);
  }

  /** The text of a key, or undefined for one that is a collection or has a tag with a meaning of its own. */
  #keyText(key: ParsedNode | null): string | undefined {
    if (!key) return '';
    const node = isAlias(key) ? this.#follow(key).node : key;
    if (!isScalar(node) || (node.tag && !TEXT_KEY_TAG.test(node.tag))) return undefined;
    if (node === key) this.#enter(node);
    return String(node.value ?? '');
  }

  #list(list: YAMLSeq.Parsed, isLiteral: boolean): Node[] {
    const built = (builtOf(list) ?? []) as Node[];
    const rest = list.items.map((item, index) => this.#at(built.length + index, item, isLiteral));
    return built.length ? built.concat(rest) : rest;
  }

  #map(map: YAMLMap.Parsed, isLiteral: boolean): Node {
    const { keys } = this.#rules;
    const nameOf = (wire: string): string => (isLiteral ? wire : keys.split(wire).name);
    // The members of a set are values, so `1` stays a number there.
    const isSet = map.tag === `${CORE_PREFIX}set`;
    const out = (builtOf(map) ?? {}) as Record<string, Node>;
    const merged: Node[] = [];
    let pairs: Node[][] | undefined;
    for (const { key, value } of map.items) {
      if (isMergeKey(key)) {
        for (const source of [this.read(value, isLiteral)].flat()) merged.push(source);
        continue;
      }
      const wire = isSet ? undefined : this.#keyText(key);
      if (wire === undefined) {
        pairs ??= inWrittenOrder(out, map).map(([name, item]) => this.#pair(name, item));
        pairs.push([this.read(key), this.#at(pairs.length, value)]);
        continue;
      }
      const name = nameOf(wire);
      if (Object.hasOwn(out, wire)) {
        this.path.push(name);
        fail('duplicate-key', [`The key ${quote(wire)} occurs twice`, 'remove one']);
      }
      setOwn(out, wire, this.#at(name, value, isLiteral || keys.split(wire).adapter?.isText));
      pairs?.push(this.#pair(wire, out[wire] as Node));
    }
    if (pairs && merged.length) fail('invalid-payload', 'Cannot merge into a map whose keys are not all text');
    return pairs ? new Box('js.Map', pairs) : merged.length ? merge(merged, out, nameOf, this.#rules.budget) : out;
  }

  #pairs(map: Node): Node[][] {
    if (map instanceof Box) return map.tag === 'js.Map' ? (map.payload as Node[][]) : [];
    return isPlainObject(map) ? Object.entries(map).map(([wire, value]) => this.#pair(wire, value as Node)) : [];
  }

  /** An entry of a map that becomes a `Map`, where a key's tag must move to its value. */
  #pair(wire: string, value: Node): Node[] {
    const { name, tag } = this.#rules.keys.split(wire);
    return [name, tag === undefined ? value : new Box(tag, value)];
  }
}

/** The entries that have been read from a map, in the order of its text. An object puts keys such as `0` first. */
function inWrittenOrder(read: Record<string, Node>, { items }: YAMLMap.Parsed): [string, Node][] {
  const places = new Map(items.map(({ key }, index) => [isScalar(key) ? String(key.value) : undefined, index]));
  const entries = Object.entries(read);
  const hasIndex = entries.some(([wire]) => /^\d+$/.test(wire));
  return hasIndex ? entries.sort(([a], [b]) => (places.get(a) ?? -1) - (places.get(b) ?? -1)) : entries;
}

/** A map's own keys win over merged ones, and earlier merged ones over later, by their names without tags. */
function merge(sources: Node[], own: Record<string, Node>, nameOf: (wire: string) => string, budget: Budget): Node {
  const taken = new Set(Object.keys(own).map(nameOf));
  const entries = sources.flatMap((source) => {
    if (!isPlainObject(source)) return fail('invalid-payload', 'The merge key << takes a map or a list of maps');
    const all = Object.entries(source);
    budget.spend(all.length * INSTANCE * 2);
    const fresh = all.filter(([wire]) => !taken.has(nameOf(wire)));
    for (const [wire] of fresh) taken.add(nameOf(wire));
    return fresh;
  });
  return toObject([...entries, ...Object.entries(own)]);
}
