import { spellScalar } from '../../core/errors/describe.ts';
import { Literal, type Node } from '../../core/model/tree.ts';

/** Writes what `JSON.stringify` would, and also `-0`, bigints and numbers as they were spelt. */
export function writeJson(node: Node, indent = 0, margin = '\n'): string {
  if (node === 0 || typeof node === 'bigint' || node instanceof Literal) return spellScalar(node);
  if (typeof node !== 'object' || node === null) return JSON.stringify(node);
  const inner = indent ? margin + ' '.repeat(indent) : '';
  const isList = Array.isArray(node);
  const parts = isList
    ? node.map((item) => writeJson(item, indent, inner))
    : Object.entries(node).map(
        ([key, item]) => `${JSON.stringify(key)}:${inner && ' '}${writeJson(item, indent, inner)}`,
      );
  const body = parts.length ? inner + parts.join(`,${inner}`) + (inner && margin) : '';
  return isList ? `[${body}]` : `{${body}}`;
}
