import { describe, expect, test } from 'vitest';
import { createCodec } from '../../src/entries/index.ts';
import { collect, errorOf } from '../support/assert.ts';

const utf16le = (text: string) => Buffer.from(text, 'utf16le');
const ENCODINGS = {
  'UTF-8': (text: string) => Buffer.from(text),
  'UTF-16LE': utf16le,
  'UTF-16BE': (text: string) => utf16le(text).swap16(),
};

describe.each([
  ['json', '{"港口": "größe 😀"}'],
  ['yaml', '港口: größe 😀\n'],
  ['yaml', '# note\n港口: größe 😀\n'],
] as const)('%s %j', (format, text) => {
  const codec = createCodec({ format });
  const value = { 港口: 'größe 😀' };

  test.each(Object.entries(ENCODINGS))('is read in %s, with or without a byte-order mark', async (_, encode) => {
    for (const bytes of [encode(text), encode(`\ufeff${text}`)]) {
      expect(codec.decode(bytes)).toEqual(value);
      expect(codec.decode(Uint8Array.from(bytes).buffer)).toEqual(value);
      expect(await collect(codec.decodeStream([bytes]))).toEqual([value]);
    }
    const marked = Array.from(encode(`\ufeff${text}`), (byte) => Uint8Array.of(byte));
    expect(await collect(codec.decodeStream(marked))).toEqual([value]);
  });

  test('is refused in any other encoding', () => {
    const utf32 = (source: string) => Buffer.from(Uint32Array.from([...source], (char) => char.codePointAt(0)!).buffer);
    const latin1 = Buffer.from(text.replace(/港口|😀/gu, 'a'), 'latin1');
    for (const bytes of [
      latin1,
      utf32(text),
      utf32(text).swap32(),
      utf32(`\ufeff${text}`),
      utf16le(`\ufeff${text}`).subarray(0, -1),
    ]) {
      expect(errorOf(() => codec.decode(bytes))).toMatchObject({
        code: 'encoding',
        message: expect.stringMatching(/encoding/),
      });
    }
    expect(errorOf(() => codec.decode(latin1)).line).toBe(text.startsWith('#') ? 2 : 1);
  });
});

test.each([
  '一覧: 東京都千代田区\n',
  'имя: Александр\nгород: Москва\n',
  '名前: 東京都千代田区の支店と営業所の情報です\n',
])('UTF-16 with no mark and little ASCII is read: %j', (text) => {
  const codec = createCodec({ format: 'yaml' });
  for (const encode of Object.values(ENCODINGS)) expect(codec.decode(encode(text))).toEqual(codec.decode(text));
});

test('a stray zero byte does not turn UTF-8 into UTF-16', () => {
  for (const text of ['name: a\0bcdefghijkl\n', 'n\0ame: abcdefghijkl\n']) {
    expect(errorOf(() => createCodec({ format: 'yaml' }).decode(Buffer.from(text))).code).toBe('encoding');
  }
});
