import type { Operations } from '../../core/format/codec-format.ts';
import type { Rules } from '../../core/rules.ts';
import { keyOrders, parseDatum, printExactly } from './schema/text.ts';
import type { Field, Type } from './schema/types.ts';
import type { DatumReader } from './values/read/read.ts';
import type { DatumWriter } from './values/write/write.ts';
import { Defaults } from './wire/defaults.ts';
import { toError } from './wire/fault.ts';
import { JsonToBinary } from './wire/from-json.ts';
import { Input } from './wire/input.ts';
import { Output } from './wire/output.ts';
import { binaryToJson } from './wire/to-json.ts';

/** Converts one JSON datum. Its maps keep the order of the text, even for keys such as "2" and "1". */
class JsonDatum extends JsonToBinary {
  readonly #defaults: Defaults;
  readonly #orders: ReadonlyMap<unknown, ReadonlySet<string>>;

  constructor(defaults: Defaults, orders: ReadonlyMap<unknown, ReadonlySet<string>>) {
    super();
    this.#defaults = defaults;
    this.#orders = orders;
  }

  of(field: Field): Uint8Array {
    return this.#defaults.of(field);
  }

  protected override entries(json: Record<string, unknown>): [string, unknown][] {
    return Array.from(this.#orders.get(json) ?? Object.keys(json), (key) => [key, json[key]]);
  }
}

/** Avro's JSON encoding. Values pass through the binary encoding, so the two accept and return the same values. */
export function bindJson(
  type: Type,
  writer: DatumWriter,
  reader: DatumReader,
  { limits, indent }: Rules,
): Operations<string> {
  const defaults = new Defaults(limits);
  return {
    encode: (value) => printExactly(binaryToJson(new Input(writer.toBytes(value), limits), type), false, indent),
    decode(text) {
      const json = parseDatum(text, limits);
      try {
        const output = new Output(limits);
        new JsonDatum(defaults, keyOrders(text, json, limits)).write(output, type, json);
        return reader.readAll(output.finish());
      } catch (error) {
        throw toError(error, { offset: undefined });
      }
    },
  };
}
