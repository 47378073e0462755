import { describe } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';
import { traced } from '../core/errors/trace.ts';
import type { Format } from '../core/format/format.ts';
import { checkOptions, isBoolean } from '../core/options.ts';
import { protobufFormat } from '../formats/protobuf/index.ts';
import { messageFormat } from '../formats/protobuf/message/index.ts';

/** The schema of a message, as `@bufbuild/protobuf` has it from version 2: `OrderSchema` for the message `Order`. */
export interface MessageSchema {
  readonly kind: 'message';
  readonly typeName: string;
}

/** The options of `protobuf`. */
export interface ProtobufOptions {
  /** The type of message to write and read. Default: any value, as a `google.protobuf.Struct` with tagged keys. */
  readonly schema?: MessageSchema | undefined;
  /** Whether reading gives generated messages, as `fromBinary` does, and not plain objects. Default: `false`. */
  readonly messages?: boolean | undefined;
  /** Whether a `float` field takes any number, such as 0.1, as the nearest that it holds. Default: `false`. */
  readonly roundFloats?: boolean | undefined;
}

const CHECKS = { schema: () => true, messages: isBoolean, roundFloats: isBoolean };

/**
 * Protocol Buffers, for the option `format`.
 * @example createCodec({ format: protobuf() }).encode({ id: 7n });
 */
export function protobuf(options: ProtobufOptions = {}): Format<Uint8Array<ArrayBuffer>> {
  return traced(protobuf, () => {
    const { schema, ...rest } = checkOptions(options, CHECKS);
    if (schema === undefined) {
      if (!rest.messages && !rest.roundFloats) return protobufFormat;
      fail('invalid-option', 'The options messages and roundFloats need a schema');
    }
    if (schema?.kind !== 'message' || !('field' in schema)) {
      const advice = 'run npm install @bufbuild/protobuf, and give a schema that it has generated, such as OrderSchema';
      fail('invalid-schema', [`The schema cannot be ${describe(schema)}`, advice]);
    }
    return messageFormat(schema as never, rest);
  }) as Format as Format<Uint8Array<ArrayBuffer>>;
}
