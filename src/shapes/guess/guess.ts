import { quote } from '../../core/errors/describe.ts';
import { toObject } from '../../core/model/objects.ts';
import type { Definition } from '../patterns.ts';
import { withKey } from '../samples.ts';
import { type Spelling, withSpelling } from '../spellings/spelling.ts';
import { type Choice, choose, type Doubt, decimalsOf, type Setting } from './choose.ts';
import type { Field, Survey, Tally } from './survey.ts';

/** A path with single values, and the type that was chosen for it. */
export interface GuessedColumn extends Choice {
  readonly path: string;
  /** What to call it: its name in a row, and otherwise its path. */
  readonly name: string;
}

/** What a survey comes to. */
export interface Guess {
  readonly columns: readonly GuessedColumn[];
  readonly definition: Definition;
  /** The texts that are taken for missing values. */
  readonly markers: readonly string[];
  /** Whether some values have their types already, and so are not among the columns. */
  readonly hasTags: boolean;
  /** What the user should know. `spell` writes an option with a value, as the user would give it. */
  notices(spell: (option: keyof Spelling, value: string) => string): string[];
}

interface Leaf {
  readonly path: string;
  /** The last key of the path. */
  readonly key: string;
  /** In the order of their first sight. */
  readonly tallies: readonly Tally[];
}

const toLeaf = (path: string, key: string, field?: Field): Leaf => ({
  path: path || '.',
  key,
  tallies: [...(field?.tallies.values() ?? [])].sort((a, b) => a.order - b.order),
});

/** The paths that hold only single values. */
function* leavesOf(field: Field, path: string, key: string): Generator<Leaf> {
  const { keys, everyKey, items, tallies } = field;
  const isMap = keys ?? everyKey;
  if (!isMap && !items && tallies.size) yield toLeaf(path, key, field);
  // `[*]` and `*` each match both keys and items.
  if (isMap && items) return;
  if (items) yield* leavesOf(items, `${path}[*]`, key);
  if (everyKey) yield* leavesOf(everyKey, `${path && `${path}.`}*`, key);
  for (const [name, child] of keys ?? []) yield* leavesOf(child, withKey(path, name), name);
}

const markersOf = (tallies: readonly Tally[]): string[] => tallies.flatMap(({ look }) => look.marker ?? []);

/** Chooses the type of one path, and notes which markers that takes for missing values. */
function chooseAt({ key, tallies }: Leaf, setting: Setting): Choice & { markers: string[] } {
  if (tallies.some(({ look }) => look.kind === 'other' && !look.sizes)) return { markers: [] };
  const values = tallies.filter(({ look }) => look.marker === undefined);
  const choice = values.length ? choose(values, key, setting) : {};
  if (!choice.type)
    return { ...choice, ...(!values.some(({ look }) => look.isNative) && { type: 'string' }), markers: [] };
  // Among numbers, NaN is one of them.
  const isNan = ({ look }: Tally): boolean => look.marker !== undefined && !!look.sizes;
  const hasNan =
    tallies.some(isNan) &&
    (choice.type === 'number' || (choice.type === 'int' && values.every(({ look }) => !look.sizes?.includes('long'))));
  return hasNan
    ? { ...choice, type: 'number', markers: markersOf(tallies.filter((tally) => !isNan(tally))) }
    : { ...choice, markers: markersOf(tallies) };
}

function toNotice(
  { name, type }: GuessedColumn,
  { problem, remedy }: Doubt,
  spell: Parameters<Guess['notices']>[0],
): string {
  const outcome = type === 'string' ? 'stays text' : type ? 'has a doubtful value' : 'gets no type';
  const advice =
    remedy && `; ${remedy.lead} use ${remedy.values.map((value) => spell(remedy.option, value)).join(' or ')}`;
  return `${quote(name)} ${outcome}: ${problem}${advice ?? ''}`;
}

/** Chooses a type for each path of a survey. With `areRows`, its documents are the rows of a table. */
export function guessFrom(survey: Survey, areRows: boolean = survey.documents > 1): Guess {
  const { root, spelling: stated, hasTags } = survey;
  const headers = survey.tables.map((each) => each.header());
  const isTable = headers.length > 0;
  // A header has the columns in their order, and also those that no row has.
  const names = headers.flatMap(({ columns = [] }) => columns.filter(({ isPlain }) => isPlain).map(({ name }) => name));
  const leaves = isTable
    ? Array.from(new Set(names), (name) => toLeaf(withKey('[*]', name), name, root.keys?.get(name)))
    : [...leavesOf(root, '', '')];
  const certain = leaves.map(({ tallies }) => decimalsOf(tallies)).filter(({ length }) => length === 1);
  const setting = {
    stated,
    hasSemicolons: headers.some(({ cells }) => cells.delimiter === ';'),
    decimals: new Set(certain.flat()),
  };
  const isInRow = (path: string): boolean => areRows || isTable || /\[\*\][.[]|^\[\*\]/.test(path);
  const choices = leaves.map((leaf) => chooseAt(leaf, { ...setting, isRow: isInRow(leaf.path) }));
  const given = stated.missing ?? [];
  // An empty cell needs no marker.
  const markers = [
    ...new Set([...given, ...choices.flatMap((choice) => choice.markers).filter((marker) => marker || !isTable)]),
  ];

  const columns = leaves.map(({ path, key, tallies }, index): GuessedColumn => {
    const { markers: own, type, spelling, doubt } = choices[index] as (typeof choices)[number];
    const isRow = isInRow(path);
    // A setting that is 1 today may be 1.5 tomorrow, but a column has shown what it holds.
    const isSetting = !isRow && type === 'int' && tallies.every(({ look }) => !look.sizes?.includes('long'));
    // The next file may have a marker in any column. In text, `NA` may be Namibia, unless the column has nothing else.
    const isText =
      type === 'string' &&
      (tallies.length > markersOf(tallies).length ||
        !markersOf(tallies).some((marker) => marker && markers.includes(marker)));
    const usable = markers.filter((marker) => type !== 'number' || !/^nan$/i.test(marker) || given.includes(marker));
    const missing = isText ? given : isRow ? usable : [...new Set([...given, ...own])];
    return {
      path,
      name: [withKey('', key), withKey('[*]', key)].includes(path) ? key : path.replace(/^\[\*\]\./, ''),
      ...(type && { type: isSetting ? 'number' : type }),
      spelling: { ...spelling, missing },
      doubt,
    };
  });

  function notices(spell: Parameters<Guess['notices']>[0]): string[] {
    const kept = markers.flatMap((marker) => {
      const names = columns
        .filter(
          ({ type, spelling }, at) =>
            type === 'string' &&
            !spelling?.missing?.includes(marker) &&
            markersOf((leaves[at] as Leaf).tallies).includes(marker),
        )
        .map(({ name }) => quote(name));
      const forAll = `use ${spell('missing', marker)} for every column`;
      const forOne = `the type ${JSON.stringify(withSpelling('string', { missing: [marker] }))} in a saved shape for one`;
      const advice = `if it stands for a missing value there too, ${forAll}, or ${forOne}`;
      return marker && names.length
        ? `${quote(marker)} stays text among the text of ${names.join(', ')}; ${advice}`
        : [];
    });
    return [...columns.flatMap((column) => (column.doubt ? toNotice(column, column.doubt, spell) : [])), ...kept];
  }

  const entries = columns.flatMap(({ path, type, spelling = {} }) =>
    type ? [[path, withSpelling(type, spelling)] as const] : [],
  );
  return {
    columns,
    definition: toObject(entries),
    markers,
    hasTags: hasTags || headers.some(({ columns }) => columns?.some(({ isPlain }) => !isPlain)),
    notices,
  };
}
