// Runs one server in a folder, and kills it and removes the folder once standard input ends. That happens
// however the program that started it ends, even by SIGKILL, when no handler of its own could run.
import { spawn } from 'node:child_process';
import { rmSync } from 'node:fs';

const [folder, command, ...args] = process.argv.slice(2);
const server = spawn(command, args, { cwd: folder, detached: true, stdio: ['ignore', 'inherit', 'inherit'] });

function killGroup() {
  try {
    process.kill(-server.pid, 'SIGKILL');
  } catch {
    // It has ended already.
  }
}

server.on('error', (error) => console.error(error.message));
server.on('close', () => {
  killGroup();
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  process.exit();
});
process.stdin.on('close', killGroup).resume();
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, killGroup);
