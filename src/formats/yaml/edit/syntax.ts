import { fail } from '../../../core/errors/error.ts';
import type { Place } from '../../../core/format/syntax.ts';
import type { Node } from '../../../core/model/tree.ts';
import type { Rules } from '../../../core/rules.ts';
import { positionAt } from '../../../core/text/text.ts';
import type { OwnSyntax } from '../../../edit/work.ts';
import { writeYaml, writeYamlString } from '../write.ts';
import { follow } from './follow.ts';
import { openYaml, outlineYaml } from './outline.ts';
import { fragileEnd, leavesOf, strippingEnd, type YamlPart } from './parts.ts';
import { YamlSplicer } from './splice.ts';

/** Refuses a line that is indented with no-break spaces, as in text from a web page. They would join its key. */
function prepare(text: string, rules: Rules): string {
  const leaves = /^ *\u00a0/m.test(text) ? leavesOf(outlineYaml(`${text}\n`, rules)) : [];
  const found = leaves.find(({ start, block }) => !block && text[start] === '\u00a0');
  const advice = 'type an ordinary one, or quote the text';
  return found ? fail('syntax', ['This is a no-break space', advice], positionAt(text, found.start)) : text;
}

/** Text that YAML 1.1 readers, such as PyYAML, take for a boolean or a time unless it is quoted. */
const OLDER_TYPES = [/^(?:yes|no|on|off)$/i, /^\d{4}-\d\d-\d\d(?:T\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[-+]\d\d:\d\d)?)?$/];

function scalar(node: Node, { like, tagged, inBrackets }: Place): string {
  if (typeof node !== 'string') return writeYaml(node).trimEnd();
  // A leading space makes the writer quote any text.
  const quoted = `"${writeYamlString(` ${node}`).slice(2)}`;
  if (like?.[0] === '"') return quoted;
  if (like?.[0] === "'" && !/\\[^"\\]/.test(quoted.replaceAll('\\\\', ''))) return `'${node.replaceAll("'", "''")}'`;
  // Under a tag, a number or a date stays unquoted if the one before it was.
  const wasUnquoted = tagged && like && /^[-+.\d]/.test(like) && writeYamlString(like) !== like;
  if (wasUnquoted && /^-?\d(?:[\w.:+-]*\w)?$/.test(node)) return node;
  const isSameKind = like && OLDER_TYPES.some((pattern) => pattern.test(like) && pattern.test(node));
  // Between brackets, some readers end an unquoted text at a colon.
  if (isSameKind && !(inBrackets && node.includes(':') && !like.includes(':'))) return node;
  return inBrackets && /[,[\]{}:?]/.test(node) ? quoted : writeYamlString(node);
}

/** An alias stands for its target, and a map takes the keys of what it merges. */
function sourcesOf({ target, entries }: YamlPart): YamlPart[] {
  if (target) return [target];
  return entries.flatMap(({ merges, value }) => {
    if (!merges) return [];
    const list = value.target ?? value;
    return list.kind === 'list' ? list.entries.map((entry) => entry.value) : [value];
  });
}

/** YAML, in block and flow style. */
export const yamlSyntax: OwnSyntax<YamlPart> = {
  comment: /#[^\r\n]*/,
  prepare,
  outline: outlineYaml,
  open: openYaml,
  fragileEnd: (text, rules) => (/[|>]/.test(text) ? fragileEnd(text, outlineYaml(text, rules)) : undefined),
  closeEnd: (text, rules) => (/[|>]/.test(text) ? strippingEnd(text, outlineYaml(text, rules)) : undefined),
  follow,
  scalar,
  sourcesOf,
  splice: (work, plan) => new YamlSplicer(work).document(plan),
};
