import { expect, test } from 'vitest';
import { createCodec, defineShape } from '../../src/entries/index.ts';
import { json } from '../../src/entries/json.ts';

const text = '</script><!-- ]]> &amp; \u2028\u2029 \\<';
const UNSAFE = /[<>&\u2028\u2029]/;
const VALUES = [text, { [text]: text, id: 2n ** 60n }, { zero: -0, text }, new Map([[text, new Set([text])]])];

test.each([{}, { indent: 2 }, { references: true }, { shape: defineShape({ id: 'int' }) }])(
  'scriptSafe escapes documents and streams under %j',
  async (options) => {
    const codec = createCodec({ format: json({ scriptSafe: true }), ...options });
    for (const value of VALUES) {
      expect(codec.encode(value)).not.toMatch(UNSAFE);
      expect(createCodec(options).decode(codec.encode(value))).toEqual(value);
    }
    for (const split of [false, true]) {
      const streams = createCodec({ format: json({ scriptSafe: true, split }), ...options });
      let whole = '';
      for await (const chunk of streams.encodeStream(VALUES)) whole += chunk;
      expect(whole).not.toMatch(UNSAFE);
      const back = [];
      for await (const value of streams.decodeStream([whole])) back.push(value);
      expect(back).toEqual(VALUES);
    }
  },
);

test('nothing is escaped without the option', () => {
  expect(createCodec({ format: json() }).encode('<')).toBe('"<"');
});
