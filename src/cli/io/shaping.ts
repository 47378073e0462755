import { allAdapters } from '../../../adapters/all.ts';
import type { BuiltinFormat } from '../../builtin-format.ts';
import { quote } from '../../core/errors/describe.ts';
import { toObject } from '../../core/model/objects.ts';
import type { Shape } from '../../core/options.ts';
import { type ShapeOption, type Shaper, validationOf } from '../../core/shaper.ts';
import type { Definition } from '../../shapes/patterns.ts';
import { declarationOf } from '../../shapes/schema/read.ts';
import { shapeOfDeclaration } from '../../shapes/schema/shape-from.ts';
import { type Declaration, optionsOf } from '../../shapes/schema/types.ts';
import { shapeWith } from '../../shapes/shape.ts';
import { createSpeltShaper } from '../../shapes/spellings/shaper.ts';
import { bareTypes, joinSpellings, spellingIn, withSpelling } from '../../shapes/spellings/spelling.ts';
import { UnmatchedPaths } from '../../shapes/unmatched.ts';
import { SPELLING_FLAGS, spellingOf } from '../arguments/table-flags.ts';
import type { Context, Shaping } from '../context.ts';
import type { Input } from './input.ts';

const LIST = /^\.?\[\*?\]\.?/;

/** A path from an item of a list, whether it was written for the item or for the list: `id` for `[*].id`. */
export const itemPath = (path: string): string => path.replace(LIST, '') || '.';
/** The same path from the list. One that names an index starts there already. */
export const listPath = (path: string): string =>
  /^\.?\[(?:\*|\d*)\]/.test(path)
    ? path
    : `[*]${path.replace(/^\.?(?=(.?))/s, (_, next) => (next && next !== '[' ? '.' : ''))}`;

/** A definition with each of its paths changed. */
export const mapPaths = (definition: Definition, change: (path: string) => string): Definition =>
  toObject(Object.entries(definition).map(([path, type]) => [change(path), type]));

/** Adds what flags such as `--missing` say to each type. */
function withFlagSpellings(definition: Definition, { flags }: Context): Definition {
  if (!SPELLING_FLAGS.some((flag) => flag in flags)) return definition;
  const types = bareTypes(definition);
  const join = (path: string, entry: string): string =>
    withSpelling(types[path] as string, joinSpellings(spellingOf(flags), spellingIn(entry)));
  return toObject(Object.entries(definition).map(([path, entry]) => [path, join(path, entry)]));
}

/**
 * The flags, with `--utc` if a warehouse is to get times that have a `dateFormat`. Such a shape asks for their instants
 * and not for their text, so the column is a timestamp whichever offsets a file has.
 */
function withUtc(definition: Definition, { flags, notice }: Context): Context['flags'] {
  if (flags.profile !== 'warehouse' || flags.utc) return flags;
  const types = bareTypes(definition);
  const paths = Object.entries(definition).filter(
    ([path, entry]) => types[path] === 'time.Time' && spellingIn(entry)?.dateFormat,
  );
  if (!paths.length) return flags;
  const names = paths.map(([path]) => quote(itemPath(path))).join(', ');
  notice('utc', `a timestamp has no offset, so the times of ${names} are stored as the same instants in UTC`);
  return { ...flags, utc: true };
}

/** A shaper that reads each tree with the shaper that `choose` gives for it. It is `usual` for all else. */
function readingWith(usual: Shaper, choose: (...args: Parameters<Shaper['read']>) => Shaper): Shaper {
  const decode: Shaper['decode'] = (tree, rules, format, data) =>
    choose(tree, rules, format).decode(tree, rules, format, data);
  return {
    ...usual,
    decode,
    read: (...args) => choose(...args).read(...args),
    bind: (format: BuiltinFormat, rules) =>
      format.shapes?.isTyped
        ? {}
        : { ...usual.bind(format, rules), decode: (data) => decode(format.read(data, rules), rules, format, data) },
  };
}

/**
 * The context with a shape. Under `--split`, the shape may be one of the list or of an item. With `source`, which
 * names where it is from, each path that matches nothing is reported in the end.
 */
export function withShape(given: Definition, context: Context, source?: string): Context {
  const { split } = context.flags;
  // This checks the definition, before anything else takes it apart.
  shapeWith(given);
  const definition = withFlagSpellings(given, context);
  const ofItem = split ? mapPaths(definition, itemPath) : definition;
  const paths = source === undefined ? [] : Object.keys(given);
  const unmatched = {
    documents: new UnmatchedPaths(paths, (path) => [path]),
    rows: new UnmatchedPaths(paths, (path) => [itemPath(path), listPath(path)]),
  };

  const shapeFor = (isList: boolean): Shape =>
    shapeWith(ofItem, {
      pins: true,
      sawTag() {
        shaping.sawTag = true;
      },
      create(_, own, extras) {
        const item = createSpeltShaper(ofItem, own, extras);
        const list = isList ? createSpeltShaper(mapPaths(definition, listPath), own, extras) : item;
        const shaper = readingWith(item, (tree, { keys }, format) => {
          (split || format?.rows ? unmatched.rows : unmatched.documents).see(tree, keys);
          return Array.isArray(tree) && !format?.rows ? list : item;
        });
        // A table asks for the type of each column, even of one that has only empty cells.
        const typeAt: Shaper['typeAt'] = (path) => {
          const [index, name] = path;
          if (path.length === 2 && index === 0 && shaping.readsTable)
            unmatched.rows.see({ [name as string]: null }, own.keys);
          return item.typeAt(path);
        };
        return { ...shaper, typeAt };
      },
    });

  const shape = shapeFor(false);
  const shaping: Shaping = {
    sawTag: false,
    readsTable: false,
    ofList: split ? shapeFor(true) : shape,
    report() {
      const lists = [unmatched.rows, unmatched.documents].filter(({ hasSeen }) => hasSeen).map((each) => each.list());
      for (const { path, near } of lists[0] ?? []) {
        if (!lists.every((list) => list.some((each) => each.path === path))) continue;
        const hint =
          near === undefined ? '' : `; did you mean ${quote(split || shaping.readsTable ? itemPath(near) : near)}?`;
        context.notice(`unmatched ${path}`, `${source}: the path ${quote(path)} matches nothing${hint}`);
      }
    },
  };
  return { ...context, flags: withUtc(given, context), options: { ...context.options, shape }, shaping };
}

function listOf(item: Declaration): Declaration {
  const type = { kind: 'list', items: [], rest: item } as const;
  const notes = { default: undefined, description: undefined, annotations: undefined };
  return { type, outline: { type }, isOptional: false, isNullable: false, isLenient: false, ...notes };
}

/** The context with a shape that was made from a schema. Under `--split`, that may describe the list or an item. */
export function withSchemaShape(given: Shape, context: Context): Context {
  const declaration = declarationOf(given) as Declaration;
  const sawTag = (): void => {
    shaping.sawTag = true;
  };
  // These have no validator, since most commands read a part of a document, or one that is yet to be completed.
  const shapeOf = (each: Declaration) =>
    shapeOfDeclaration(each, allAdapters, { pins: true, sawTag }) as Shape & ShapeOption;
  const [type, other] = context.flags.split ? optionsOf(declaration.type) : [];
  const ofItem = (type?.kind === 'list' && !other && type.rest) || declaration;
  const shape = shapeOf(ofItem);
  const list = type && shapeOf(ofItem === declaration ? listOf(ofItem) : declaration);
  const shaperFor: ShapeOption['shaperFor'] = (own) => {
    const [item, whole] = [shape.shaperFor(own), (list ?? shape).shaperFor(own)];
    return readingWith(item, (tree, _, format) => (Array.isArray(tree) && !format?.rows ? whole : item));
  };
  const ofList = list ? { toJSON: () => shape.toJSON(), declaration: ofItem, shaperFor } : shape;
  const shaping: Shaping = { sawTag: false, readsTable: false, ofList, validated: validationOf(given) && given };
  return { ...context, options: { ...context.options, shape }, shaping };
}

/**
 * Gives a table's cells the types of the schema that they are written with, in which an empty one is `null`. A guess
 * then tells only their spellings.
 */
export function typeCells(input: Input, types: Definition, context: Context): void {
  const { guess, shaping } = context;
  if (!input.kind.format.rows || (shaping && !guess)) return;
  const spellings = new Map(guess?.columns.map(({ path, spelling }) => [itemPath(path), spelling]));
  const entries = Object.entries(types).map(
    ([path, type]) => [path, withSpelling(type, joinSpellings({ missing: [''] }, spellings.get(path)))] as const,
  );
  input.file = input.file.with({ shape: withShape(toObject(entries), context).options.shape });
}
