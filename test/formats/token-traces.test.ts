import { describe, test } from 'vitest';
import * as cbor from '../../src/entries/cbor.ts';
import { createCodec } from '../../src/entries/index.ts';
import * as msgpack from '../../src/entries/msgpack.ts';
import { expectTraceAtCaller } from '../support/traces.ts';

describe.each([
  ['MessagePack', msgpack, Uint8Array.of(0xc1)],
  ['CBOR', cbor, Uint8Array.of(0x1c)],
])('in %s, a trace starts at the call of', (_, { createTokenReader, query }, reserved) => {
  test.each<[string, () => unknown]>([
    ['createTokenReader', () => createTokenReader(reserved, createCodec())],
    ['peek', () => createTokenReader(reserved).peek()],
    ['next', () => createTokenReader(reserved).next()],
    ['skip', () => createTokenReader(reserved).skip()],
    ['read', () => createTokenReader(reserved).read()],
    ['query, for bad bytes', () => query(reserved, 'a')],
    ['query, for a bad path', () => query(Uint8Array.of(1), 'a[')],
  ])('%s', (_, call) => expectTraceAtCaller(call));
});
