import type { DescField, DescMessage } from '@bufbuild/protobuf';
import { describe, quote } from '../../../core/errors/describe.ts';
import { fail } from '../../../core/errors/error.ts';
import { limitError } from '../../../core/limits/limits.ts';
import { isObject, isPlainArray, isPlainObject, toObject } from '../../../core/model/objects.ts';
import { keptEntries, type Rules } from '../../../core/rules.ts';
import { tagOf, WireType, WireWriter } from '../wire.ts';
import { fieldsOf, isGroup, isImplicit, isLongAsString, isRequired, wellKnown, withFieldPath } from './fields.ts';
import { entriesOf, fieldValues, unknownFields, unpinned } from './input.ts';
import { keyScalarOf, refuseValue, type Scalar, scalarOf } from './scalars.ts';
import { writeSchemaless } from './schemaless.ts';
import { fromDuration, fromTime } from './times.ts';

/** The options of `protobuf` that writing acts on. */
export interface WriteOptions {
  readonly messages?: boolean | undefined;
  readonly roundFloats?: boolean | undefined;
}

const DIGITS = /^(0|-?[1-9]\d{0,19})$/;

/**
 * Writes a plain object or a generated message. The package's own writer would not do: it drops a misspelt key, takes
 * a number for a string, and rounds a float.
 */
export class MessageWriter {
  readonly #output: WireWriter;
  readonly #rules: Rules;
  readonly #options: WriteOptions;
  readonly #path: (string | number)[] = [];
  /** The objects that the walk is inside. */
  readonly #open: object[] = [];

  constructor(rules: Rules, options: WriteOptions) {
    this.#output = new WireWriter(rules.limits);
    this.#rules = rules;
    this.#options = options;
  }

  root(schema: DescMessage, value: unknown): Uint8Array<ArrayBuffer> {
    withFieldPath(() => this.#message(schema, value), this.#path);
    return this.#output.finish();
  }

  #message(schema: DescMessage, given: unknown): void {
    const value = unpinned(given);
    const isGenerated = isObject(value) && (value as { $typeName?: unknown }).$typeName === schema.typeName;
    const known = isGenerated ? undefined : wellKnown(schema);
    if (known === 'Timestamp') this.#fields(schema, fromTime(value));
    else if (known === 'Duration') this.#fields(schema, fromDuration(value));
    else if (known === 'Wrapper') this.#fields(schema, { value: value ?? refuseValue(`a ${schema.typeName}`, value) });
    else if (known) writeSchemaless(this.#output, known, given, this.#rules, !!this.#options.messages);
    else {
      if (!isGenerated && !isPlainObject(value)) refuseValue(`a map for ${schema.typeName}`, value);
      const { limits } = this.#rules;
      if (this.#open.includes(value as object)) fail('cycle', 'A message cannot hold itself');
      if (this.#path.length >= limits.maxDepth) throw limitError('Nesting', 'maxDepth', limits);
      this.#open.push(value as object);
      this.#fields(schema, this.#rules.omit ? toObject(keptEntries(value as object, this.#rules)) : (value as object));
      this.#open.pop();
    }
  }

  #fields(schema: DescMessage, message: object): void {
    const values = fieldValues(schema, message);
    for (const field of fieldsOf(schema).values()) {
      const value = values.get(field);
      this.#path.push(field.localName);
      if (value !== undefined) this.#field(field, value);
      else if (isRequired(field)) fail('schema-mismatch', 'A required field is missing');
      this.#path.pop();
    }
    for (const { no, wireType, data } of unknownFields(schema, message)) {
      this.#output.varint(tagOf(no, wireType));
      this.#output.raw(data);
    }
  }

  #field(field: DescField, value: unknown): void {
    if (field.fieldKind === 'list') this.#list(field, unpinned(value));
    else if (field.fieldKind === 'map') this.#map(field, unpinned(value));
    else if (field.message) this.#nested(field.number, field, value);
    else {
      const scalar = scalarOf(field);
      const fitted = this.#fit(field, value);
      const isZero = isObject(fitted) ? !(fitted as Uint8Array).length : Object.is(fitted, scalar.zero());
      if (!isZero || !isImplicit(field)) this.#scalar(field.number, scalar, fitted);
    }
  }

  #list(field: DescField & { fieldKind: 'list' }, list: unknown): void {
    const output = this.#output;
    if (!isPlainArray(list)) refuseValue('a list', list);
    const isPacked = field.packed && !field.message && scalarOf(field).wireType !== WireType.Len && list.length > 0;
    if (isPacked) output.varint(tagOf(field.number, WireType.Len));
    const start = isPacked ? output.open() : 0;
    for (let index = 0; index < list.length; index++) {
      this.#path.push(index);
      if (isPacked) scalarOf(field).write(output, this.#fit(field, list[index]) as never);
      else this.#item(field.number, field, list[index]);
      this.#path.pop();
    }
    if (isPacked) output.close(start);
  }

  #map(field: DescField & { fieldKind: 'map' }, map: unknown): void {
    const output = this.#output;
    const scalar = keyScalarOf(field);
    for (const [key, value] of entriesOf(map, this.#rules.sortKeys)) {
      this.#path.push(key);
      output.varint(tagOf(field.number, WireType.Len));
      const start = output.open();
      const isBool = scalar.name === 'bool';
      if (scalar.name !== 'string' && !(isBool ? /^(true|false)$/ : DIGITS).test(key)) {
        fail('schema-mismatch', `The key ${quote(key)} is no ${scalar.name}`);
      }
      this.#scalar(1, scalar, scalar.name === 'string' ? key : isBool ? key === 'true' : scalar.fit(BigInt(key)));
      this.#item(2, field, value);
      output.close(start);
      this.#path.pop();
    }
  }

  #item(number: number, field: DescField, value: unknown): void {
    if (field.message) this.#nested(number, field, value);
    else this.#scalar(number, scalarOf(field), this.#fit(field, value));
  }

  #nested(number: number, field: DescField, value: unknown): void {
    const output = this.#output;
    output.varint(tagOf(number, isGroup(field) ? WireType.StartGroup : WireType.Len));
    const start = isGroup(field) ? 0 : output.open();
    this.#message(field.message as DescMessage, value);
    if (isGroup(field)) output.varint(tagOf(number, WireType.EndGroup));
    else output.close(start);
  }

  #scalar(number: number, scalar: Scalar, fitted: unknown): void {
    this.#output.varint(tagOf(number, scalar.wireType));
    scalar.write(this.#output, fitted as never);
  }

  #fit(field: DescField, given: unknown): unknown {
    const value = unpinned(given);
    if (typeof value === 'string' && isLongAsString(field) && DIGITS.test(value))
      return scalarOf(field).fit(BigInt(value));
    const { enum: type } = field;
    if (type && typeof value === 'string') {
      fail('schema-mismatch', `Expected a number of the enum ${type.typeName}, found ${describe(value)}`);
    }
    return scalarOf(field).fit(value, this.#options.roundFloats);
  }
}
