import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { run, type Servers } from './support.ts';

const LOOPBACK = /^(127\.0\.0\.1|\[::1\]):\d+$/;

/** Each living process, with its parent. */
function parents(): Map<number, number> {
  const found = new Map<number, number>();
  for (const pid of readdirSync('/proc').filter((name) => /^\d+$/.test(name))) {
    try {
      const [state, parent] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1)!.split(' ');
      if (state !== 'Z') found.set(Number(pid), Number(parent));
    } catch {
      // It has ended since the folder was listed.
    }
  }
  return found;
}

function familyOf(pid: number, all = parents()): number[] {
  return [pid, ...[...all].flatMap(([child, parent]) => (parent === pid ? familyOf(child, all) : []))];
}

const living = (pids: number[]) => pids.filter((pid) => parents().has(pid));

export function confinementTests(servers: Servers): void {
  test.each(['kafka', 'apicurio', 'rabbitMq'] as const)(
    '%s has sockets on loopback alone, and ends whole',
    async (name) => {
      const { pid, ports, stop, folder } = servers[name];
      const family = familyOf(pid);
      const { stdout } = await run('ss', ['--no-header', '--all', '--numeric', '--processes', '--tcp', '--udp']);
      const sockets = stdout
        .split('\n')
        .filter((line) => family.some((member) => line.includes(`pid=${member},`)))
        .map((line) => line.split(/\s+/))
        .map(([, state, , , local, peer]) => ({ listens: /LISTEN|UNCONN/.test(state!), local: local!, peer: peer! }));
      const addresses = sockets.flatMap(({ listens, local, peer }) => (listens ? [local] : [local, peer]));
      expect(addresses.filter((address) => !LOOPBACK.test(address))).toEqual([]);
      const listening = sockets.filter(({ listens }) => listens).map(({ local }) => Number(local.split(':').at(-1)));
      expect(new Set(listening)).toEqual(new Set(ports));

      await stop();
      await vi.waitFor(() => expect([living(family), existsSync(folder)]).toEqual([[], false]), 60_000);
    },
  );

  test.each(['SIGINT', 'SIGKILL'] as const)('a server does not outlive a program that gets %s', async (signal) => {
    const program = `
      const { launch } = await import(${JSON.stringify(pathToFileURL(resolve('scripts/servers/launch.mjs')))});
      const plan = () => ({ command: ['sh', '-c', 'trap "" INT TERM HUP; sleep 600 & echo ready; wait'] });
      console.log(JSON.stringify(await launch({ name: 'Stubborn', portCount: 0, ready: /ready/, plan })));`;
    const child = spawn(process.execPath, ['--input-type=module', '-e', program], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    const { pid, folder } = JSON.parse(String(await once(child.stdout, 'data')));
    const family = familyOf(pid);
    expect([family.length, existsSync(folder)]).toEqual([3, true]);
    child.kill(signal);
    await vi.waitFor(() => expect([living(family), existsSync(folder)]).toEqual([[], false]), 60_000);
  });
}
