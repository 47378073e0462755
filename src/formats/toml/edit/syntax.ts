import type { Place } from '../../../core/format/syntax.ts';
import { Box, type Node } from '../../../core/model/tree.ts';
import type { OwnSyntax } from '../../../edit/work.ts';
import { parseToml } from '../parse.ts';
import type { TomlPart } from '../parts.ts';
import { writeKey, writeLines, writeNative, writeNumber, writeString } from '../scalars.ts';
import { TomlSplicer } from './splice.ts';

function scalar(node: Node, { isKey, like, tagged }: Place): string {
  return isKey && !/^["']/.test(like ?? '') ? writeKey(node as string) : writeLike(node, like ?? '', tagged);
}

/** TOML's tables are spread over the text, so it brings its own splicing. */
export const tomlSyntax: OwnSyntax<TomlPart> = {
  comment: /#[^\r\n]*/,
  outline: parseToml,
  scalar,
  splice: (work, plan) => new TomlSplicer(work).document(plan),
};

const RADIXES: Record<string, number> = { '0x': 16, '0o': 8, '0b': 2 };

/** Writes a scalar in the manner of the one that it replaces or follows. `tagged` marks the text of a tag. */
function writeLike(node: Node, like: string, tagged: boolean): string {
  if (node instanceof Box) {
    const text = writeNative(node.tag, node.payload) as string;
    return /^[\d-]{10} /.test(like) ? text.replace('T', ' ') : text;
  }
  if (typeof node === 'number' || typeof node === 'bigint') return numberLike(node, like);
  if (typeof node !== 'string') return String(node);
  // A tag or a shape has read an unquoted date as text. The next one is unquoted too, and has no time if it needs none.
  if (/^\d{4}-/.test(like) && writeNative('time.Time', node))
    return like.length === 10 ? node.replace('T00:00:00Z', '') : node;
  // Under a tag, a number stays unquoted if the one before it was. TOML's integers end at 64 bits.
  if (tagged && /^[-+\d]/.test(like) && /^-?(?:0|[1-9]\d{0,17})(?:\.\d+)?$/.test(node)) return node;
  const isLiteral = like[0] === "'" && !/['\p{Cs}]|[^\P{Cc}\t\n]/u.test(node);
  const spansLines = /^(?:'''|""")/.test(like) && node.includes('\n');
  if (spansLines) return isLiteral ? `'''\n${node}'''` : writeLines(node);
  return isLiteral && !node.includes('\n') ? `'${node}'` : writeString(node);
}

/** A float stays a float, since the program that owns the file may take nothing else. A radix stays too. */
function numberLike(value: number | bigint, like: string): string {
  const text = typeof value === 'number' ? writeNumber(value) : String(value);
  if (!/^-?\d+$/.test(text)) return text;
  const radix = RADIXES[like.slice(0, 2)];
  if (radix && value >= 0) {
    const digits = value.toString(radix);
    return like.slice(0, 2) + (/[A-F]/.test(like) ? digits.toUpperCase() : digits);
  }
  if (typeof value === 'number' && /^[-+]?(?:[\d_]+[.eE]|inf|nan)/.test(like)) return `${text}.0`;
  return /^[-+]?\d+_/.test(like) ? text.replace(/\B(?=(?:\d{3})+$)/g, '_') : text;
}
