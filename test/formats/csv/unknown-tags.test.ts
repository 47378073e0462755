import { expect, test } from 'vitest';
import { csv } from '../../../src/entries/csv.ts';
import { createCodec } from '../../../src/entries/index.ts';
import { assertSame } from '../../support/assert.ts';

test.each([
  ['1.10', '1.10'],
  ['+.10', '0.10'],
  ['-007.50', '-7.50'],
  ['5.', '5'],
  ['+1.e3', '1e3'],
  ['00', '0'],
])('the number %s under an unknown tag goes back as %s', (cell, written) => {
  const codec = createCodec({ format: csv() });
  const rows = codec.decode(`a|x.Y|number,b\n${cell},x\n`);
  expect(codec.encode(rows)).toBe(`a|x.Y|number,b\n${written},x\n`);
  assertSame(codec.decode(codec.encode(rows)), rows);
});
