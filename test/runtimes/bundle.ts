import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { documents } from './documents.ts';
import { ENTRIES, MANIFEST } from './project.ts';

/** The files of program/ that hold checks. */
export type Part = 'codec' | 'streams' | 'schemas' | 'peers' | 'client' | 'http' | 'rpc' | 'server' | 'files';

/** The entry point that needs a file system. */
export const NODE_ENTRY = `${MANIFEST.name}/node`;

/** The program and the shared fixtures import the source. In the runtimes, the installed package takes its place. */
const toInstalled: Plugin = {
  name: 'installed',
  setup: ({ onResolve }) =>
    onResolve({ filter: /\/src\// }, ({ path }) => {
      const [, name] = /\/src\/entries\/(.+)\.ts$/.exec(path)!;
      return { path: name === 'index' ? MANIFEST.name : `${MANIFEST.name}/${name}`, external: true };
    }),
};

let stored: Promise<object> | undefined;

/**
 * Writes the program into a project, with `import` or `require` as the file's extension says. `start` is its last
 * statement, and calls `report`.
 */
export async function writeProgram(
  file: string,
  parts: Part[],
  { start = 'report().then(console.log)', entries = ENTRIES } = {},
): Promise<void> {
  stored ??= documents();
  const contents = `
    import { report as reportOn } from './report.ts';
    ${parts.map((part) => `import { checks as ${part} } from './${part}.ts';`).join('\n')}
    ${entries.map((entry, index) => `import * as entry${index} from '${entry}';`).join('\n')}
    const report = () => reportOn({ ${parts} }, { ${entries.map((entry, index) => `'${entry}': entry${index}`)} });
    ${start}`;
  await build({
    stdin: { contents, resolveDir: 'test/runtimes/program' },
    bundle: true,
    packages: 'external',
    platform: 'neutral',
    format: file.endsWith('.mjs') ? 'esm' : 'cjs',
    // One fixture is a Buffer, which workerd does not have.
    define: { 'Buffer.from': 'bufferFrom', DOCUMENTS: JSON.stringify(await stored) },
    inject: ['test/runtimes/program/buffer.ts'],
    plugins: [toInstalled],
    outfile: file,
  });
}

/** Bundles a worker as Wrangler does, with its conditions and no Node built-ins. Gives the name of its config. */
export async function writeWorker(project: string, parts: Part[]): Promise<string> {
  await writeProgram(join(project, 'worker.mjs'), parts, {
    start: 'export default { test: async () => console.log(await report()) };',
    entries: ENTRIES.filter((entry) => entry !== NODE_ENTRY),
  });
  await build({
    entryPoints: [join(project, 'worker.mjs')],
    bundle: true,
    format: 'esm',
    conditions: ['workerd', 'worker', 'browser'],
    outfile: join(project, 'worker.bundle.mjs'),
  });
  // It has no socket, and the network that `fetch` would use allows no address.
  const config = `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (services = [
      (name = "main", worker = (modules = [(name = "main", esModule = embed "worker.bundle.mjs")], compatibilityDate = "2025-01-01")),
      (name = "internet", network = (allow = [])),
    ]);`;
  writeFileSync(join(project, 'worker.capnp'), config);
  return 'worker.capnp';
}
