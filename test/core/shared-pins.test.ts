import { test } from 'vitest';
import { createCodec, typed } from '../../src/entries/index.ts';
import { assertSame } from '../support/assert.ts';

const codec = createCodec({ references: true, exact: true });

test.each([
  typed('uint16', 80),
  typed('uint16', [1]),
  typed('float32', 1.5),
  typed('time.Duration', []),
  typed('uint8', new Map([['a', 1]])),
  typed('shop.Money', { cents: 1 }),
])('a pin that occurs several times keeps its tag $tag at each place', (pin) => {
  for (const value of [
    { a: pin, b: pin, list: [pin, 'x'] },
    { list: [pin, 'x'], b: pin },
  ]) {
    assertSame(codec.decode(codec.encode(value)), value);
  }
});
