import { quote } from '../../../core/errors/describe.ts';
import { type Budget, CONTAINER, INSTANCE } from '../../../core/limits/budget.ts';
import { ESCAPE } from '../../../core/model/keys.ts';
import { readNumber } from '../../../core/model/numbers.ts';
import { isObject, isPlainObject, setOwn, trimmed } from '../../../core/model/objects.ts';
import { Literal } from '../../../core/model/tree.ts';
import { isJsonNumber } from '../../json/read.ts';
import { parsingForm } from '../schema/forms.ts';
import { BOX, type SchemaJson, TAG, type Type } from '../schema/types.ts';
import type { Input } from '../wire/input.ts';
import type { Output } from '../wire/output.ts';
import { weightOfKey } from './weights.ts';

/** The name of the type that holds any value, as its tagged tree. */
export const ANY = 'tmc.Any';

/** Its definition. `tmc.Number` holds the digits of a number that a double would change. */
export function anySchema(): { [attribute: string]: unknown } {
  const number = { name: 'tmc.Number', type: 'record', fields: [{ name: 'digits', type: 'string' }] };
  const parts: SchemaJson[] = [{ type: 'array', items: ANY }, { type: 'map', values: ANY }, number];
  const fields = [{ name: 'value', type: ['null', 'boolean', 'double', 'string', 'bytes', ...parts] }];
  return { name: ANY, type: 'record', fields, [BOX]: true, [TAG]: ESCAPE };
}

/** Caches `isAny`, since a hostile schema can make a type of that name large and use it many times. */
const checked = /* @__PURE__ */ new WeakMap<Type, boolean>();

/** Whether a type is `tmc.Any`, by its definition as well as its name. */
export function isAny(type: Type): boolean {
  if (type.kind !== 'record' || type.name !== ANY || type.tag !== ESCAPE) return false;
  const { name, fields } = anySchema();
  const matches = checked.get(type) ?? parsingForm(type) === JSON.stringify({ name, type: 'record', fields });
  checked.set(type, matches);
  return matches;
}

/** Writes a tagged tree. */
export function writeTree(output: Output, node: unknown, budget: Budget): void {
  budget.spend(weightOfNode(node));
  if (node === null) output.long(0);
  else if (typeof node === 'boolean') {
    output.long(1);
    output.uint8(Number(node));
  } else if (typeof node === 'number') {
    output.long(2);
    output.float64(node, true);
  } else if (ArrayBuffer.isView(node)) {
    output.long(4);
    output.blob(node as Uint8Array);
  } else if (Array.isArray(node) || isPlainObject(node)) {
    const isList = Array.isArray(node);
    const entries = Object.entries(node);
    output.long(isList ? 5 : 6);
    if (entries.length) output.long(entries.length);
    for (const [key, item] of entries) {
      if (!isList) {
        budget.spend(CONTAINER + weightOfKey(key));
        output.string(key);
      }
      writeTree(output, item, budget);
    }
    output.long(0);
  } else {
    output.long(typeof node === 'string' ? 3 : 7);
    if (typeof node !== 'string') budget.spend(String(node).length ** 2 / 500);
    output.string(String(node));
  }
}

/** Reads a tagged tree. */
export function readTree(input: Input, budget: Budget): unknown {
  const node = readNode(input, budget);
  budget.spend(weightOfNode(node));
  return node;
}

function weightOfNode(node: unknown): number {
  return isObject(node) ? (ArrayBuffer.isView(node) || node instanceof Literal ? INSTANCE : CONTAINER * 2) : 24;
}

function readNode(input: Input, budget: Budget): unknown {
  const { limiter } = input;
  const branch = input.index(8);
  if (branch === 0) return null;
  if (branch === 1) return input.boolean();
  if (branch === 2) return input.float64(true);
  if (branch === 3) return input.string();
  if (branch === 4) return input.copy(input.long());
  if (branch === 7) {
    const digits = input.string();
    if (!isJsonNumber(digits)) input.fail('invalid-payload', `${quote(digits)} is no number`);
    budget.spend(Math.min(digits.length, limiter.limits.maxDigits) ** 2 / 500);
    return readNumber(digits, limiter.limits);
  }
  limiter.enterBox(input.position);
  const out: unknown[] | Record<string, unknown> = branch === 5 ? [] : {};
  for (let left = input.count(false); left > 0; left = left - 1 || input.count(false)) {
    if (Array.isArray(out)) out.push(readTree(input, budget));
    else {
      const key = readKey(input, Object.hasOwn, out);
      budget.spend(CONTAINER + weightOfKey(key));
      setOwn(out, key, readTree(input, budget));
    }
  }
  limiter.boxes--;
  return Array.isArray(out) ? trimmed(out) : out;
}

/** Reads a map's next key, which it must not have yet. */
export function readKey<T>(input: Input, has: (map: T, key: string) => boolean, map: T): string {
  const start = input.position;
  const key = input.string();
  return has(map, key) ? input.fail('duplicate-key', `The key ${quote(key)} occurs twice in a map`, start) : key;
}
