import { formatPath, printable, spellScalar } from '../../../core/errors/describe.ts';
import { fail } from '../../../core/errors/error.ts';
import { tagOf } from '../../../shapes/schema/tags.ts';
import { attempt } from '../../task.ts';
import { defaultOf, nest } from '../layers/typing.ts';
import { publicDefaultOf } from '../secrets/secret-values.ts';
import type { Setting } from '../setting.ts';
import type { Setup } from '../setup.ts';

/** What the example has for one setting or section. */
interface Block {
  readonly comments: readonly string[];
  readonly lines: readonly string[];
  /** Whether it starts with a header of TOML, and so must follow its table's plain keys. */
  readonly isTable: boolean;
}

/** Stands for a value, so that the format writes the key of a setting that has none. */
const PLACEHOLDER = 987_654_321;

const commentedOut = (line: string): string => (/^\s*(?:#|$)/.test(line) ? line : line.replace(/^ */, '$&# '));

const descriptionOf = ({ description }: Setting): string[] =>
  description?.replaceAll('\t', ' ').split(/\r\n?|\n/) ?? [];

/** The text of a file with every setting. One that has no default to show is commented out. */
export function exampleOf(setup: Setup): string {
  const { name } = setup.last.format;
  if (name !== 'yaml' && name !== 'toml')
    fail('invalid-option', [`An example cannot be in ${name}`, 'use yaml or toml']);
  const lines = linesOf(setup.root, setup);
  return lines.length ? `${lines.join('\n')}\n` : '';
}

/** The settings of a section, with an empty line between each two. */
function linesOf(section: Setting, setup: Setup): string[] {
  const blocks = Array.from(section.fields.values(), (setting) => blockOf(setting, setup));
  return blocks
    .sort((a, b) => Number(a.isTable) - Number(b.isTable))
    .flatMap(({ comments, lines }, index) => {
      const margin = /^ */.exec(lines[0] as string)?.[0];
      return [
        ...(index ? [''] : []),
        ...comments.map((comment) => `${margin}# ${printable(comment)}`.trimEnd()),
        ...lines,
      ];
    });
}

function blockOf(setting: Setting, setup: Setup): Block {
  const { last, plain } = setup;
  const { path } = setting;
  const isToml = last.format.name === 'toml';
  const description = descriptionOf(setting);
  const written = (value: unknown, { codec } = plain): string[] =>
    (codec.encode(nest(path, value)) as string).trimEnd().split('\n');
  const bare = written(PLACEHOLDER);
  /** The lines of an entry, without those of the sections around it. */
  const entry = (lines: string[]): string[] =>
    lines.slice(lines.findIndex((line, at) => line !== bare[at] || at === bare.length - 1));
  const key = (bare.at(-1) as string).replace(/ \d+$/, '');

  if (setting.isSection && setting.types.length < 2 && !setting.isRepeated) {
    const header = isToml ? (written({ key: PLACEHOLDER }).at(-2) as string) : key;
    const lines = [header, ...linesOf(setting, setup)];
    // An optional section would be switched on by the defaults in it.
    const isOff = !setting.default && setting.declarations.some(({ isOptional }) => isOptional);
    return { comments: description, lines: isOff ? lines.map(commentedOut) : lines, isTable: isToml };
  }
  // TOML has no null, and a default such as the present time differs at each start.
  const lineUp = (): string[] | undefined => attempt(() => entry(written(defaultOf(setting, path, setup), last)));
  const isShown = publicDefaultOf(setting, setup) && !setup.secrets.isMasked(path);
  const lines = isShown ? lineUp() : undefined;
  const isSteady = lines && String(lines) === String(lineUp());
  const facts = factsOf(setting, !isSteady, setup);
  const comments = [...description, ...(facts ? [facts] : []), ...innerComments(setting, setup)];
  return isSteady
    ? { comments, lines, isTable: isToml && /^\[/.test(lines[0] as string) }
    : { comments, lines: [commentedOut(key)], isTable: false };
}

/** A comment for each named setting inside a list, a record or a union, since the default may show none of them. */
function innerComments(outer: Setting, setup: Setup): string[] {
  if (outer.isRepeated) return [];
  const inside = [...outer.fields.values(), outer.rest, outer.isList ? outer.child(0) : undefined];
  return inside.flatMap((setting) => {
    if (!setting?.declarations.length) return [];
    const name = formatPath(setting.path).replaceAll('[0]', '[*]').replaceAll('["*"]', '.*');
    const isNamed = outer.fields.get(setting.path.at(-1) as string) === setting && !setting.isSection;
    const text = [...descriptionOf(setting), ...(isNamed ? [typeOf(setting, setup)] : [])].join(' ').trim();
    return [...(text || isNamed ? [`${name}: ${text}`] : []), ...innerComments(setting, setup)];
  });
}

/** The values or types that the schema allows. */
function choicesOf({ types }: Setting, { rules }: Setup): string[] {
  return types.flatMap((type) =>
    type.kind === 'scalar' && type.values
      ? type.values.map(spellScalar)
      : (tagOf(type, rules) ?? type.kind.replace('object', 'map')),
  );
}

function typeOf(setting: Setting, setup: Setup): string {
  const choices = choicesOf(setting, setup);
  const type = setup.shaper.typeAt(setting.path) ?? choices[0];
  return choices.length > 1 ? `One of ${choices.join(', ')}.` : type ? `Type: ${type}.` : '';
}

/** What a value does not show: whether it must be given, what it may be, and its variable. */
function factsOf(setting: Setting, needsType: boolean, setup: Setup): string {
  const { path, declarations } = setting;
  const isListed = setup.secrets.isListed(path);
  const isRequired =
    setup.required.some((each) => setup.root.at(each) === setting) ||
    (!setting.default && declarations.length > 0 && declarations.every(({ isOptional }) => !isOptional));
  const kind = (needsType || choicesOf(setting, setup).length > 1) && typeOf(setting, setup);
  const name = setup.names.nameOf(path);
  const variable = name && (isListed ? `Variable: ${name} or ${name}_FILE` : `Variable: ${name}`);
  return [isRequired && 'Required.', isListed && 'Secret.', !isListed && kind, variable].filter(Boolean).join(' ');
}
