import { Budget } from '../../core/budget.ts';
import type { Path } from '../../core/describe.ts';
import type { Position } from '../../core/format.ts';
import { ESCAPE, type Keys } from '../../core/keys.ts';
import { setOwn } from '../../core/realm.ts';
import type { Rules } from '../../core/rules.ts';
import { positionAt } from '../../core/text.ts';
import { Box, Literal, type Node } from '../../core/tree.ts';
import { parseToml } from './parse.ts';
import { entryOf, type TomlPart } from './parts.ts';
import { isTooLong } from './scalars.ts';
import { NULL, payloadOf, ROOT } from './stand-ins.ts';

/** Reads a document's tagged tree. */
export function readToml(text: string, rules: Rules): Node {
  return treeOf(rootOf(parseToml(text, rules), rules.keys), rules);
}

/** Finds the value at a path of keys, or the nearest one above it. */
export function locateInToml(text: string, wirePath: Path, rules: Rules): Position {
  // The document has been paid for already.
  let part = rootOf(parseToml(text, { ...rules, budget: new Budget(rules.limits) }), rules.keys);
  for (const step of wirePath) {
    const entry = typeof step === 'number' ? part.entries?.[step] : entryOf(part, step);
    if (!entry) break;
    part = entry.value;
  }
  return positionAt(text, part.start);
}

/** The part that holds the document's value. */
export function rootOf(document: TomlPart, keys: Keys): TomlPart {
  return (document.entries?.length === 1 && entryOf(document, keys.boxWire(ROOT))?.value) || document;
}

/** `under` is set below an unknown tag, whose payload means nothing here, and below a text tag, which it names. */
function treeOf({ kind, node, entries = [] }: TomlPart, rules: Rules, under?: { readonly text?: string }): Node {
  // A text tag reads a bare date as it reads a bare number, from its spelling.
  if (node instanceof Box && under?.text && under.text !== node.tag) return node.payload;
  // TOML's integers end at 64 bits, so a longer one could not be written back without its tag.
  if (node instanceof Literal && under && !under.text && isTooLong(node.value))
    return rules.keys.box('*big.Int', String(node.value));
  if (kind === 'scalar') return node as Node;
  if (kind === 'list') return entries.map(({ value }) => treeOf(value, rules, under));
  const map: Record<string, Node> = {};
  for (const { key, value } of entries) {
    const wire = key?.text as string;
    setOwn(map, wire, treeOf(value, rules, under ?? tagOver(wire, rules)));
  }
  return entries[0]?.value.node === true && payloadOf(map, NULL, rules.keys) ? null : map;
}

function tagOver(wire: string, { keys, registry }: Rules): { text?: string } | undefined {
  const { box, tag = box } = keys.split(wire);
  if (tag === undefined || tag === ESCAPE) return undefined;
  const adapter = registry.byTag.get(tag);
  return !adapter ? {} : adapter.isText && box === undefined ? { text: tag } : undefined;
}
