import { decodeTree } from '../../../../core/format/documents.ts';
import { Typed } from '../../../../core/model/typed.ts';
import type { Rules } from '../../../../core/rules.ts';
import { describeType } from '../../schema/logical.ts';
import { INTEGERS, type Type } from '../../schema/types.ts';
import { misfit } from '../../wire/fault.ts';
import { isJsonText } from '../json-text.ts';
import { conversionOf } from '../logical/choose-conversion.ts';
import { lower, Pinned, Tagged, toTree } from '../lower.ts';
import { DatumReader } from '../read/read.ts';
import { describeFound } from './expected.ts';
import { kindOf } from './rank-branches.ts';
import type { Write } from './value-output.ts';

// A type takes more than it gives back: a `long` takes 5 and gives 5n. That suits a schema which the user chose. A
// stream that derives its own from its first records must refuse such a value in a later one.

/** Makes a type's writer refuse what would come back as another type, or under `exact` with another pin. */
export function refusingChanges(type: Type, write: Write, rules: Rules): Write {
  if (type.kind === 'union' || type.kind === 'record' || isJsonText(type)) return write;
  if (type.tag === undefined && (type.kind === 'string' || type.kind === 'boolean')) return write;
  const checked = 'items' in type ? write : checkingScalar(type, write, rules);
  const takesPins = type.kind === 'null' || 'items' in type;
  return rules.exact && takesPins ? checkingPin(type, checked, rules) : checked;
}

function refuse(type: Type, value: unknown): never {
  return misfit(`Under ${describeType(type)}, ${describeFound(value)} would come back changed`);
}

/** A scalar of another kind than the type's own is read back and compared. */
function checkingScalar(type: Type, write: Write, rules: Rules): Write {
  const tag = type.tag ?? conversionOf(type)?.tag;
  const holdsNumbers =
    tag === undefined
      ? type.kind === 'double'
      : tag === 'int' && (type.attributes[INTEGERS] ?? (rules.intIsNumber && 'number')) === 'number';
  let reader: DatumReader | undefined;
  return (output, value) => {
    const start = output.position;
    write(output, value);
    const isOwn =
      typeof value === 'number' ? holdsNumbers : tag === undefined ? !isPin(value) : kindOf(value, rules) === tag;
    if (isOwn || !output.refusesChanges || value === null) return;
    reader ??= new DatumReader(type, type, rules);
    const got = lower(reader.readAll(output.bytes.subarray(start, output.position)), rules);
    const wanted = lower(decodeTree(toTree(value, rules), rules), rules);
    if (tagOf(got) !== tagOf(wanted)) refuse(type, value);
  };
}

const isPin = (value: unknown): boolean => value instanceof Typed || value instanceof Tagged;
const tagOf = (lowered: unknown): string | undefined => (lowered instanceof Tagged ? lowered.tag : undefined);

/** A null, or a list or Map that is empty or holds one, comes back with the type's pin and no other. */
function checkingPin(type: Type, write: Write, rules: Rules): Write {
  return (output, value) => {
    write(output, value);
    if (!output.refusesChanges || (type.pin === undefined && !isPin(value))) return;
    const low = value instanceof Tagged ? value : lower(value, rules);
    if (low instanceof Pinned ? low.tag !== type.pin : type.pin !== undefined && showsNoTag(low)) refuse(type, value);
  };
}

function showsNoTag(lowered: unknown): boolean {
  const items = lowered instanceof Tagged ? (lowered.payload as unknown[][]).map((pair) => pair[1]) : lowered;
  return !Array.isArray(items) || !items.length || items.includes(null);
}
