import type { Place } from '../../../core/format/syntax.ts';
import type { Node } from '../../../core/model/tree.ts';
import type { OwnSyntax } from '../../../edit/work.ts';
import { parseToml } from '../parse.ts';
import type { TomlPart } from '../parts.ts';
import { writeKey } from '../scalars.ts';
import { writeLike } from './spelling.ts';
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
