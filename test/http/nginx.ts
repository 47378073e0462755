import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { available, succeeds } from '../support/outside.ts';
import { listen } from './support.ts';

/** Debian puts it outside an ordinary user's PATH. */
const command = ['nginx', '/usr/sbin/nginx'].find((name) => succeeds(name, '-v'));

export const hasNginx = available('nginx', command !== undefined);

/** Starts nginx on loopback for the current test, as a proxy with its defaults, and gives its address. */
export async function startNginx(upstream: string, settings = ''): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'tmc-nginx-'));
  const free = await listen(() => {});
  await free.close();
  const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`);
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; master_process off; pid pid; events {}
    http {
      access_log off; ${paths.join(' ')}
      server {
        listen ${new URL(free.url).host};
        location = /ready { return 204; }
        location / { proxy_pass ${upstream}; ${settings} }
      }
    }`,
  );
  const child = spawn(command!, ['-p', folder, '-c', 'nginx.conf', '-e', 'error.log'], { stdio: 'ignore' });
  const exited = once(child, 'exit');
  onTestFinished(async () => {
    child.kill();
    await exited;
    rmSync(folder, { recursive: true });
  });
  await vi.waitFor(() => fetch(`${free.url}/ready`), 10_000);
  return free.url;
}
