// Builds dist/. The section "The build" of docs/project/architecture.md gives the reason for each block.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { parse } from 'node:path';
import { promisify } from 'node:util';
import { defineConfig, type Options } from 'tsup';

type Plugin = NonNullable<Options['esbuildPlugins']>[number];

const read = (path: string): string => readFileSync(path, 'utf8');
const [manifest, yaml] = ['package.json', 'node_modules/yaml/package.json'].map((path) => JSON.parse(read(path)));

// `/http/core` becomes dist/http-core.js. Entry points and chunks lie in one folder, so one relative path suits all.
const names = Object.keys(manifest.exports).flatMap((path) => (path.endsWith('.json') ? [] : path.slice(2) || 'index'));
const entry = Object.fromEntries(names.map((name) => [name.replace('/', '-'), `src/entries/${name}.ts`]));

/** Leaves the modules that match out of the bundle, and imports them from `target`. Its `*` is the module's name. */
const redirect = (filter: RegExp, target: string): Plugin => ({
  name: 'redirect',
  setup: ({ onResolve }) =>
    onResolve({ filter }, ({ path, kind }) =>
      kind === 'entry-point' ? undefined : { path: target.replace('*', parse(path).name), external: true },
    ),
});

/**
 * esbuild makes a chunk for each set of entry points that share code, and Node pays for each file that it loads. An
 * entry point that imports all of a base, `core` or `index`, does not split that base into more chunks.
 */
const fewChunks = (baseOf: (path: string) => 'core' | 'index'): Plugin => ({
  name: 'few-chunks',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /entries/ }, ({ path, kind }) =>
      kind === 'entry-point' && !/entries\/(core|index)\.ts$/.test(path) ? { path, namespace: 'entry' } : undefined,
    );
    onLoad({ filter: /entries/, namespace: 'entry' }, ({ path }) => ({
      contents: `import './${entry[baseOf(path)]}'; export * from '${path}';`,
      resolveDir: '.',
    }));
  },
});

const adapterFiles = readdirSync('adapters').filter((file) => /^(?!all|dependency-free).*\.ts$/.test(file));
const lazyPackages = redirect(/\/packages\/\w+\.ts$/, './packages/*.cjs');
const noImportMeta = { 'import.meta.url': 'undefined', 'import.meta.resolve': 'undefined' };
// With `treeshake`, Rollup writes the chunks. It drops the bare imports that bundlers warn of, and its CommonJS calls
// no getter to reach another chunk.
const chunks: Options = { splitting: true, treeshake: { moduleSideEffects: false } };

const blocks: Options[] = [
  // For bundlers. The entry points of the adapters and of `bzip2` exist only to get chunks of their own.
  {
    ...chunks,
    entry: {
      ...entry,
      ...Object.fromEntries(adapterFiles.map((file) => [`adapter-${parse(file).name}`, `adapters/${file}`])),
      bzip2: 'src/packages/bzip2.ts',
      'yaml-package.browser': 'src/packages/yaml.ts',
    },
    format: 'esm',
    esbuildPlugins: [redirect(/\/packages\/yaml\.ts$/, './yaml-package.js')],
  },
  // For `import` in Node.
  {
    entry,
    format: 'esm',
    outExtension: () => ({ js: '.mjs' }),
    esbuildPlugins: [lazyPackages, fewChunks(() => 'index')],
  },
  // For `require`. A file costs less here, so only the entry points that use most of the main one load all of it.
  {
    ...chunks,
    entry,
    format: 'cjs',
    esbuildPlugins: [
      lazyPackages,
      fewChunks((path) => (/\/(adapters|avro|http|node|registry)\.ts$/.test(path) ? 'index' : 'core')),
    ],
    define: { ...noImportMeta, TextDecoder: 'withDecoder.TextDecoder' },
    inject: ['src/packages/text-decoder.ts'],
  },
  // The command.
  { entry: ['src/entries/tmc.ts'], format: 'cjs', esbuildPlugins: [lazyPackages], define: noImportMeta },
  // The lazy loaders, for the three blocks above.
  {
    entry: ['src/packages/*.cjs'],
    format: 'cjs',
    outDir: 'dist/packages',
    esbuildPlugins: [redirect(/^\.\/yaml\.ts$/, '../yaml-package.cjs')],
  },
  // A copy of the `yaml` package's build for browsers, which reads no environment variables.
  {
    entry: { 'yaml-package': 'src/packages/yaml.ts' },
    format: ['esm', 'cjs'],
    platform: 'browser',
    noExternal: ['yaml'],
    banner: { js: `/*! yaml ${yaml.version}\n${read('node_modules/yaml/LICENSE')}*/` },
  },
];

/** Writes the declarations once, as CommonJS, which both module systems can import. */
async function writeTypes(): Promise<void> {
  await promisify(execFile)(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json']);
  writeFileSync('dist/types/package.json', '{ "type": "commonjs" }\n');
  for (const [name, path] of Object.entries(entry)) {
    for (const extension of ['d.ts', 'd.cts'])
      writeFileSync(`dist/${name}.${extension}`, `export * from './types/${path}';\n`);
  }
}

export default defineConfig(({ env }) => {
  if (!env?.QUICK) {
    rmSync('dist', { recursive: true, force: true });
    // tsc runs beside the blocks. If it fails, the unhandled rejection fails the build.
    void writeTypes();
  }
  return blocks.map((block) => ({ target: 'es2022', removeNodeProtocol: false, silent: true, ...block }));
});
