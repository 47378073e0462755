import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { available } from '../support/outside.ts';

/** Where `.ci/install-runtimes` puts them. */
export const FOLDER = process.env.RUNTIMES_DIR ?? join(homedir(), '.cache/typed-map-codec/runtimes');
export const hasRuntimes = available('the runtimes of .ci/install-runtimes', existsSync(join(FOLDER, 'versions')));

export const installed = (path: string): string => join(FOLDER, 'node_modules', path);

export const node = (major: number): string[] => [installed(`node-${major}/bin/node`)];
export const BUN = [installed('@oven/bun-linux-x64/bin/bun'), '--no-install'];
export const DENO = [installed('@deno/linux-x64-glibc/deno'), 'run', '--no-prompt', '--cached-only', '--no-lock'];
export const WORKERD = [installed('@cloudflare/workerd-linux-64/bin/workerd'), 'test', '--no-verbose'];
export const JEST = [...node(22), installed('jest/bin/jest.js'), '--no-watchman', '--runInBand'];

/** Runs a command in a project. It inherits no proxy, and neither looks for updates nor reports crashes. */
export function run([program, ...args]: string[], project: string, input = '') {
  const env = {
    PATH: process.env.PATH,
    HOME: project,
    TMPDIR: project,
    NO_COLOR: '1',
    DO_NOT_TRACK: '1',
    BUN_ENABLE_CRASH_REPORTING: '0',
    DENO_NO_UPDATE_CHECK: '1',
    APP_DB_HOST: 'from the environment',
    // The yaml package's own build for Node would print what it parses.
    LOG_STREAM: 'stdout',
  };
  const child = spawn(program!, args, { cwd: project, env, timeout: 55_000, killSignal: 'SIGKILL' });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const)
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  // A command that ends without reading shows it by its status.
  child.stdin.on('error', () => {}).end(input);
  return new Promise<typeof output & { status: number | null }>((resolve, reject) => {
    child.on('error', reject).on('close', (status) => resolve({ ...output, status }));
  });
}
