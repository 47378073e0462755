import type { Path } from '../../core/errors/describe.ts';
import type { Part } from '../../core/format/syntax.ts';
import type { Rules } from '../../core/rules.ts';
import type { OwnSyntax } from '../work.ts';

/** The index at which the value at a path of names is written, or the nearest value above it. */
export function findPath(root: Part, path: Path, syntax: OwnSyntax, { keys }: Rules): number {
  const child = (part: Part, step: string | number, seen: Set<Part>): Part | undefined => {
    if (seen.has(part)) return undefined;
    seen.add(part);
    const { entries = [] } = part;
    if (part.kind === 'list') return entries[step as number]?.value;
    const own =
      entries.find(({ key }) => key?.text === step) ??
      entries.find(({ key }) => key?.text !== undefined && keys.split(key.text).name === step);
    if (own) return own.value;
    const isBox = entries.length === 1 && keys.split(entries[0]?.key?.text ?? '').box !== undefined;
    for (const source of isBox ? entries.map(({ value }) => value) : (syntax.sourcesOf?.(part) ?? [])) {
      const found = child(source, step, seen);
      if (found) return found;
    }
    return undefined;
  };
  let part = root;
  for (const step of path) {
    const next = child(part, step, new Set());
    if (!next) break;
    part = next;
  }
  return (part.block && part.entries?.[0]?.start) || part.start;
}
