import { clip, formatPath, quote } from '../../../core/errors/describe.ts';
import { describeType, digitsOf } from './logical.ts';
import {
  boxed,
  type Field,
  isNumberTag,
  namespaceOf,
  type RecordType,
  shortName,
  type Type,
  type UnionType,
} from './types.ts';

const NUMBERS = ['int', 'long', 'float', 'double'];

const logicalOf = (type: Type): string | undefined => type.logical ?? type.replaced;

function promotes(writer: Type, reader: Type): boolean {
  const [from, to] = [NUMBERS.indexOf(writer.kind), NUMBERS.indexOf(reader.kind)];
  if (from >= 0) return to > from;
  const isText = (type: Type): boolean => type.kind === 'string' || type.kind === 'bytes';
  return isText(writer) && isText(reader) && reader.tag === undefined && !logicalOf(reader);
}

/** Whether both types give the bytes one meaning. Java skips this check, and reads milliseconds as microseconds. */
function meansTheSame(writer: Type, reader: Type): boolean {
  const isNumber = (type: Type): boolean => NUMBERS.includes(type.kind) && isNumberTag(type.tag ?? 'int');
  if (writer.tag !== reader.tag && !(isNumber(writer) && isNumber(reader))) return false;
  if (!boxed(writer) !== !boxed(reader)) return false;
  const logical = logicalOf(writer);
  if (!logical || !logicalOf(reader)) return true;
  const [from, to] = [digitsOf(writer.attributes), digitsOf(reader.attributes)];
  const sameDigits = from.precision === to.precision && from.scale === to.scale;
  return logical === logicalOf(reader) && (sameDigits || logical !== 'decimal');
}

/** Whether a reader's type matches a writer's, without looking at fields or items. Neither is a union. */
function matches(writer: Type, reader: Type): boolean {
  if (!meansTheSame(writer, reader)) return false;
  if (writer.kind !== reader.kind) return promotes(writer, reader);
  if (writer.kind === 'fixed' && reader.kind === 'fixed' && writer.size !== reader.size) return false;
  if (!('name' in writer && 'name' in reader)) return true;
  if (writer.attributes.name == null || reader.attributes.name == null) return true;
  return [reader.name, ...reader.aliases].some((name) => shortName(name) === shortName(writer.name));
}

/** An alias without a dot takes the namespace of its type. */
function fullAliases({ name, aliases }: Type & { name: string; aliases: readonly string[] }): string[] {
  const namespace = namespaceOf(name);
  return aliases.map((alias) =>
    alias.includes('.') || !namespace ? alias.replace(/^\./, '') : `${namespace}.${alias}`,
  );
}

/**
 * The reader's type, or the branch of it, that takes a writer's type. Like Java, it prefers the closest branch. That
 * may lie in a box, where the reader's union has gained a second `long` or `string`.
 */
export function counterpart(writer: Exclude<Type, UnionType>, reader: Type): Type | undefined {
  const branches = reader.kind === 'union' ? reader.branches : [reader];
  const inBoxes = branches.flatMap((type) => (type.tag === undefined && boxed(type)) || []);
  const fitting = [...branches, ...inBoxes].filter((type) => matches(writer, type));
  const alike = fitting.filter((type) => type.kind === writer.kind);
  return (
    alike.find((type) => 'name' in type && 'name' in writer && type.name === writer.name) ??
    alike.find((type) => 'name' in type && 'name' in writer && fullAliases(type).includes(writer.name)) ??
    alike.find((type) => logicalOf(type) === logicalOf(writer) && type.tag === writer.tag) ??
    alike[0] ??
    fitting[0]
  );
}

/** Says that a reader's type has no counterpart for a writer's. */
export function cannotRead(writer: Type, reader: Type): string {
  const size = (type: Type): string => (type.kind === 'fixed' ? ` of ${type.size} bytes` : '');
  return `the writer's ${describeType(writer)}${size(writer)} cannot be read as ${describeType(reader)}${size(reader)}`;
}

/** Says that a reader's field has no source. */
export const NO_DEFAULT = "the writer lacks this field, and the reader's has no default";

/**
 * The writer's field for each of the reader's that has one: by the reader's aliases, which rename the writer's fields
 * first as in Java; else by key; else by name.
 */
export function pairFields(writer: RecordType, reader: RecordType): Map<Field, Field> {
  const pairs = new Map<Field, Field>();
  const taken = new Set<Field>();
  const pair = (part: 'key' | 'name', names: (field: Field) => readonly string[]): void => {
    const sources = new Map(writer.fields.map((field) => [field[part], field]));
    for (const field of reader.fields) {
      const source = names(field)
        .map((name) => sources.get(name))
        .find((found) => found && !taken.has(found));
      if (!source || pairs.has(field)) continue;
      pairs.set(field, source);
      taken.add(source);
    }
  };
  const renamed = new Set(reader.fields.flatMap((field) => field.aliases));
  const namesakes = new Map(writer.fields.map((field) => [field.name, field]));
  pair('name', ({ name, aliases }) => {
    const namesake = namesakes.get(name);
    if (!namesake) return aliases;
    // The writer's field of the same name wins over an alias, unless another field's alias takes it (as when two fields
    // swap names) and the writer's schema does not have that alias yet.
    return renamed.has(name) && !aliases.includes(name) && !sharesAny(aliases, namesake.aliases) ? aliases : [];
  });
  pair('key', (field) => [field.key]);
  pair('name', (field) => [field.name]);
  pair('name', (field) => field.aliases);
  return pairs;
}

function sharesAny(some: readonly string[], others: readonly string[]): boolean {
  const known = new Set(others);
  return some.some((name) => known.has(name));
}

/** Why a reader cannot read some of what a writer writes. */
interface Conflict {
  /** The place and the cause. */
  readonly reason: string;
  /** Whether every value has the conflict. Otherwise it lies in a branch, a symbol or the items of a list or map. */
  readonly certain: boolean;
}

/** Every way in which a reader's schema fails to read a writer's. */
export function findConflicts(writerRoot: Type, readerRoot: Type): Conflict[] {
  const conflicts: Conflict[] = [];
  const seen = new Map<Type, Set<Type>>();

  function visit(writer: Type, target: Type, path: string[], certain: boolean): void {
    const add = (text: string, always = certain, at = path): void => {
      conflicts.push({ reason: `At ${formatPath(at).replaceAll('["*"]', '[*]')}, ${text}`, certain: always });
    };
    if (writer.kind === 'union') {
      for (const branch of writer.branches) visit(branch, target, path, false);
      return;
    }
    const reader = counterpart(writer, target);
    if (!reader) add(cannotRead(writer, target));
    else if ('items' in writer && 'items' in reader) visit(writer.items, reader.items, [...path, '*'], false);
    else if (writer.kind === 'enum' && reader.kind === 'enum' && reader.fallback === undefined) {
      const lacking = writer.symbols.filter((symbol) => !reader.indexes.has(symbol));
      if (lacking.length) add(lacksSymbols(reader.name, lacking), false);
    } else if (writer.kind === 'record' && reader.kind === 'record' && !seen.get(writer)?.has(reader)) {
      seen.set(writer, (seen.get(writer) ?? new Set<Type>()).add(reader));
      const pairs = pairFields(writer, reader);
      for (const field of reader.fields) {
        const source = pairs.get(field);
        const at = reader.isBox ? path : [...path, field.key];
        if (source) visit(field.optional ? source.presentType : source.type, field.type, at, certain);
        else if (!field.hasDefault) add(NO_DEFAULT, certain, at);
      }
    }
  }

  visit(writerRoot, readerRoot, [], true);
  return conflicts;
}

/** Says that a reader's enum does not know some symbols. */
export function lacksSymbols(name: string, symbols: readonly string[]): string {
  const list = symbols.slice(0, 8).map(quote).join(', ') + (symbols.length > 8 ? ' and more' : '');
  return `the reader's enum ${clip(name)} lacks ${list}, and has no default`;
}
