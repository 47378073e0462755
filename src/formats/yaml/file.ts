import type { BuiltinFormat } from '../../builtin-format.ts';
import { quote } from '../../core/errors/describe.ts';
import type { Limits } from '../../core/limits/limits.ts';
import { isPlainObject } from '../../core/model/objects.ts';
import { Box, Literal } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { toText } from '../../core/text/text.ts';
import type { Choices } from '../../node/capability.ts';
import { openYaml } from './edit/outline.ts';
import { Spellings } from './edit/spellings.ts';
import { yamlSyntax } from './edit/syntax.ts';
import { nativeOf, yamlFormat } from './index.ts';
import { type Resolver, resolve12, resolveLikePyYaml, scalarValue } from './scalars.ts';
import { writeYaml11Number } from './write.ts';

/** A line that is a directive, a marker, a comment or empty. */
const NO_VALUE = /^(?:%.*|(?:---|\.\.\.)(?:[ \t]+#.*|[ \t]*)|[ \t]*(?:#.*)?)$/;

/** Any text is a YAML scalar, so only a map or a list in block style counts. What starts with a bracket is left to JSON. */
function recognise(head: Uint8Array, isWhole: boolean, rules: Rules): 'document' | undefined {
  try {
    const text = toText(isWhole ? head : head.subarray(0, head.lastIndexOf(0x0a) + 1));
    const documents = text.split(/^(?=---\s)/m).filter((document) => !holdsNothing(document));
    const roots = documents.slice(0, 2).map((document) => yamlFormat.read(document, rules));
    const isBlock = !/^\s*[[{]/.test(text) && roots.every((root) => Array.isArray(root) || isPlainObject(root));
    return roots.length && isBlock ? 'document' : undefined;
  } catch {
    return undefined;
  }
}

function holdsNothing(record: string): boolean {
  return !/^[^\s#%.-]/m.test(record) && record.split(/\r\n?|\n/).every((line) => NO_VALUE.test(line));
}

function reprint(text: string, indent: number | undefined, rules: Rules): string {
  if (indent === undefined) return text;
  const { root, tree } = openYaml(text.replace(/\n?$/, '\n'), rules);
  const directive = /^%YAML .*/m.exec(text.slice(0, root.from))?.[0];
  return (directive ? `${directive}\n---\n` : '') + new Spellings(rules, root.keys).write(tree, indent);
}

/** YAML with all that files need. */
export function yamlFile(choices: Choices = {}): BuiltinFormat<string> {
  const { version, spelling } = choices;
  return {
    ...yamlFormat,
    native:
      version === '1.1'
        ? nativeOf(resolveLikePyYaml, writeYaml11Number)
        : nativeOf(spelling ? resolveKeepingAmbiguous : resolve12),
    syntax: yamlSyntax,
    editing: { isEmptyRecord: holdsNothing },
    files: { configure: (more) => yamlFile({ ...choices, ...more }), recognise },
    conversion: { reprint, ambiguity: version ? undefined : ambiguity },
  };
}

/** Resolves by YAML 1.2, but gives a `Literal` for text such as `no`, which YAML 1.1 readers take for another type. */
const resolveKeepingAmbiguous: Resolver = (text, limits) => {
  const node = resolve12(text, limits);
  const isAmbiguous = typeof node === 'string' && typeof resolveLikePyYaml(text, limits) !== 'string';
  return isAmbiguous ? new Literal(text, text) : node;
};

/** Says how YAML 1.1 readers take an unquoted scalar, if they disagree with YAML 1.2. A date is the same text in both. */
function ambiguity({ text, value }: Literal, { limits }: { readonly limits: Limits }): string | undefined {
  const older = scalarValue(resolveLikePyYaml(text, limits));
  // A directive has chosen the version already.
  if (older instanceof Box || Object.is(older, value) || !Object.is(scalarValue(resolve12(text, limits)), value))
    return undefined;
  const [ours, theirs] = [value, older].map((each) => (typeof each === 'string' ? `the text ${quote(each)}` : each));
  return `${quote(text)} is read as ${ours}, but YAML 1.1 readers such as PyYAML read ${theirs}; choose with --yaml-version 1.1 or 1.2`;
}
