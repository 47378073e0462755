import { CodecError } from '../../core/errors/error.ts';
import { append as appendTo } from '../../node/avro/append.ts';
import { type Command, UsageError } from '../context.ts';
import { Input } from '../io/input.ts';
import { typeCells } from '../io/shaping.ts';
import { withProgress } from '../io/terminal.ts';
import { toolsOf } from '../schemas/schema-files.ts';

/** `tmc append IN OUT` */
export const append: Command = async ([from = '', to = ''], context) => {
  const tools = toolsOf(context);
  if (to === '-') throw new UsageError(`append needs an ${tools.title} file to add to, not standard output`);
  const input = Input.openRecords(from, context);
  const { utc, 'round-floats': roundFloats, 'base-types': baseTypes } = context.flags;
  const { encoding: _, ...settings } = context.options;
  const values = withProgress(input, 'Appending', context.io);

  async function* placing(blocks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array, void> {
    try {
      yield* blocks;
    } catch (error) {
      // The error for a record that does not fit must name the input, since the record's number counts there.
      throw error instanceof CodecError ? input.place(error) : error;
    }
  }
  await appendTo(
    to,
    values,
    async (file) => {
      const { ending, encode } = await tools.sequelOf(file, settings, (schema, codec) => {
        typeCells(input, tools.cellTypes(schema), context);
        return tools.writer(schema, { codec, utc, roundFloats, baseTypes });
      });
      return { ending, encode: (records) => placing(encode(records)) };
    },
    context.handling,
  );
  return 0;
};
