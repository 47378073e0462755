import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

/** Whether tests that need something outside the project can run. If not, it says so; in CI that is a failure. */
export function available(what: string, present: boolean): boolean {
  if (present) return true;
  if (process.env.REQUIRE_OUTSIDE_TESTS) throw new Error(`${what} is missing`);
  process.stderr.write(`NOTICE: skipping the tests that need ${what}\n`);
  return false;
}

/** Whether a command runs and exits with 0. */
export function succeeds(command: string, ...args: string[]): boolean {
  return spawnSync(command, args, { stdio: 'ignore' }).status === 0;
}

/** The folder of one set of public test files, or undefined where they are absent. */
export function conformanceDir(set: string): string | undefined {
  const folder = resolve(process.env.CONFORMANCE_DIR ?? '../shared/conformance', set);
  return available(`the public test files (${folder})`, existsSync(folder)) ? folder : undefined;
}

/** The environment in which Go finds Debian's packages. */
export const GO_ENV = { ...process.env, GO111MODULE: 'off', GOPATH: '/usr/share/gocode' };

/** Whether Go and these packages are installed. */
export function hasGo(...packages: string[]): boolean {
  const present = spawnSync('go', ['list', ...packages], { env: GO_ENV, stdio: 'ignore' }).status === 0;
  return available(`Go with ${packages.join(', ')}`, present);
}
