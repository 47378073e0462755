import { type ToNative, untagTree } from '../../../bytes/native/to-native.ts';
import { hasBuiltin } from '../../../core/adapters/adapter-registry.ts';
import { wrap } from '../../../core/errors/error.ts';
import { CONTAINER } from '../../../core/limits/budget.ts';
import { ESCAPE } from '../../../core/model/keys.ts';
import type { Node } from '../../../core/model/tree.ts';
import type { Rules } from '../../../core/rules.ts';
import { fromBase64 } from '../../../core/text/base64.ts';
import { jsonFormat } from '../../json/index.ts';
import type { Type } from '../schema/types.ts';
import { toTree } from './lower.ts';
import type { Read, ValueInput } from './read/read-tagged.ts';
import type { Write } from './write/value-output.ts';

const BYTES = '[]uint8';

/** Whether a type is a string that holds any value, as tagged JSON. */
export function isJsonText(type: Type): boolean {
  return type.kind === 'string' && type.tag === ESCAPE;
}

/** What parsing a JSON text costs the budget. A small compressed file can hold a great deal of it. */
function weightOf(text: string): number {
  let weight = CONTAINER;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    weight += code === 0x5b || code === 0x7b ? CONTAINER * 2 : code === 0x2c ? CONTAINER / 2 : 2;
  }
  return weight;
}

/** Writes any value as tagged JSON. */
export function writeJsonText(rules: Rules): Write {
  const jsonRules = { ...rules, native: jsonFormat.native, indent: 0 };
  return (output, value) => {
    const text = jsonFormat.write(toTree(value, jsonRules), jsonRules);
    rules.budget.spend(weightOf(text));
    output.string(text);
  };
}

/** Reads the tagged tree in such a text, and gives it to `decode`. */
export function readJsonText(decode: (input: ValueInput, tree: unknown) => unknown): Read {
  return (input) => {
    const text = input.string();
    input.rules.budget.spend(weightOf(text));
    let tree: unknown;
    try {
      tree = jsonFormat.read(text, input.rules);
    } catch (cause) {
      throw wrap(cause, 'invalid-payload', 'Expected text that holds JSON');
    }
    return decode(input, input.rules.exact && text.includes(BYTES) ? withOwnBytes(tree as Node, input.rules) : tree);
  };
}

/** Takes JSON's tag off bytes. Avro needs none, so under `exact` the tag would read as a pin. */
function withOwnBytes(tree: Node, rules: Rules): Node {
  if (!hasBuiltin(rules.registry, BYTES)) return tree;
  // A reference was made for the value as Avro has it, in which every `Map` is a list of pairs.
  return untagTree(tree, toBytes, { ...rules, references: false });
}

const toBytes: ToNative = (tag, payload, { keys }) => {
  if (tag === 'js.Map') return Array.isArray(payload) && payload.length ? keys.box(tag, payload) : undefined;
  // Other text is left to the adapter, whose error has the path.
  const isBase64 =
    tag === BYTES && !((payload as string).length % 4) && /^[A-Za-z\d+/]*={0,2}$/.test(payload as string);
  return isBase64 ? fromBase64(payload as string) : undefined;
};
