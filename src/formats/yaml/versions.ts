import { quote } from '../../core/errors/describe.ts';
import type { Limits } from '../../core/limits/limits.ts';
import { Box, Literal, type Node } from '../../core/model/tree.ts';
import { type Resolver, resolve12, resolveOlder } from './scalars.ts';

const meaning = (node: Node): unknown => (node instanceof Literal ? node.value : node);

/** As YAML 1.2, but text that YAML 1.1 readers take for another type comes as a `Literal`. */
export const resolveMarking: Resolver = (text, limits) => {
  const node = resolve12(text, limits);
  return typeof node === 'string' && typeof resolveOlder(text, limits) !== 'string' ? new Literal(text, text) : node;
};

/** Says how YAML 1.1 readers take an unquoted scalar, if they disagree with YAML 1.2. A date is the same text in both. */
export function ambiguity({ text, value }: Literal, { limits }: { readonly limits: Limits }): string | undefined {
  const older = meaning(resolveOlder(text, limits));
  // A directive has chosen the version already.
  if (older instanceof Box || Object.is(older, value) || !Object.is(meaning(resolve12(text, limits)), value))
    return undefined;
  const [ours, theirs] = [value, older].map((each) => (typeof each === 'string' ? `the text ${quote(each)}` : each));
  return `${quote(text)} is read as ${ours}, but YAML 1.1 readers such as PyYAML read ${theirs}; choose with --yaml-version 1.1 or 1.2`;
}
