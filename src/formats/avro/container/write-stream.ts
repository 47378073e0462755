import { CodecError, type Reason, textOf } from '../../../core/errors/error.ts';
import type { Rules } from '../../../core/rules.ts';
import { suggestingOpen } from '../derive/advice.ts';
import { fromTree, walkValue } from '../values/lower.ts';
import { toFault } from '../wire/fault.ts';
import type { ContainerWriter } from './write.ts';

const MAX_SAMPLED = 2 ** 23;

/** What writing a stream needs. */
interface StreamSettings {
  readonly rules: Rules;
  /** How many first records the schema comes from. 0 where there is a schema already. */
  readonly sampleSize: number;
  /** Whether the schema is derived under the default profile. */
  readonly suggestsOpen: boolean;
  /** Starts the file, given those records, lowered. */
  start(samples: readonly unknown[]): ContainerWriter;
}

/** Writes values as one container file, a block at a time. */
export async function* writeContainer(
  values: AsyncIterable<unknown>,
  { rules, sampleSize, suggestsOpen, start }: StreamSettings,
): AsyncGenerator<Uint8Array, void> {
  let file: ContainerWriter | undefined;
  /** The first records, lowered, which also keeps them from changing while they wait. */
  const held: unknown[] = [];
  let heldSize = 0;
  let sampled = 0;
  /** The number of the record being written, while one is. */
  let record: number | undefined;

  function* release(): Generator<Uint8Array, void> {
    const samples = held.splice(0);
    record = undefined;
    file = start(samples);
    yield file.header;
    for (const [index, sample] of samples.entries()) {
      record = index + 1;
      const block = file.add(sample, true);
      if (block) yield block;
    }
    sampled = samples.length;
  }

  let failure: CodecError | undefined;
  try {
    if (!sampleSize) yield* release();
    let count = 0;
    for await (const value of values) {
      record = ++count;
      if (file) {
        const block = file.add(value);
        if (block) yield block;
      } else {
        const [tree, size] = walkValue(value, rules);
        heldSize += size;
        if (held.push(fromTree(tree, rules)) >= sampleSize || heldSize > MAX_SAMPLED) yield* release();
      }
      record = undefined;
    }
    if (!file) yield* release();
  } catch (error) {
    // The source's own error, as from a stream that it decodes, has its place already.
    if (record === undefined && error instanceof CodecError) failure = error;
    else {
      const { code, reason, details } = toFault(error);
      const isUnsampled = sampled && code === 'schema-mismatch';
      const why = isUnsampled ? afterSampling(reason, sampled) : reason;
      failure = new CodecError(code, isUnsampled && suggestsOpen ? suggestingOpen(why) : why, { ...details, record });
    }
    if (held.length) yield* release();
  }
  // As in every format, the records before a failure reach the reader.
  const last = file?.flush();
  if (last) yield last;
  if (failure) throw failure;
}

function afterSampling(reason: Reason, sampled: number): Reason {
  const source = sampled === 1 ? 'record' : `${sampled} records`;
  const problem = `${textOf(reason)}. The schema was derived from the first ${source}`;
  return [problem, 'pass avro() a larger sampleSize, samples or a schema'];
}
