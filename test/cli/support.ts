import { Readable, Writable } from 'node:stream';
import { run } from '../../src/cli/run.ts';
import { COMMAND } from '../../src/entries/common/command-formats.ts';

interface Settings {
  stdin?: string | Uint8Array | AsyncIterable<Uint8Array>;
  terminal?: boolean;
  env?: Record<string, string>;
}

/** Runs the command in this process, and gives what it printed. */
export async function tmc(args: string[], { stdin = '', terminal = false, env = {} }: Settings = {}) {
  const [out, err] = [[], []] as [Buffer[], Buffer[]];
  const screen = (chunks: Buffer[]) => {
    const write = (chunk: Buffer, _: unknown, done: () => void) => {
      chunks.push(chunk);
      done();
    };
    return Object.assign(new Writable({ write }), { isTTY: terminal, columns: 60 });
  };
  const source = typeof stdin === 'string' || stdin instanceof Uint8Array ? Readable.from([Buffer.from(stdin)]) : stdin;
  const code = await run(args, { stdin: source, stdout: screen(out), stderr: screen(err), env }, COMMAND);
  return {
    code,
    bytes: Buffer.concat(out),
    stdout: Buffer.concat(out).toString(),
    stderr: Buffer.concat(err).toString(),
  };
}

export const CONFIG = `# The checkout service
name: checkout
services:
  web:
    port|uint16: 8080 # public
    timeout|time.Duration: 90s
  db:
    timeout|time.Duration: 5s
    ratio: 4.50
retries|time.Duration: [1s, 5s]
`;
