import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { onTestFinished, vi } from 'vitest';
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

/** Collects what the samples log, as text. */
export function captureLog(): string[] {
  const lines: string[] = [];
  const spy = vi.spyOn(console, 'error').mockImplementation((...parts) => void lines.push(parts.join(' ')));
  onTestFinished(() => spy.mockRestore());
  return lines;
}
