import { Complex, Decimal, Duration, Rat, Time, Typed } from 'typed-map-codec';
import type { Row } from '../messages.ts';
import { toHex } from './spelt-bytes.ts';

const MOST_ROWS = 1000;
const MOST_CHILDREN = 100;
const MOST_DEPTH = 24;
const MOST_CHARACTERS = 120;

/** Named here because a bundler renames classes. */
const CLASSES = Object.entries({ Time, Duration, Decimal, Rat, Complex });
const JSON_TYPES = new Set(['string', 'number', 'boolean', 'null', 'Array', 'Object']);

type Child = readonly [key: string, value: unknown];

const clip = (text: string): string => (text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text);
const count = (n: number, one: string, many = `${one}s`): string => `${n.toLocaleString('en')} ${n === 1 ? one : many}`;
const unpin = (value: unknown): unknown => (value instanceof Typed ? unpin(value.value) : value);
const isPlain = (value: object): boolean => [Object.prototype, null].includes(Object.getPrototypeOf(value));

function typeOf(value: unknown): string {
  // These two pins only keep a spelling.
  if (value instanceof Typed) return ['', 'any'].includes(value.tag) ? typeOf(value.value) : clip(value.tag);
  if (value === null) return 'null';
  if (typeof value !== 'object') return typeof value;
  if (isPlain(value)) return 'Object';
  if (value instanceof Error) return value.constructor.name;
  if ('_bsontype' in value) return String(value._bsontype);
  if ('text' in value) return 'number';
  return CLASSES.find(([, type]) => value instanceof type)?.[0] ?? Object.prototype.toString.call(value).slice(8, -1);
}

function textOf(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(clip(value));
  if (typeof value === 'bigint') return clip(`${value}n`);
  if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : String(value);
  if (Array.isArray(value)) return count(value.length, 'item');
  if (isPlain(value)) return count(Object.keys(value).length, 'key');
  if (value instanceof Set) return count(value.size, 'item');
  if (value instanceof Map) return count(value.size, 'entry', 'entries');
  if (value instanceof Date && !(value instanceof Time)) return value.toJSON()?.replace('.000', '') ?? 'Invalid Date';
  if (value instanceof ArrayBuffer) return textOf(new Uint8Array(value));
  if (value instanceof DataView) return textOf(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  if (value instanceof Uint8Array) return clip(toHex(value.subarray(0, MOST_CHARACTERS))) || '0 bytes';
  if (ArrayBuffer.isView(value)) return clip((value as Float64Array).subarray(0, MOST_CHARACTERS).join(', '));
  // Under an unknown tag, a number such as 1.10 is kept with its spelling.
  if ('text' in value) return clip(String(value.text));
  if ('_bsontype' in value && 'inspect' in value) return clip(bsonText(value as { inspect(): string }));
  return clip(String(value));
}

function bsonText(value: { inspect(): string }): string {
  return value.inspect().replace(/^new \w+\((.*)\)$/s, '$1');
}

function childrenOf(value: unknown): Child[] {
  if (typeof value !== 'object' || value === null) return [];
  if (Array.isArray(value) || value instanceof Set) return [...value].map((item, index) => [`${index}`, item]);
  if (value instanceof Map) {
    const entries = [...value];
    if (entries.every(([key]) => typeof key === 'string')) return entries;
    return entries.map(([key, item], index) => [`${index}`, { key, value: item }]);
  }
  if (value instanceof Error) {
    const hidden = ['cause', 'errors'].filter((key) => Object.hasOwn(value, key));
    return [...new Set([...hidden, ...Object.keys(value)])].map((key) => [key, Reflect.get(value, key)]);
  }
  return isPlain(value) ? Object.entries(value) : [];
}

/** The first rows of a value's tree. `unshaped` is the same document as it reads without the shape. */
export function toRows(root: unknown, unshaped: { value: unknown } | undefined): Row[] {
  const rows: Row[] = [];
  const firstPaths = new Map<unknown, string>();

  function visit([key, pinned]: Child, before: Child | undefined, path: string, depth: number): void {
    const value = unpin(pinned);
    const type = typeOf(pinned);
    const isShaped = !!before && typeOf(before[1]) !== type;
    const row = { depth, key: clip(key), type, isRich: !JSON_TYPES.has(type), isShaped };
    const first = firstPaths.get(value);
    rows.push({
      ...row,
      text: first === undefined ? textOf(value) : `the same object as ${clip(first) || 'the root'}`,
    });
    if (first !== undefined) return;
    if (typeof value === 'object' && value !== null) firstPaths.set(value, path);

    const children = childrenOf(value);
    const others = new Map(before && childrenOf(unpin(before[1])));
    const isList = Array.isArray(value) || value instanceof Set;
    let shown = 0;
    for (const child of depth < MOST_DEPTH ? children.slice(0, MOST_CHILDREN) : []) {
      if (rows.length >= MOST_ROWS) break;
      const [name] = child;
      const step = isList ? `[${name}]` : `${path && '.'}${clip(name)}`;
      visit(child, others.has(name) ? [name, others.get(name)] : undefined, path + step, depth + 1);
      shown++;
    }
    const left = children.length - shown;
    if (left) rows.push({ depth: depth + 1, key: '', text: `${left.toLocaleString('en')} more not shown` });
  }

  visit(['value', root], unshaped && ['value', unshaped.value], '', 0);
  return rows;
}
