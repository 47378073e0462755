import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, realpathSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { transformSync } from 'esbuild';
import type { Block } from './page.ts';
import { writeInto } from './project.ts';

/** What a block printed, beside what its page says. The two are equal where the page says nothing. */
export interface Result {
  readonly printed: string;
  readonly shown: string;
}

/** The port that pages name for their servers. The tests put a free one in its place. */
export const PORT = /\b4567\b/g;

/** How pages spell the folder in which their steps run. */
const FOLDER = '/path/to/shop';

function inNewFolder(project: string) {
  const PATH = [join(project, 'bin'), join(project, 'node_modules/.bin'), process.env.PATH].join(delimiter);
  const env = { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined, PATH };
  return { cwd: mkdtempSync(join(project, 'run-')), env };
}

/** Compiles a sample. Its decorators are of the kind that NestJS uses. */
export function toJavaScript(code: string): string {
  const tsconfigRaw = { compilerOptions: { experimentalDecorators: true } };
  return transformSync(code, { loader: 'ts', target: 'node20', tsconfigRaw }).code;
}

export async function freePort(): Promise<string> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return String(port);
}

/** Runs a program in an empty folder. Rejects if it fails. */
export async function runSample(project: string, { language, code, output }: Block): Promise<Result> {
  const place = inNewFolder(project);
  const script = (language === 'ts' ? toJavaScript(code) : code).replace(PORT, await freePort());
  const { stdout } = await promisify(execFile)('node', [writeInto(place.cwd, 'sample.mjs', script)], place);
  return { printed: stdout, shown: output ?? stdout };
}

function firstLine(server: ChildProcess): Promise<string> {
  return new Promise((resolve, reject) => {
    let errors = '';
    server.stderr!.on('data', (chunk) => {
      errors += chunk;
    });
    server.stdout!.once('data', (chunk) => resolve(String(chunk)));
    server.once('close', () => reject(new Error(`The server has stopped: ${errors}`)));
  });
}

/** Follows a page's files and commands in order, in one folder. Rejects if a command fails. */
export async function runSteps(project: string, steps: readonly Block[]): Promise<Result> {
  const place = inNewFolder(project);
  const port = await freePort();
  const servers: ChildProcess[] = [];
  const result = { printed: '', shown: '' };
  try {
    for (const { kind, name, line, output, ...step } of steps) {
      const code = step.code.replace(PORT, port);
      if (kind === 'file') {
        writeInto(place.cwd, name!, code);
        continue;
      }
      const script = ['-eo', 'pipefail', '-c', code];
      if (kind === 'server') servers.push(spawn('bash', script, { ...place, detached: true }));
      const stdout =
        kind === 'server'
          ? await firstLine(servers.at(-1)!)
          : (await promisify(execFile)('bash', script, place)).stdout;
      const printed = stdout.replaceAll(realpathSync(place.cwd), FOLDER);
      result.printed += `Line ${line}:\n${printed}`;
      result.shown += `Line ${line}:\n${output?.replace(PORT, port) ?? printed}`;
    }
    return result;
  } finally {
    for (const { pid, exitCode, signalCode } of servers) if (exitCode === null && !signalCode) process.kill(-pid!);
  }
}
