import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll } from 'vitest';
import type { FileOptions } from '../../src/entries/node.ts';
import { FileCodec } from '../../src/node/files/file-codec.ts';
import { revise } from '../../src/node/files/revise.ts';
import { fileTypeOf } from '../support/formats.ts';
import { available, succeeds } from '../support/outside.ts';

/** Gives a maker of files, each in a new folder. All are removed after the test file. */
export function scratch(): (name: string, content?: string | Uint8Array) => string {
  const root = mkdtempSync(join(tmpdir(), 'tmc-'));
  // Some tests act as other users.
  chmodSync(root, 0o755);
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  return (name, content) => {
    const path = join(mkdtempSync(join(root, 'case-')), name);
    if (content !== undefined) writeFileSync(path, content);
    return path;
  };
}

/** The text that `updateFile` would write, without the disk. */
export async function edited(
  format: string,
  text: string,
  change: (value: any) => unknown,
  { schema, ...options }: Omit<FileOptions, 'format'> = {},
): Promise<string> {
  const file = new FileCodec('sample', fileTypeOf('', format), options);
  const { bytes } = await revise(file, Buffer.from(text), change, schema);
  return bytes ? Buffer.from(bytes).toString() : text;
}

/** Whether tests can act as other users. */
export function canSwitchUser(): boolean {
  return available('root and setpriv', succeeds(...as({ uid: 1234 }), 'true'));
}

/** What runs a program as a user, whose own group has the same number. */
export function as({ uid, groups = [] }: { uid: number; groups?: number[] }): [string, ...string[]] {
  return ['setpriv', `--reuid=${uid}`, `--regid=${uid}`, groups.length ? `--groups=${groups}` : '--clear-groups'];
}

/** Runs a program to its end. */
export async function finished([program = '', ...args]: string[]) {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'] });
  const [stdout, stderr] = [child.stdout, child.stderr].map(async (stream) => (await stream.toArray()).join(''));
  const [status] = await once(child, 'close');
  return { status, stdout: await stdout, stderr: await stderr };
}

/** Bundles the build where any user can read it, and gives the command lines that run it. */
export function programs(file: (name: string) => string) {
  const [library, command] = ['dist/node.cjs', 'dist/tmc.cjs'].map((source) => {
    const copy = file(basename(source));
    buildSync({ entryPoints: [source], outfile: copy, bundle: true, platform: 'node', logLevel: 'error' });
    chmodSync(copy, 0o644);
    chmodSync(dirname(copy), 0o755);
    return copy;
  }) as [string, string];
  const script = (body: string, path: string) => [
    process.execPath,
    '-e',
    `const tmc = require(${JSON.stringify(library)}), path = process.argv[1];
    (async () => { ${body} })().catch((error) => { console.error(error.message); process.exitCode = 1; });`,
    path,
  ];
  const tmc = (...args: string[]) => [process.execPath, command, ...args];
  /** Every way to make a file hold `{"n": 2}`. */
  const writers: [string, (path: string, inPlace?: boolean) => string[]][] = [
    ['saveFile', (path, inPlace) => script(`await tmc.saveFile(path, { n: 2 }, { inPlace: ${inPlace} })`, path)],
    ['saveFileSync', (path, inPlace) => script(`tmc.saveFileSync(path, { n: 2 }, { inPlace: ${inPlace} })`, path)],
    [
      'updateFile',
      (path, inPlace) => script(`await tmc.updateFile(path, () => ({ n: 2 }), { inPlace: ${inPlace} })`, path),
    ],
    ['tmc set', (path, inPlace) => tmc('set', path, 'n', '2', ...(inPlace ? ['--in-place'] : []))],
    [
      'tmc convert',
      (path, inPlace) => [
        'sh',
        '-c',
        `echo '{"n": 2}' | "$@"`,
        'sh',
        ...tmc('convert', '-', path, '--from', 'json'),
        ...(inPlace ? ['--in-place'] : []),
      ],
    ],
  ];
  return { script, tmc, writers };
}

/** Runs a command line inside a shell script, where it is `"$@"` and `$0` is `argument`. */
export function inShell(script: string, argument: string, line: string[]): string[] {
  return ['bash', '-c', script, argument, ...line];
}
