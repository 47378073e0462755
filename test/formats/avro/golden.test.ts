import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { deriveSchema } from '../../../src/entries/avro.ts';
import { assertSame } from '../../support/assert.ts';
import { FIXTURES } from '../../support/fixtures.ts';
import { varied } from './samples.ts';
import { codecOf, recordsOf } from './support.ts';

// These files are what format version 1 wrote. They must open for ever: add to them, never regenerate them.
const stored = (name: string) => readFileSync(`test/golden/avro/v1-${name}`);

test.each(Object.entries<string>(JSON.parse(`${stored('fixtures.json')}`)))('%s', (name, base64) => {
  const { value, back, options } = FIXTURES.find((fixture) => fixture.name === name)!;
  assertSame(codecOf({}, options).decode(Buffer.from(base64, 'base64')), back ?? value, {
    identity: options?.references,
  });
});

test.each(['null', 'deflate', 'snappy'])('a container in %s', async (codec) => {
  assertSame(await recordsOf(stored(`${codec}.avro`)), varied());
});

test('the same samples still give the same schema, which bare data depends on', () => {
  expect(deriveSchema(varied())).toEqual(JSON.parse(`${stored('derived.avsc')}`));
  assertSame(codecOf({ samples: varied() }).decode(stored('datum.bin')), varied()[0]);
  const framed = codecOf({ schema: stored('derived.avsc'), encoding: 'single-object' });
  assertSame(framed.decode(stored('single-object.bin')), varied()[0]);
});
