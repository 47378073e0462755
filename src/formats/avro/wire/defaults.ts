import { describe, formatPath, quote } from '../../../core/errors/describe.ts';
import { prefixed } from '../../../core/errors/error.ts';
import type { Limits } from '../../../core/limits/limits.ts';
import { describeType } from '../schema/logical.ts';
import type { Field, Type, UnionType } from '../schema/types.ts';
import { Fault, misfit, toError, toFault } from './fault.ts';
import { JsonToBinary } from './from-json.ts';
import { Output } from './output.ts';

// A default that uses other defaults, or a union of records, can double the work at each level of nesting.
const MAX_TRIES = 2 ** 16;
const MAX_BYTES = 2 ** 24;

/** A field's default, with text such as "1.5" taken as a number for a float or double. */
function lenientDefault({ type, attributes }: Field): unknown {
  const given = attributes.default;
  const isText = typeof given === 'string' && (type.kind === 'float' || type.kind === 'double');
  return isText && /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(given) ? Number(given) : given;
}

/** Gives the defaults of one schema's fields as bytes. A default is in the JSON encoding, with unions unwrapped. */
export class Defaults extends JsonToBinary {
  readonly #limits: Limits;
  /** A field is here without bytes while its default is being written. */
  readonly #known = new Map<Field, Uint8Array | undefined>();
  readonly #strict: boolean;
  #tries = 0;
  #size = 0;

  /** Unless `strict`, a float or double may have its default as text, which Java takes. */
  constructor(limits: Limits, strict = false) {
    super();
    this.#strict = strict;
    this.#limits = { ...limits, maxBytes: MAX_BYTES };
  }

  of(field: Field): Uint8Array {
    const known = this.#known.get(field);
    if (known) return known;
    try {
      if (this.#known.has(field)) misfit('It needs itself');
      this.#known.set(field, undefined);
      const output = new Output(this.#limits);
      this.write(output, field.type, this.#strict ? field.attributes.default : lenientDefault(field));
      this.#size += output.position;
      if (this.#size > MAX_BYTES) throw new Fault('limit', "The schema's defaults are too large");
      const bytes = output.finish();
      this.#known.set(field, bytes);
      return bytes;
    } catch (error) {
      this.#known.delete(field);
      const { code, reason, details } = toFault(error);
      if (code === 'limit' || code === 'invalid-schema') throw toError(error, { path: [] });
      const at = details.path?.length ? ` at ${formatPath(details.path)}` : '';
      const lead = `Invalid Avro schema: the default of ${quote(field.name)} does not fit${at}`;
      throw toError(new Fault('invalid-schema', prefixed(`${lead}. `, reason)));
    }
  }

  protected override union(output: Output, type: UnionType, json: unknown): void {
    const { position, limiter } = output;
    const { boxes } = limiter;
    for (let index = 0; index < type.branches.length; index++) {
      try {
        output.long(index);
        this.write(output, type.branches[index] as Type, json);
        return;
      } catch (error) {
        if (toFault(error).code !== 'schema-mismatch') throw error;
        if (++this.#tries > MAX_TRIES) throw new Fault('limit', "The schema's defaults take too long to match");
        output.position = position;
        limiter.boxes = boxes;
      }
    }
    misfit(`Expected ${describeType(type)}, found ${describe(json)}`);
  }
}
