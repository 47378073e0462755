import type { DescField, DescMessage } from '@bufbuild/protobuf';
import { narrow } from '../../../bytes/io/bigint.ts';
import { Trail, withPath } from '../../../bytes/tree/trail.ts';
import type { Reason } from '../../../core/errors/error.ts';
import { decodeTree } from '../../../core/format/documents.ts';
import { CONTAINER, INSTANCE } from '../../../core/limits/budget.ts';
import { limitError } from '../../../core/limits/limits.ts';
import { setOwn } from '../../../core/model/objects.ts';
import type { Node } from '../../../core/model/tree.ts';
import type { Rules } from '../../../core/rules.ts';
import { StructReader } from '../struct.ts';
import { WireReader, WireType } from '../wire.ts';
import {
  fieldsOf,
  isGroup,
  isImplicit,
  isLongAsString,
  isRequired,
  type UnknownField,
  wellKnown,
  withFieldPath,
} from './fields.ts';
import { keyScalarOf, type Scalar, scalarOf } from './scalars.ts';
import { type Seconds, toDuration, toTime } from './times.ts';

/** Where a message's bytes are. One that occurs several times is read as if they were joined. */
type Spans = [start: number, end: number][];
type Fields = Record<string, unknown>;

/** What each field of a message costs the budget, even an absent one that takes its default. */
const FIELD = 24;

/** The most that one byte of this schema's messages can cost the budget, apart from deeply nested groups. */
export function costPerByte(schema: DescMessage): number {
  const reached = new Set([schema]);
  let widest = 0;
  for (const { fields } of reached) {
    widest = Math.max(widest, fields.length);
    for (const { message } of fields) if (message) reached.add(message);
  }
  return INSTANCE + (widest * (FIELD + INSTANCE)) / 2;
}

/** Reads a message as a plain object. With `onlyChecks` it interprets no well-known type, and its result is of no use. */
export class MessageReader {
  readonly #input: WireReader;
  readonly #rules: Rules;
  readonly #onlyChecks: boolean;
  readonly #path: (string | number)[] = [];

  constructor(data: Uint8Array, rules: Rules, onlyChecks = false) {
    this.#input = new WireReader(data);
    this.#rules = rules;
    this.#onlyChecks = onlyChecks;
  }

  root(schema: DescMessage): unknown {
    return withFieldPath(() => this.#message(schema, [[0, this.#input.bytes.length]]), this.#path, this.#input);
  }

  #message(schema: DescMessage, spans: Spans): unknown {
    const input = this.#input;
    const { budget, limits } = this.#rules;
    const resume = input.position;
    const known = this.#onlyChecks ? undefined : wellKnown(schema);
    if (!known && this.#path.length >= limits.maxDepth) throw limitError('Nesting', 'maxDepth', limits);
    budget.spend(CONTAINER + schema.fields.length * FIELD);
    let value: unknown;
    if (known === 'Struct' || known === 'ListValue' || known === 'Value') value = this.#schemaless(known, spans);
    else {
      const fields = this.#fields(schema, spans);
      input.position = spans[0]?.[0] ?? resume;
      if (known && fields.$unknown) input.fail('schema-mismatch', `A ${schema.typeName} has a field that it must not`);
      if (known && known !== 'Wrapper') budget.spend(INSTANCE);
      if (known === 'Timestamp') value = toTime(fields as Seconds);
      else value = known === 'Duration' ? toDuration(fields as Seconds) : known ? fields.value : fields;
    }
    input.position = resume;
    return value;
  }

  #schemaless(kind: 'Struct' | 'ListValue' | 'Value', spans: Spans): unknown {
    const [input, trail] = [this.#input, new Trail()];
    const reader = new StructReader(input, this.#rules, trail);
    let tree: Node = kind === 'Value' ? null : kind === 'Struct' ? {} : [];
    for (const [start, end] of spans) {
      input.position = start;
      const into = tree as never;
      tree = withPath(trail.steps, this.#rules, () =>
        kind === 'Value' ? reader.value(end) : kind === 'Struct' ? reader.struct(end, into) : reader.list(end, into),
      );
    }
    return decodeTree(tree, this.#rules);
  }

  #fields(schema: DescMessage, spans: Spans): Fields {
    const input = this.#input;
    const byNumber = fieldsOf(schema);
    const found = new Map<DescField, unknown>();
    const unknown: UnknownField[] = [];
    for (const [start, end] of spans) {
      input.position = start;
      for (let tag = input.tag(end); tag; tag = input.tag(end)) {
        const field = byNumber.get(Math.floor(tag / 8));
        if (!field) {
          unknown.push(this.#unknown(tag, end));
          continue;
        }
        this.#path.push(field.localName);
        // Of the members of a oneof, the last wins.
        if (field.oneof && !found.has(field)) {
          this.#rules.budget.spend(field.oneof.fields.length * 4);
          for (const member of field.oneof.fields) found.delete(member);
        }
        found.set(field, this.#field(field, tag, end, found.get(field)));
        this.#path.pop();
      }
    }
    const fields: Fields = {};
    for (const field of schema.fields) {
      this.#path.push(field.localName);
      const value = found.has(field) ? found.get(field) : this.#absent(field);
      const isSpans = field.fieldKind === 'message' && value;
      if (value !== undefined)
        setOwn(fields, field.localName, isSpans ? this.#message(field.message, value as Spans) : value);
      this.#path.pop();
    }
    if (unknown.length) fields.$unknown = unknown;
    return fields;
  }

  #absent(field: DescField): unknown {
    if (isRequired(field)) this.#input.fail('schema-mismatch', 'A required field is missing');
    if (field.fieldKind !== 'list' && field.fieldKind !== 'map') {
      return isImplicit(field) && !field.message ? this.#withOptions(field, scalarOf(field).zero()) : undefined;
    }
    this.#rules.budget.spend(CONTAINER / 2);
    return field.fieldKind === 'list' ? [] : {};
  }

  /** Reads one occurrence of a field, and merges it with `before`, the result of the earlier ones. */
  #field(field: DescField, tag: number, end: number, before: unknown): unknown {
    const input = this.#input;
    if (field.fieldKind === 'map') return this.#entry(field, this.#span(tag, end), (before ?? {}) as Fields);
    if (field.fieldKind !== 'list' && !field.message)
      return this.#withOptions(field, this.#scalar(scalarOf(field), tag, end));
    const list = (before ?? []) as unknown[];
    if (!before) this.#rules.budget.spend(CONTAINER * 2);
    if (field.fieldKind === 'message') list.push(this.#span(tag, end, isGroup(field)));
    else if (field.message) {
      this.#path.push(list.length);
      list.push(this.#message(field.message, [this.#span(tag, end, isGroup(field))]));
      this.#path.pop();
    } else {
      const scalar = scalarOf(field);
      const isPacked = tag % 8 === WireType.Len && scalar.wireType !== WireType.Len;
      if (!isPacked) list.push(this.#withOptions(field, this.#scalar(scalar, tag, end)));
      else {
        const last = input.endOfPart(end);
        while (input.position < last) list.push(this.#withOptions(field, scalar.read(input, last)));
        if (input.position > last) input.fail('syntax', 'A packed list ends inside a number', last);
      }
    }
    return list;
  }

  #entry(field: DescField & { fieldKind: 'map' }, [start, end]: Spans[0], map: Fields): Fields {
    const input = this.#input;
    const spans: Spans = [];
    let key = keyScalarOf(field).zero();
    let value: unknown;
    input.position = start;
    for (let tag = input.tag(end); tag; tag = input.tag(end)) {
      const number = Math.floor(tag / 8);
      if (number === 1) key = this.#scalar(keyScalarOf(field), tag, end);
      else if (number !== 2) input.fail('schema-mismatch', `The entry of a map has no field ${number}`);
      else if (field.message) spans.push(this.#span(tag, end));
      else value = this.#scalar(scalarOf(field), tag, end);
    }
    this.#path.push(String(key));
    this.#rules.budget.spend(CONTAINER * 2);
    // An enum's default is its first value, which in proto2 need not be 0.
    value = field.message
      ? this.#message(field.message, spans)
      : this.#withOptions(field, value ?? field.enum?.values[0]?.number ?? scalarOf(field).zero());
    // In the package's maps, V8 gives a key such as 1000 an array of that length.
    const index = this.#onlyChecks ? Number(key) : 0;
    if (index > 1 && index < 5000 && !(index - 1 in map)) this.#rules.budget.spend(Math.min(index, 1024) * 12);
    setOwn(map, String(key), value);
    this.#path.pop();
    return map;
  }

  #scalar(scalar: Scalar, tag: number, end: number): unknown {
    this.#expect(scalar.wireType, tag, scalar.name);
    return scalar.read(this.#input, end);
  }

  /** A scalar as the field's and the codec's options have it. */
  #withOptions(field: DescField, value: unknown): unknown {
    if (typeof value === 'object') this.#rules.budget.spend(INSTANCE);
    if (typeof value !== 'bigint') return value;
    return isLongAsString(field) ? String(value) : this.#rules.intIsNumber ? narrow(value) : value;
  }

  #span(tag: number, end: number, asGroup = false): Spans[0] {
    const input = this.#input;
    this.#expect(asGroup ? WireType.StartGroup : WireType.Len, tag, asGroup ? 'a group' : 'a message');
    if (!asGroup) {
      const last = input.endOfPart(end);
      return [input.skip(last - input.position), last];
    }
    const span: Spans[0] = [input.position, input.skipValue(tag, end)];
    // Finding a group's end takes a pass over it, at every level.
    this.#rules.budget.spend((span[1] - span[0]) * 4);
    return span;
  }

  #unknown(tag: number, end: number): UnknownField {
    const input = this.#input;
    const start = input.position;
    input.skipValue(tag, end);
    this.#rules.budget.spend(INSTANCE + CONTAINER);
    const data = new Uint8Array(input.bytes.subarray(start, input.position));
    return { no: Math.floor(tag / 8), wireType: tag % 8, data };
  }

  #expect(type: WireType, tag: number, name: string): void {
    if (tag % 8 === type) return;
    const reason: Reason = [`Expected ${name}, found wire type ${tag % 8}`, 'check that the writer has this schema'];
    this.#input.fail('schema-mismatch', reason);
  }
}
