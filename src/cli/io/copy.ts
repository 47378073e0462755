import { readRecords } from '../../core/streams/records.ts';
import type { Context } from '../context.ts';
import type { Input } from './input.ts';
import type { FileKind } from './kinds.ts';
import { peek } from './peek.ts';

/** Whether a conversion keeps the format, and so only has to check its input and perhaps indent it anew. */
export function isCopy({ kind: from }: Input, to: FileKind, { flags, options }: Context): boolean {
  const { format } = to;
  if (
    from.format !== format ||
    from.isSequence !== to.isSequence ||
    flags.plain ||
    flags.split ||
    options.shape ||
    options.mapStyle
  )
    return false;
  if (format.binary) return format.editing?.openBytes ? !flags.native : !!format.conversion?.isDump;
  return !!format.conversion?.reprint || (!!format.syntax && options.indent === undefined);
}

/** Yields the input's records as they are written, each after it has been decoded without an error. */
export async function* copies(input: Input, { options }: Context): AsyncGenerator<string | Uint8Array> {
  const { format, rules, codec } = input.file;
  try {
    if (format.binary) {
      return yield* readRecords(input.chunks(), format, rules, (record) => {
        codec.decode(record);
        return new Uint8Array(record as Uint8Array);
      }) as AsyncGenerator<Uint8Array>;
    }
    const { isSequence, hasRecords } = input.kind;
    const indent = isSequence ? 0 : options.indent;
    const [head, records] = await peek(input.texts(), indent === undefined || isSequence ? 0 : 2);
    for await (const { linesBefore, text, source } of records) {
      const document = text();
      if (document === undefined) {
        if (indent === undefined) yield source();
        continue;
      }
      input.parse(document, linesBefore);
      const printed = format.conversion?.reprint?.(document, indent, rules) ?? document;
      yield (hasRecords && head.length > 1 && format.streams?.frame?.(printed)) || printed;
    }
  } catch (error) {
    throw input.place(error);
  }
}
