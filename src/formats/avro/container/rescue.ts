import type { Remainder } from '../../../cli/schemas/capability.ts';
import { CodecError } from '../../../core/errors/error.ts';
import type { Limits } from '../../../core/limits/limits.ts';
import { concat } from '../../../core/text/text.ts';
import { Scanner } from './scanner.ts';

/**
 * Yields a container's header and whole blocks. It stops at a block that is cut short or lacks its sync marker, and
 * tells `onRemainder` what it left.
 */
export async function* wholeBlocks(
  source: AsyncIterable<Uint8Array>,
  limits: Limits,
  onRemainder: (remainder: Remainder) => void,
): AsyncGenerator<Uint8Array, void> {
  const chunks = source[Symbol.asyncIterator]();
  const scanner = new Scanner(limits);
  /** The bytes that have come and are not yet passed on. They start at `offset`. */
  let held: Uint8Array[] = [];
  let [offset, size, records] = [0, 0, 0];

  async function next(): Promise<IteratorResult<Uint8Array>> {
    const step = await chunks.next();
    if (!step.done) {
      held.push(new Uint8Array(step.value));
      size += step.value.length;
    }
    return step;
  }

  function takeScanned(): Uint8Array {
    const bytes = held.length === 1 ? (held[0] as Uint8Array) : concat(held);
    const length = scanner.offset - offset;
    [held, offset] = [[bytes.subarray(length)], scanner.offset];
    return bytes.subarray(0, length);
  }

  try {
    await scanner.from({ next }, scanner.header());
    for (;;) {
      yield takeScanned();
      try {
        const block = await scanner.from({ next }, scanner.block());
        if (!block) return;
        records += block.count;
      } catch (error) {
        if (!(error instanceof CodecError) || (error.code !== 'truncated' && error.code !== 'syntax')) throw error;
        while (!(await next()).done) held = [];
        return onRemainder({ records, offset, size: size - offset, problem: error.problem });
      }
    }
  } finally {
    await chunks.return?.();
  }
}
