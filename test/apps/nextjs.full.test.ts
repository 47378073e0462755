// Builds the app of docs/recipes/nextjs.md, which also checks its types, and uses it in Chromium.
import { execFile, spawn } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join, parse } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { executablePath, launch } from '../../examples/playground/chromium.mjs';
import { createProject, writeInto } from '../docs/project.ts';
import { freePort } from '../docs/run.ts';
import { available } from '../support/outside.ts';
import { saveRecipe } from './recipe.ts';

const LAYOUT = `export default function Layout({ children }: { children: React.ReactNode }) {
  return <html><body>{children}</body></html>;
}`;

/** With these, Next.js sends no telemetry, installs no package and asks no registry about a lock file. */
const OFFLINE = { NEXT_TELEMETRY_DISABLED: '1', CI: '1', NEXT_IGNORE_INCORRECT_LOCKFILE: '1' };

test.skipIf(!available('Chromium', !!executablePath))(
  'a Duration goes to a client component, to a server action and back',
  async () => {
    const project = createProject();
    onTestFinished(() => rmSync(project, { recursive: true }));
    const cwd = saveRecipe(project, 'nextjs');
    // The project's packages are links, which Turbopack follows only below its root.
    const config = { turbopack: { root: parse(cwd).root }, experimental: { cpus: 1 } };
    writeInto(cwd, 'next.config.mjs', `export default ${JSON.stringify(config)};`);
    writeInto(cwd, 'tsconfig.json', '{ "compilerOptions": { "strict": true, "types": ["node"] } }');
    writeInto(cwd, 'package.json', '{}');
    writeInto(cwd, 'app/layout.tsx', LAYOUT);

    const next = join(project, 'node_modules/next/dist/bin/next');
    const env = { ...process.env, ...OFFLINE, NODE_ENV: 'production' };
    await promisify(execFile)(process.execPath, [next, 'build'], { cwd, env }).catch(({ stdout, stderr }) => {
      throw new Error(stdout + stderr);
    });
    const port = await freePort();
    const server = spawn(process.execPath, [next, 'start', '-H', '127.0.0.1', '-p', port], { cwd, env });
    onTestFinished(() => void server.kill('SIGKILL'));
    let log = '';
    for (const stream of [server.stdout, server.stderr]) {
      stream.on('data', (chunk) => {
        log += chunk;
      });
    }
    await vi.waitFor(() => expect(log).toContain('Ready'), 60_000);

    const browser = await launch();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const errors: unknown[] = [];
    page.on('pageerror', (error: unknown) => errors.push(error));
    const url = `http://127.0.0.1:${port}/`;
    await page.goto(url, { waitUntil: 'networkidle' });
    const click = (label: string) => page.getByRole('button', { name: label, exact: true }).click();
    await click('90000 ms');
    await page.getByText('180000 ms').waitFor();

    // An argument that has lost its tag is refused on the server.
    const untag = (route: any) =>
      route.continue({ postData: route.request().postData().replace('|time.Duration', '') });
    await page.route(url, untag, { times: 1 });
    await click('180000 ms');
    await click('Try again');
    await page.getByText('360000 ms').waitFor();
    expect([errors, log]).toEqual([[], expect.stringContaining('(at wait)')]);
  },
  300_000,
);
