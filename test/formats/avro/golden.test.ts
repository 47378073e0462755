import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { deriveSchema } from '../../../src/entries/avro.ts';
import { assertSame } from '../../support/assert.ts';
import { FIXTURES } from '../../support/fixtures.ts';
import { surprises, varied } from './samples.ts';
import { shaped } from './shaped-samples.ts';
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

test('the profile open still derives the same schema, and reads its files and datums', async () => {
  const [profile, records] = ['open' as const, [...varied(), ...surprises()]];
  expect(deriveSchema(varied(), { profile })).toEqual(JSON.parse(`${stored('open.avsc')}`));
  assertSame(await recordsOf(stored('open.avro')), records);
  assertSame(await recordsOf(stored('open-datums.bin'), { samples: varied(), profile, encoding: 'raw' }), records);
});

test.each(Object.entries(shaped()))(
  'a file and datums whose schema came from a shape: %s',
  async (name, [shape, value]) => {
    assertSame(await recordsOf(stored(`${name}.avro`)), [value]);
    for (const profile of [undefined, 'open', 'warehouse'] as const) {
      const codec = codecOf({ samples: [], profile }, { shape });
      assertSame(codec.decode(stored(`${name}-${profile ?? 'default'}.bin`)), value);
    }
  },
);

test('a container in zstandard', async () => {
  assertSame(await recordsOf(stored('zstandard.avro')), varied());
});
