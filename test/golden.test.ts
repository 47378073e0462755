import { readFileSync } from 'node:fs';
import { describe, test } from 'vitest';
import { createCodec, Duration, Rat, Time } from '../src/entries/index.ts';
import { assertSame } from './support/assert.ts';
import { FIXTURES } from './support/fixtures.ts';

// The files under golden/ are what format version 1 wrote. They must open for ever: add to them, never regenerate them.
describe.each(['json', 'yaml'] as const)('%s, version 1', (format) => {
  const stored: Record<string, string> = JSON.parse(readFileSync(`test/golden/${format}/v1-fixtures.json`, 'utf8'));

  test.each(Object.entries(stored))('%s', (name, document) => {
    const { value, back, options } = FIXTURES.find((fixture) => fixture.name === name)!;
    assertSame(createCodec({ ...options, format }).decode(document), back ?? value, { identity: options?.references });
  });

  test("a document from Go's tmc", () => {
    assertSame(createCodec({ format }).decode(readFileSync(`test/golden/${format}/v1-from-go.${format}`)), {
      workers: 8n,
      ratio: 0.75,
      share: new Rat(1n, 3n),
      retries: [Duration.seconds(1), Duration.seconds(90)],
      built: Time.from('2024-02-29T12:00:00.123456789+01:00'),
      quota: new Map([['read', 100n]]),
    });
  });
});
