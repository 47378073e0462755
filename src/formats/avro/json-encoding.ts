import type { Direct } from '../../core/format.ts';
import type { Rules } from '../../core/rules.ts';
import { parseExactly, printExactly } from './schema/text.ts';
import type { Field, Type } from './schema/types.ts';
import type { DatumReader } from './values/read.ts';
import type { DatumWriter } from './values/write.ts';
import { Defaults } from './wire/defaults.ts';
import { toError } from './wire/fault.ts';
import { JsonToBinary } from './wire/from-json.ts';
import { Input } from './wire/input.ts';
import { Output } from './wire/output.ts';
import { binaryToJson } from './wire/to-json.ts';

/** Avro's JSON encoding. Values pass through the binary one, so both give the same. */
export function bindJson(
  type: Type,
  writer: DatumWriter,
  reader: DatumReader,
  { limits, indent }: Rules,
): Pick<Direct<string>, 'encode' | 'decode'> {
  const defaults = new Defaults(limits);
  const parser = new (class extends JsonToBinary {
    of(field: Field): Uint8Array {
      return defaults.of(field);
    }
  })();
  return {
    encode: (value) => printExactly(binaryToJson(new Input(writer.toBytes(value), limits), type), false, indent),
    decode(text) {
      const json = parseExactly(text, limits);
      try {
        const output = new Output(limits);
        parser.write(output, type, json);
        return reader.readAll(output.finish());
      } catch (error) {
        throw toError(error, { offset: undefined });
      }
    },
  };
}
