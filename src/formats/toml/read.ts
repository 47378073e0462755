import type { Path } from '../../core/errors/describe.ts';
import type { Position } from '../../core/format/format.ts';
import { Budget } from '../../core/limits/budget.ts';
import { ESCAPE, type Keys } from '../../core/model/keys.ts';
import { setOwn } from '../../core/model/objects.ts';
import { Box, Literal, type Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { positionAt } from '../../core/text/text.ts';
import { parseToml } from './parse.ts';
import { entryOf, type TomlPart } from './parts.ts';
import { isTooLong } from './scalars.ts';
import { isRetypedByShape, NULL, payloadOf, ROOT } from './stand-ins.ts';

/** A tag above a value that reads it by its own rules. */
interface EnclosingTag {
  /** The tag if it is a text tag, such as `time.Time`. An unknown tag has none. */
  readonly text?: string;
}

/** Reads a document's tagged tree. */
export function readToml(text: string, rules: Rules): Node {
  const { keys } = rules;
  const path: (string | number)[] = [];

  function treeOf({ kind, node, entries = [] }: TomlPart, under: EnclosingTag | undefined): Node {
    if (kind === 'scalar') return scalar(node as Node, under);
    if (kind === 'list') return entries.map(({ value }, index) => at(index, value, under));
    const map: Record<string, Node> = {};
    for (const { key, value } of entries) {
      const wire = key?.text as string;
      setOwn(map, wire, at(wire, value, under ?? enclosingTagOf(wire, entries.length === 1, rules)));
    }
    return entries[0]?.value.node === true && payloadOf(map, NULL, keys) ? null : map;
  }

  function at(step: string | number, part: TomlPart, under: EnclosingTag | undefined): Node {
    path.push(step);
    const node = treeOf(part, under);
    path.pop();
    return node;
  }

  function scalar(node: Node, under: EnclosingTag | undefined): Node {
    if (node instanceof Box) {
      // A text tag or a shape reads an unquoted date as it reads a number, from its spelling.
      const isText = under ? under.text && under.text !== node.tag : isRetypedByShape(node.tag, path, rules);
      return isText ? node.payload : node;
    }
    // TOML's integers end at 64 bits, so a longer one could not be written back without its tag.
    const isLost = under && !under.text && node instanceof Literal && isTooLong(node.value);
    return isLost ? keys.box('*big.Int', String(node.value)) : node;
  }

  return treeOf(rootOf(parseToml(text, rules), keys), undefined);
}

/** Finds the value at a path of keys, or the nearest one above it. */
export function locateInToml(text: string, wirePath: Path, rules: Rules): Position {
  // The first reading has drawn on the budget, so this one gets its own.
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

/** A key such as `|=int` is a box only if it is alone in its table. */
function enclosingTagOf(wire: string, isAlone: boolean, { keys, registry }: Rules): EnclosingTag | undefined {
  const { box, tag = box } = keys.split(wire);
  if (tag === undefined || tag === ESCAPE) return undefined;
  const adapter = registry.byTag.get(tag);
  return !adapter ? {} : adapter.isText && (box === undefined || isAlone) ? { text: tag } : undefined;
}
