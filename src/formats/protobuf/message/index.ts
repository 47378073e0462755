import type { DescMessage } from '@bufbuild/protobuf';
import type { BuiltinFormat } from '../../../builtin-format.ts';
import { fail } from '../../../core/errors/error.ts';
import type { Rules } from '../../../core/rules.ts';
import { loadProtobuf } from '../../../packages/protobuf.ts';
import { protobufFormat } from '../index.ts';
import { streamDecoder } from '../streams.ts';
import { costPerByte, MessageReader } from './read.ts';
import { MessageWriter, type WriteOptions } from './write.ts';

/** Reads with `@bufbuild/protobuf`. `MessageReader` runs first, since the package checks no wire types and no cost. */
function generatedReader(schema: DescMessage): (data: Uint8Array, rules: Rules) => unknown {
  let fromBinary: ReturnType<typeof loadProtobuf>['fromBinary'];
  try {
    ({ fromBinary } = loadProtobuf());
  } catch (cause) {
    fail('unsupported-format', ['Generated messages need a package', 'run npm install @bufbuild/protobuf'], { cause });
  }
  return (data, rules) => {
    new MessageReader(data, rules, true).root(schema);
    // From a copy, since the package's bytes share the memory of its input.
    return fromBinary(schema, new Uint8Array(data), { recursionLimit: rules.limits.maxDepth + 1 });
  };
}

/** Protocol Buffers, with each document as one type of message. It works on values, so no key is tagged. */
export function messageFormat(schema: DescMessage, options: WriteOptions): BuiltinFormat<Uint8Array> {
  const write = (value: unknown, rules: Rules): Uint8Array => new MessageWriter(rules, options).root(schema, value);
  const read = options.messages
    ? generatedReader(schema)
    : (data: Uint8Array, rules: Rules) => new MessageReader(data, rules).root(schema);
  const mostPerByte = options.messages ? Infinity : costPerByte(schema);
  const format: BuiltinFormat<Uint8Array> = {
    ...protobufFormat,
    write,
    read,
    shapes: { isTyped: true },
    locate: () => undefined,
    bind(rules) {
      const decode = (data: Uint8Array): unknown => read(data, rules);
      function encode(value: unknown): Uint8Array {
        const data = write(value, rules);
        // Two bytes can stand for a message with all its defaults, so only reading shows what a large one costs.
        if (data.length * mostPerByte > rules.budget.left)
          new MessageReader(data, rules, options.messages).root(schema);
        return data;
      }
      return { encode, decode, decodeStream: streamDecoder(format, rules, decode) };
    },
  };
  return format;
}
