import type { BuiltinFormat } from '../../builtin-format.ts';
import { fail } from '../../core/errors/error.ts';
import type { Rules } from '../../core/rules.ts';
import { lineBreakOf } from '../../edit/text/lines.ts';
import type { OwnSyntax } from '../../edit/work.ts';
import type { Choices } from '../../node/capability.ts';
import type { YamlPart } from '../yaml/edit/parts.ts';
import { yamlSyntax } from '../yaml/edit/syntax.ts';
import { yamlFile } from '../yaml/file.ts';

const START = { line: 1, column: 1 };

/** The front matter with its opening line, which makes it a YAML document on the same lines. It is empty if there is none. */
function headOf(text: string): string {
  if (/^\+\+\+[ \t]*[\r\n]/.test(text)) {
    fail('unsupported-format', ['This front matter is TOML', 'only YAML between --- lines is read'], START);
  }
  if (!/^---[ \t]*[\r\n]/.test(text)) return '';
  const end = text.search(/(?<=[\r\n])(?:---|\.\.\.)[ \t]*(?:[\r\n]|$)/);
  return end < 0 ? fail('truncated', ['The front matter never ends', 'add a line of ---'], START) : text.slice(0, end);
}

/** The text after the front matter and its closing line. */
function bodyOf(text: string): string {
  const head = headOf(text);
  return head ? text.slice(head.length).replace(/^.*(?:\r\n?|\n)?/, '') : text;
}

const { prepare, outline, open, splice, follow } = yamlSyntax as Required<OwnSyntax<YamlPart>>;

const syntax: OwnSyntax<YamlPart> = {
  ...yamlSyntax,
  prepare: (text, rules) => prepare(headOf(text), rules) + text.slice(headOf(text).length),
  outline: (text, rules) => outline(headOf(text), rules),
  open: (text, rules) => ({ ...open(headOf(text), rules), ...(isEmpty(text, rules) && { tree: {} }) }),
  fragileEnd: () => undefined,
  closeEnd: () => undefined,
  follow: (work, plan) => follow({ ...work, text: headOf(work.text) }, plan),
  splice(work, plan) {
    const head = headOf(work.text);
    const next = splice({ ...work, text: head, isOpenEnded: false }, plan);
    if (head) return next + work.text.slice(head.length);
    const eol = lineBreakOf(work.text);
    return `---${eol}${next.replaceAll('\n', eol)}---${eol}${work.text}`;
  },
};

const isEmpty = (text: string, rules: Rules): boolean => yamlFile().read(headOf(text), rules) === null;

/** The YAML front matter of a Markdown file. A file with none has an empty map, and its body is never touched. */
export function markdownFile(choices: Choices = {}): BuiltinFormat<string> {
  const yaml = yamlFile(choices);
  const { maxBytes, native, conversion } = yaml;
  return {
    name: 'markdown',
    mediaTypes: ['text/markdown'],
    extensions: ['.md', '.markdown', '.mdx'],
    maxBytes,
    native,
    syntax,
    read: (text, rules) => yaml.read(headOf(text), rules) ?? {},
    write: (tree, rules) =>
      tree === null
        ? fail('invalid-value', ['Front matter cannot be null', 'use an empty map'])
        : `---\n${yaml.write(tree, rules)}---\n`,
    locate: (text, path, rules) => yaml.locate?.(headOf(text), path, rules),
    files: {
      configure: (more) => markdownFile({ ...choices, ...more }),
      keepRest: (next, old) => (bodyOf(next) ? next : next.replaceAll('\n', lineBreakOf(old)) + bodyOf(old)),
    },
    conversion: { ambiguity: conversion?.ambiguity },
  };
}
