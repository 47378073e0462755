import * as fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { finished, inShell, programs, scratch } from '../node/support.ts';
import { available } from '../support/outside.ts';

const file = scratch();
const { tmc } = programs(file);
const entries = (suffix: string) => Array.from({ length: 100 }, (_, index) => [`key${index}${suffix}`, 'x'.repeat(20)]);
const good = file('a.json', JSON.stringify({ a: Object.fromEntries(entries('')), ['k'.repeat(2000)]: 1 }));
const bad = file('a.json', JSON.stringify(Object.fromEntries(entries('|int'))));

describe
  .runIf(available('Linux', process.platform === 'linux'))
  .each([
    ['convert', good, '-'],
    ['convert', good, '-', '--to', 'cbor'],
    ['convert', good, '/dev/fd/1', '--to', 'json'],
    ['get', good, 'a'],
    ['inspect', good],
    ['set', '-', 'b', '1', '--from', 'json'],
    ['schema', good],
    ['check', bad],
    ['--help'],
  ])('%s (%#)', (...args) => {
  test('fails if only a part of its output fits', async () => {
    const out = file('out');
    const { status, stderr } = await finished(inShell(`ulimit -f 1; "$@" < '${good}' > "$0"`, out, tmc(...args)));
    expect([status, stderr, fs.statSync(out).size]).toEqual([
      1,
      expect.stringMatching(/Cannot write.*too large/),
      1024,
    ]);
  });
});
