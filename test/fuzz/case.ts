import type { Codec } from '../../src/entries/index.ts';
import { assertSame } from '../support/assert.ts';

export interface Case {
  /** What to show if the case fails. */
  input: unknown;
  /** Gives a value, or throws a `CodecError`. */
  read(): unknown;
  /** Checks that the value can be written and read again. */
  check(value: any): unknown;
  /** Checks that the codec is unharmed. */
  stillWorks(): unknown;
}

export const PROBE = { id: 1n, at: [new Date(5)], name: 'größe', seen: new Set([0.5]) };

/** A case whose value must come back through the first codec, as the second one reads it. */
export function caseOf(
  [codec, plain]: Codec[],
  input: unknown,
  read: (codec: Codec) => unknown,
  probes: unknown[] = [PROBE],
): Case {
  const again = (value: unknown) => plain!.decode(codec!.encode(value));
  return {
    input,
    read: () => read(codec!),
    check: async (value) => assertSame(again(value), await read(plain!), { identity: true }),
    stillWorks: () => assertSame(probes.map(again), probes),
  };
}
