import type { DescField, DescMessage } from '@bufbuild/protobuf';
import { describe, quote } from '../../../core/errors/describe.ts';
import { fail } from '../../../core/errors/error.ts';
import { isPlainObject, kindOf } from '../../../core/model/objects.ts';
import { byKey, Typed } from '../../../core/model/typed.ts';
import { tagOf, WireReader } from '../wire.ts';
import { fieldsOf, type UnknownField } from './fields.ts';
import { refuseValue } from './scalars.ts';

// The forms in which a message's contents may be given.

/** The pins that a field's own type overrides. The empty tag is that of a pin that asks for no tag. */
const NUMBER_PIN = /^(u?int(8|16|32|64)?|float(32|64)|\*big\.Int|any|)$/;

/** A value without its pin, which `tmc` and `exact` put on numbers. */
export function unpinned(value: unknown): unknown {
  return value instanceof Typed && NUMBER_PIN.test(value.tag) ? unpinned(value.value) : value;
}

/** The value for each field. A oneof's member stands under its own name, or as `{ case, value }` under the oneof's. */
export function fieldValues(schema: DescMessage, message: object): Map<DescField, unknown> {
  const values = new Map<DescField, unknown>();
  function set(field: DescField, value: unknown, key: string): void {
    const other = field.oneof?.fields.find((member) => values.has(member));
    if (other) {
      const reason = `Only one of ${other.localName} and ${field.localName} may be set, since they share a oneof`;
      fail('schema-mismatch', reason, { path: [key] });
    }
    values.set(field, value);
  }
  for (const [key, value] of Object.entries(message)) {
    if (value === undefined || key === '$unknown' || (key === '$typeName' && value === schema.typeName)) continue;
    const oneof = schema.oneofs.find(({ localName }) => localName === key);
    const choice = oneof && isPlainObject(value) && 'case' in value ? value : undefined;
    if (choice && choice.case === undefined && choice.value === undefined) continue;
    const name = choice ? String(choice.case) : key;
    const field = Object.hasOwn(schema.field, name) ? schema.field[name] : undefined;
    if (!field || (choice && field.oneof !== oneof)) refuseKey(schema, name, key, value);
    set(field, choice ? choice.value : value, key);
  }
  return values;
}

function refuseKey(schema: DescMessage, name: string, key: string, value: unknown): never {
  if (key === '$typeName') fail('schema-mismatch', `Expected a ${schema.typeName}, found a ${describe(value)}`);
  const loose = (text: string): string => text.replaceAll('_', '').toLowerCase();
  const near = schema.fields.find(({ localName }) => localName !== name && loose(localName) === loose(name));
  const advice = near ? `spell it ${near.localName}` : 'remove it, or add it to the schema';
  return fail('schema-mismatch', [`${schema.typeName} has no field ${quote(name)}`, advice], { path: [key] });
}

/** The entries for a map field. */
export function entriesOf(map: unknown, sorts: boolean): [string, unknown][] {
  const entries = isPlainObject(map) ? Object.entries(map) : refuseValue('a plain object for a map', map);
  return sorts ? entries.sort(byKey) : entries;
}

/** The fields under `$unknown`, each of which must read back as one such field. */
export function unknownFields(schema: DescMessage, message: object): UnknownField[] {
  const { $unknown = [] } = message as { $unknown?: unknown };
  function isWellFormed(field: UnknownField | undefined): boolean {
    const { no = 0, wireType = -1, data } = field ?? {};
    const known = fieldsOf(schema).get(no);
    if (!Number.isInteger(no) || no < 1 || no >= 2 ** 29 || (known && !known.enum)) return false;
    if (![0, 1, 2, 3, 5].includes(wireType) || kindOf(data) !== 'Uint8Array') return false;
    const input = new WireReader(data as Uint8Array);
    try {
      input.skipValue(tagOf(no, wireType), input.remaining);
      return !input.remaining;
    } catch {
      return false;
    }
  }
  if (Array.isArray($unknown) && Array.from($unknown).every(isWellFormed)) return $unknown;
  return fail('schema-mismatch', 'Expected the unknown fields as reading gave them', { path: ['$unknown'] });
}
