import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

test('the two example services run, keep the card number in, and stop', async () => {
  const { stdout, stderr } = await promisify(execFile)(process.execPath, ['examples/services/run.mjs']);
  expect(stderr).toBe('');
  expect(stdout).toContain('total|decimal.Decimal: "3.3"');
  expect(stdout).toMatch(/59\.97[\s\S]*^400 .*due.*\n415 .*\n406 /m);
  expect(stdout).not.toContain('42424242');
});
