import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { transformSync } from 'esbuild';
import { onTestFinished } from 'vitest';
import { SERVERS } from '../../../scripts/servers/index.mjs';

export interface Server {
  pid: number;
  ports: number[];
  folder: string;
  stop(): Promise<void>;
}

/** Filled in before the first test runs. */
export interface Servers {
  kafka: Server & { broker: string };
  apicurio: Server & { url: string };
  rabbitMq: Server & { url: string };
}

export const run = promisify(execFile);

/** Runs a Python program of this folder, and gives the JSON that it prints. */
export async function python(program: string, ...args: string[]): Promise<any> {
  const env = { ...process.env, PYTHONPATH: join(SERVERS, 'python'), NO_PROXY: '127.0.0.1' };
  const { stdout } = await run('python3', [join('test/interop/brokers', program), ...args], { env, timeout: 240_000 });
  return JSON.parse(stdout);
}

/** The exports of the sample in docs/brokers.md that has this function. It runs on the source, as the tests do. */
export async function docSample(name: string): Promise<any> {
  const blocks = [...readFileSync('docs/brokers.md', 'utf8').matchAll(/^```ts\n([\s\S]*?)^```$/gm)];
  const [, sample] = blocks.find(([, code]) => code!.includes(`function ${name}(`))!;
  const { code } = transformSync(sample!, { loader: 'ts' });
  const folder = mkdtempSync(join(tmpdir(), 'tmc-sample-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, 'sample.mjs');
  writeFileSync(
    file,
    code.replace(/"typed-map-codec\/?(\w*)"/g, (_, entry) =>
      JSON.stringify(resolve(`src/entries/${entry || 'index'}.ts`)),
    ),
  );
  return import(file);
}
