// A program written against a release keeps working in every later one. Each folder here is named after a release, and
// holds programs that use the built package as that release offered it. A new release adds a folder for what it adds.
// An old folder changes only where it relied on a wrong result.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';

const root = fileURLToPath(new URL('.', import.meta.url));
const releases = readdirSync(root).filter((name) => /^\d+\.\d+\.\d+$/.test(name));

describe.each(releases)('a program written against %s', (release) => {
  const programs = readdirSync(join(root, release)).filter((name) => name.endsWith('.mjs') && name !== 'support.mjs');

  test.each(programs)('%s still works', (program) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, [join(root, release, program)], {
      encoding: 'utf8',
      timeout: 55_000,
    });
    expect(status, stdout + stderr).toBe(0);
  });
});
