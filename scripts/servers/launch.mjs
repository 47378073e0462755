import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { homedir, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Where `.ci/install-servers` puts them. */
export const SERVERS = resolve(process.env.SERVERS_DIR ?? join(homedir(), '.cache/typed-map-codec/servers'));
export const isInstalled = () => existsSync(join(SERVERS, 'versions'));

export const HOST = '127.0.0.1';
const KEEPER = fileURLToPath(new URL('keeper.mjs', import.meta.url));
const START_TIMEOUT = 300_000;

async function freePorts(count) {
  const probes = Array.from({ length: count }, () => createServer().listen(0, HOST));
  await Promise.all(probes.map((probe) => once(probe, 'listening')));
  const ports = probes.map((probe) => probe.address().port);
  await Promise.all(probes.map((probe) => once(probe.close(), 'close')));
  return ports;
}

/**
 * Starts a server in a new temporary folder, and gives `{ ports, pid, folder, stop }` once it has printed `ready`.
 * `plan(ports)` gives its `command`, the `files` of that folder, and its `env`. It inherits no variable but PATH,
 * since one such as JAVA_TOOL_OPTIONS could open a port. `pid` is an ancestor of all its processes.
 */
export async function launch({ name, portCount, ready, plan }, attempts = 3) {
  if (!isInstalled()) throw new Error(`${name} is not installed; run: bash .ci/install-servers`);
  const ports = await freePorts(portCount);
  const folder = mkdtempSync(join(tmpdir(), `tmc-${name.toLowerCase()}-`));
  const { command, files = {}, env } = plan(ports, folder);
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
  const keeper = spawn(process.execPath, [KEEPER, folder, ...command], {
    detached: true,
    env: { PATH: process.env.PATH, LANG: 'C.UTF-8', HOME: folder, ...env },
  });
  const closed = once(keeper, 'close');
  async function stop() {
    keeper.stdin.destroy();
    await closed;
  }

  console.error(`Starting ${name}`);
  const start = Date.now();
  const elapsed = () => `${Math.round((Date.now() - start) / 1000)} s`;
  const notices = setInterval(() => console.error(`${name} is still starting, after ${elapsed()}`), 10_000);
  let log = '';
  let timer;
  const problem = await new Promise((settle) => {
    for (const stream of [keeper.stdout, keeper.stderr]) {
      stream.on('data', (chunk) => {
        log = log.slice(-20_000) + chunk;
        if (ready.test(log)) settle();
      });
    }
    closed.then(() => settle('ended'));
    timer = setTimeout(settle, START_TIMEOUT, `was not ready after ${START_TIMEOUT} ms`);
  });
  clearTimeout(timer);
  clearInterval(notices);
  if (!problem) {
    console.error(`${name} is ready, after ${elapsed()}`);
    return { ports, pid: keeper.pid, folder, stop };
  }
  await stop();
  // Another program may have taken a port since it was found free.
  if (attempts > 1 && /already (in use|bound)|eaddrinuse|dist_port_already_used/i.test(log)) {
    return launch({ name, portCount, ready, plan }, attempts - 1);
  }
  throw new Error(`${name} ${problem}. Its last output:\n${log.slice(-4000)}`);
}
