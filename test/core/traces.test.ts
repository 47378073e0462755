import { describe, test } from 'vitest';
import { z } from 'zod';
import { createCodec } from '../../src/entries/index.ts';
import { collect } from '../support/assert.ts';
import { FORMAT_NAMES } from '../support/formats.ts';
import { expectTraceAtCaller } from '../support/traces.ts';

describe.each(FORMAT_NAMES)('in %s, a trace starts at the call of', (format) => {
  const codec = createCodec({ format });
  const deep = { a: [{ b: new Set([{ c: [[{ d: Symbol() }]] }]) }] };

  test.each<[string, () => unknown]>([
    ['encode', () => codec.encode(deep)],
    ['decode', () => codec.decode(Uint8Array.of(0xc1, 0xff, 0x1c))],
    ['decode with a schema', () => codec.decode(codec.encode(1), z.string())],
    ['serialize', () => codec.serialize(deep)],
    ['deserialize', () => codec.deserialize({ 'a|int': 'x' })],
    ['encodeStream', () => collect(codec.encodeStream([deep]))],
    ['decodeStream', () => collect(codec.decodeStream([Uint8Array.of(0xc1, 0xff, 0x1c)]))],
  ])('%s', (_, call) => expectTraceAtCaller(call));
});
