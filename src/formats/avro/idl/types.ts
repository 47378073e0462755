import { quote } from '../../../core/errors/describe.ts';
import { type Budget, INSTANCE } from '../../../core/limits/budget.ts';
import { type Limits, limitError } from '../../../core/limits/limits.ts';
import { setOwn } from '../../../core/model/objects.ts';
import { PRIMITIVES } from '../schema/types.ts';
import { type Json, Reference, refuse, type SourceLocation } from '../sources/outline.ts';
import { docOf, readNumber, readValue } from './literals.ts';
import type { Tokens } from './tokens.ts';

/** The keywords that stand for a logical type. */
export const LOGICAL: Readonly<Record<string, Json>> = {
  date: { type: 'int', logicalType: 'date' },
  time_ms: { type: 'int', logicalType: 'time-millis' },
  timestamp_ms: { type: 'long', logicalType: 'timestamp-millis' },
  local_timestamp_ms: { type: 'long', logicalType: 'local-timestamp-millis' },
  uuid: { type: 'string', logicalType: 'uuid' },
  decimal: { type: 'bytes', logicalType: 'decimal' },
};

/** The attributes that IDL has a syntax for, so that no annotation may set them. */
export const TYPE_KEYS = /^(type|name|doc|fields|items|values|size|symbols)$/;
const FIELD_KEYS = /^(type|name|doc|default)$/;

/** Reads the types and fields of Avro IDL, as the JSON that they stand for. */
export class TypeReader {
  /** The namespace of the names that have none. */
  namespace = '';
  /** Where each object and list of the JSON was written. */
  readonly places = new Map<unknown, SourceLocation>();
  readonly #tokens: Tokens;
  readonly #limits: Limits;
  readonly #budget: Budget;
  /** The unions that were written with a question mark. */
  readonly #optionals = new Set<unknown>();

  constructor(tokens: Tokens, limits: Limits, budget: Budget) {
    this.#tokens = tokens;
    this.#limits = limits;
    this.#budget = budget;
  }

  /** The doc comment before this token, as an attribute. */
  doc(): { doc?: string } {
    const { comment } = this.#tokens;
    return comment === undefined ? {} : { doc: docOf(comment) };
  }

  annotations(): Json {
    const tokens = this.#tokens;
    const found: Json = {};
    while (tokens.take('@')) {
      this.#budget.spend(INSTANCE * 4);
      const name = tokens.name("an annotation's name");
      tokens.need('(');
      setOwn(found, name, readValue(tokens, this.#limits, this.#budget));
      tokens.need(')');
    }
    return found;
  }

  /** Joins the attributes that were written with the annotations, and notes the place of the whole. */
  annotate(json: Json, annotations: Json, reserved: RegExp, place: SourceLocation): Json {
    const taken = Object.keys(annotations).find((name) => reserved.test(name) || Object.hasOwn(json, name));
    if (taken) refuse(place, `An annotation cannot set ${quote(taken)} here`);
    this.#budget.spend(INSTANCE);
    const whole = { ...json, ...annotations };
    this.places.set(whole, place);
    return whole;
  }

  /** A type, with the annotations before it. A union has no place for them, so Java drops those too. */
  type(depth = 0): unknown {
    const tokens = this.#tokens;
    const place = tokens.place();
    if (depth > this.#limits.maxDepth) throw limitError('Nesting', 'maxDepth', this.#limits, place());
    const annotations = this.annotations();
    const isBare = !Object.keys(annotations).length;
    let type = this.#plain(depth);
    if (type instanceof Reference) {
      if (!isBare)
        refuse(place, "The name of a type cannot have annotations; those of a field go before the field's name");
    } else if (typeof type === 'string' ? !isBare : !Array.isArray(type)) {
      type = this.annotate(typeof type === 'string' ? { type } : (type as Json), annotations, TYPE_KEYS, place);
    }
    if (tokens.take('?')) {
      type = ['null', type];
      this.#optionals.add(type);
    }
    if (Array.isArray(type)) this.places.set(type, place);
    return type;
  }

  /** A type and the names that have it: one for a parameter, and any number for a record. */
  fields(isParameter: boolean): Json[] {
    const tokens = this.#tokens;
    const { start } = tokens;
    const shared = this.doc();
    const type = this.type();
    // In `int a, b, c;` each further name repeats the type and the doc comment, so the budget is charged for both.
    const weight = (tokens.start - start + (shared.doc?.length ?? 0)) * 8;
    const fields: Json[] = [];
    do {
      if (fields.length) this.#budget.spend(weight);
      const doc = { ...shared, ...this.doc() };
      const annotations = this.annotations();
      if (typeof annotations.order === 'string') annotations.order = annotations.order.toLowerCase();
      const place = tokens.place();
      const field: Json = { name: tokens.name("a field's name"), type, ...doc };
      if (tokens.take('=')) field.default = readValue(tokens, this.#limits, this.#budget);
      // Older parsers want the default's branch first.
      if (field.default != null && this.#optionals.has(type)) field.type = [...(type as unknown[])].reverse();
      fields.push(this.annotate(field, annotations, FIELD_KEYS, place));
    } while (!isParameter && tokens.take(','));
    return fields;
  }

  reference(what: string): Reference {
    const place = this.#tokens.place();
    return new Reference(this.#tokens.name(what), this.namespace, place);
  }

  #plain(depth: number): string | Json | unknown[] | Reference {
    const tokens = this.#tokens;
    const word = tokens.text;
    this.#budget.spend(INSTANCE / 2);
    if (PRIMITIVES.includes(word as 'null')) return tokens.next();
    const reference = this.reference('a type');
    if (word === 'union' && tokens.take('{')) return tokens.list('}', () => this.type(depth + 1));
    if ((word === 'array' || word === 'map') && tokens.take('<')) {
      const inner = this.type(depth + 1);
      tokens.need('>');
      return { type: word, [word === 'array' ? 'items' : 'values']: inner };
    }
    if (word !== 'decimal') return Object.hasOwn(LOGICAL, word) ? (LOGICAL[word] as Json) : reference;
    if (!tokens.take('(')) return reference;
    const precision = readNumber(tokens) as number;
    const scale = tokens.take(',') ? (readNumber(tokens) as number) : 0;
    tokens.need(')');
    if (![precision, scale].every(Number.isInteger) || precision < 1 || scale < 0 || scale > precision) {
      refuse(reference.place, 'A decimal needs a precision of 1 or more, and a scale from 0 to that');
    }
    return { ...LOGICAL.decimal, precision, scale };
  }
}
