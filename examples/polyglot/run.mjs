// Starts the Python worker and the Go service on loopback, and runs the TypeScript client against them.
import { execFileSync, spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { transformSync } from 'esbuild';

const here = fileURLToPath(new URL('.', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'polyglot-'));
const servers = [];

/** Starts a server, and gives the URL that it prints. */
async function start(command, ...args) {
  const env = { ...process.env, PYTHONPATH: join(here, '../../ports/python') };
  const server = spawn(command, args, { cwd: here, env, stdio: ['ignore', 'pipe', 'inherit'] });
  servers.push(server);
  for await (const line of createInterface(server.stdout)) return line;
  throw new Error(`${command} did not start. README.md says what the example needs.`);
}

process.on('exit', () => {
  for (const server of servers) server.kill();
  rmSync(scratch, { recursive: true });
});

execFileSync('go', ['build', '-o', `${scratch}/`], { cwd: join(here, 'service'), stdio: 'inherit' });
const worker = await start(process.env.PYTHON ?? 'python3', 'worker.py');
const service = await start(join(scratch, 'polyglot'), worker);

// Node 20 cannot run TypeScript by itself.
const input = transformSync(readFileSync(join(here, 'client.ts'), 'utf8'), { loader: 'ts' }).code;
execFileSync(process.execPath, ['--input-type=module', '-', service], { cwd: here, input, stdio: ['pipe', 1, 2] });
process.exit();
