import type { BuiltinFormat } from '../../builtin-format.ts';
import type { Path } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import { isPlainObject } from '../../core/model/objects.ts';
import type { Node } from '../../core/model/tree.ts';
import { tomlSyntax } from './edit/syntax.ts';
import { tomlFormat } from './index.ts';

function checkPlain(tree: Node, path: Path = []): void {
  if (!path.length && !isPlainObject(tree)) fail('invalid-value', 'Without tags, a TOML document must be a map');
  if (tree === null) fail('invalid-value', ['Without tags, TOML has no null', 'remove it first'], { path });
  const children = Array.isArray(tree) ? tree.entries() : Object.entries(isPlainObject(tree) ? tree : {});
  for (const [step, child] of children) checkPlain(child as Node, [...path, step]);
}

/** TOML with all that files need. */
export const tomlFileFormat: BuiltinFormat<string> = { ...tomlFormat, syntax: tomlSyntax, conversion: { checkPlain } };
