import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { TARGETS } from './targets.ts';

test('a short, seeded run of the fuzzer finds nothing', () => {
  const output = execFileSync(
    'node',
    ['test/fuzz/run.mjs', '--cases', '3000', '--costs', '40', '--slowest', 'Infinity'],
    { encoding: 'utf8' },
  );
  expect(output.match(/: 3000 cases/g)).toHaveLength(Object.keys(TARGETS).length);
  expect(output).toContain('cost: 40 inputs');
}, 180_000);
