import { escapeUnit } from '../../core/errors/describe.ts';
import { Box, Literal, type Node } from '../../core/model/tree.ts';
import { yamlTagOf } from './scalars.ts';

// The `yaml` package quotes for one version of YAML at a time. These rules cover 1.1 and 1.2 at once, with the
// extensions of Go's yaml.v2 and PyYAML.
const KEYWORD = /^(?:y|n|yes|no|on|off|true|false|null|~|<<|=|[-+]?\.(?:inf|nan))$/i;
const NUMBER_LIKE = /^[-+]?(?:[\d.:,]*(?:e[-+]?\d+)?|0[box][\da-f.p+-]*)$|^\d{4}-\d\d?-\d\d?(?:$|[t\s])/i;
const SYNTAX = /^[-?:,[\]{}#&*!|>'"%@`\s]|^\.\.\.|[:\s]$|:\s|\s#/;
/** What YAML cannot hold raw, and what YAML 1.1 takes for a line break. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\ufeff\ufffe\uffff]/u;
const UNPRINTABLES = /* @__PURE__ */ new RegExp(UNPRINTABLE, 'gu');
/** A key on one line with its value may have 1,024 characters, which some readers count as bytes. */
const LONGEST_KEY = 300;

/** Writes a string on one line, in quotes if any YAML reader could take it for something else. */
export function writeYamlString(text: string): string {
  const needsQuotes =
    SYNTAX.test(text) || KEYWORD.test(text) || NUMBER_LIKE.test(text.replaceAll('_', '')) || UNPRINTABLE.test(text);
  if (!needsQuotes) return text;
  return JSON.stringify(text).replace(UNPRINTABLES, escapeUnit);
}

/** Writes a number that YAML 1.1 and 1.2 read alike. */
export function writeYamlNumber(value: number): string {
  if (!Number.isFinite(value)) return value > 0 ? '.inf' : value < 0 ? '-.inf' : '.nan';
  if (Object.is(value, -0)) return '-0.0';
  // Past 2^53, a reader with integers would take JavaScript's padded digits for another number.
  const isPadded = Math.abs(value) > Number.MAX_SAFE_INTEGER && String(BigInt(value)) !== String(value);
  const text = isPadded ? value.toExponential() : String(value);
  // YAML 1.1 needs the point.
  return text.replace(/^(-?\d)e/, '$1.0e');
}

/** Whether a value is a whole number past 2^53. */
export const isLargeWhole = (value: unknown): value is number =>
  Number.isInteger(value) && !Number.isSafeInteger(value);

/** Writes a number for a reader that takes any digits past 2^53 for a bigint, as ours does under YAML 1.1. */
export function writeYaml11Number(value: number): string {
  return isLargeWhole(value) ? value.toExponential().replace(/^(-?\d)e/, '$1.0e') : writeYamlNumber(value);
}

/** Whether text survives as a literal block: lines of printable characters, with no white space to misjudge. */
function fitsBlock(text: string): boolean {
  return text.includes('\n') && !/^\s|[^\S\n](?:\n|$)|\n\n$/.test(text) && !UNPRINTABLE.test(text.replaceAll('\n', ''));
}

/** Writes a tree as one YAML document in block style. `indent` is 2 unless given, and `writeKey` spells the keys. */
export function writeYaml(
  tree: Node,
  indent?: number,
  writeKey = writeYamlString,
  writeNumber = writeYamlNumber,
): string {
  const step = ' '.repeat(indent || 2);

  /** `margin` starts each of the node's own lines. `lead` comes before a scalar, `blockLead` before a block. */
  function write(node: Node, margin: string, lead: string, blockLead: string): string {
    if (typeof node === 'string') {
      if (margin === '\n' || !fitsBlock(node)) return lead + writeYamlString(node);
      const lines = node.replace(/\n$/, '').replace(/\n(?!\n)/g, margin);
      return `${lead}${node.endsWith('\n') ? '|' : '|-'}${margin}${lines}`;
    }
    if (typeof node === 'number') return lead + writeNumber(node);
    if (typeof node !== 'object' || node === null || node instanceof Literal) return lead + node;
    if (node instanceof Box) return lead + yamlTagOf(node.tag) + write(node.payload, margin, ' ', margin);
    if (Array.isArray(node)) {
      const inner = `${margin}  `;
      return node.length ? blockLead + node.map((item) => write(item, inner, '- ', '- ')).join(margin) : `${lead}[]`;
    }
    const inner = margin + step;
    const entries = Object.entries(node).map(([name, item]) => {
      const key = writeKey(name);
      return (key.length > LONGEST_KEY ? `? ${key}${margin}:` : `${key}:`) + write(item, inner, ' ', inner);
    });
    return entries.length ? blockLead + entries.join(margin) : `${lead}{}`;
  }

  return `${write(tree, '\n', '', '')}\n`;
}
