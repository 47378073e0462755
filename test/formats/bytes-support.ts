import fc from 'fast-check';
import { Duration, Rat, Time } from '../../src/entries/index.ts';

/** The two formats that share their reader and writer. */
export const BINARY = ['msgpack', 'cbor'] as const;

export const toHex = (bytes: Uint8Array): string => Buffer.from(bytes).toString('hex');

/** Bytes from hexadecimal digits, in which 'quoted' text stands for its UTF-8. Spaces and hyphens are skipped. */
export function fromHex(source: string): Uint8Array {
  const digits = source.replace(/'([^']*)'/g, (_, text) => toHex(Buffer.from(text))).replace(/[ -]/g, '');
  return new Uint8Array(Buffer.from(digits, 'hex'));
}

/** Functions that damage a document in a few places. */
export const damage: fc.Arbitrary<(bytes: Uint8Array) => Uint8Array> = fc
  .array(fc.tuple(fc.nat(), fc.nat(255), fc.constantFrom('set', 'flip', 'insert', 'delete', 'copy')), { maxLength: 3 })
  .map((edits) => (original) => {
    const bytes = [...original];
    for (const [place, byte, edit] of edits) {
      const at = place % (bytes.length || 1);
      if (edit === 'set') bytes[at] = byte;
      else if (edit === 'flip') bytes[at]! ^= 1 << (byte % 8);
      else if (edit === 'insert') bytes.splice(at, 0, byte);
      else if (edit === 'delete') bytes.splice(at, 1);
      else bytes.splice(at, 0, ...bytes.slice(at, at + (byte % 24)));
    }
    return Uint8Array.from(bytes);
  });

/** What test/interop/binary writes through tmc. */
export const FROM_GO = {
  name: 'größe',
  workers: 8n,
  ratio: 0.75,
  share: new Rat(1n, 3n),
  retries: [Duration.seconds(1), new Duration(1500n)],
  built: Time.from('2024-02-29T12:00:00.123456789+01:00'),
  quota: new Map([['read', 2n ** 63n - 1n]]),
  nested: { timeout: Duration.seconds(60), key: Uint8Array.of(0, 255) },
};

/** What it writes in each library's own types. */
export const NATIVE_FROM_GO = {
  integers: [-128, 65_535, 2 ** 40, -(2n ** 63n), 2n ** 64n - 1n],
  floats: [0.5, 0.1, -Infinity],
  times: [new Date(100_000), new Time(100_250, 750), new Date(-500)],
  byNumber: new Map([[7, 'seven']]),
};
