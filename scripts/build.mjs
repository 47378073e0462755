// Builds dist/: ES modules for bundlers and for Node, a CommonJS file for each entry point, and with --types types.
import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, posix, relative, resolve } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { classesFile, useClassesFile } from './shared-classes.mjs';

const manifest = JSON.parse(fs.readFileSync('package.json', 'utf8'));
const names = Object.keys(manifest.exports).flatMap((path) => (path.endsWith('.json') ? [] : path.slice(2) || 'index'));
const entries = Object.fromEntries(names.map((name) => [name, `src/entries/${name}.ts`]));
const shared = { bundle: true, packages: 'external', platform: 'node', target: 'es2022', logLevel: 'error' };
const modules = { ...shared, format: 'esm', splitting: true, chunkNames: 'chunks/[hash]' };
// Node scans all that it loads before it starts. Names stay, and lines stay short, for stack traces.
const compact = { minifyWhitespace: true, minifySyntax: true, lineLimit: 200 };
const commonJs = { ...shared, format: 'cjs', outExtension: { '.js': '.cjs' } };

/** All that uses the `yaml` package is in a chunk, since two entry points share it. */
const yamlForBundlers = {
  name: 'yaml',
  setup: ({ onResolve }) =>
    onResolve({ filter: /\/packages\.ts$/ }, ({ path, resolveDir }) =>
      basename(dirname(join(resolveDir, path))) === 'yaml' ? { path: '../yaml-package.js', external: true } : undefined,
    ),
};

/** Many small chunks, so that a bundle takes only what it uses. The extra entries give `Duration` and bzip2 their own. */
async function buildForBundlers() {
  const entryPoints = {
    ...entries,
    'chunks/duration': 'adapters/duration.ts',
    'chunks/bzip2': 'src/formats/avro/container/bzip2/index.ts',
  };
  const plugins = [yamlForBundlers];
  const { outputFiles } = await build({ ...modules, outdir: 'dist', entryPoints, plugins, write: false });
  for (const { path, text } of outputFiles) {
    fs.mkdirSync(dirname(path), { recursive: true });
    // No chunk has side effects, and bundlers warn of each import that is there for them alone.
    fs.writeFileSync(path, text.replace(/^import "\..*";\n/gm, ''));
  }
}

/**
 * The `yaml` package as Node gets it reads LOG_TOKENS and LOG_STREAM, and prints the document if one is set. Deno
 * forbids even the look, and an ES bundle of it cannot start. Its build for browsers has none of that, but its manifest
 * hides it from Node, so we ship a copy. By the field `browser` of ours, a bundle for browsers takes the package itself.
 */
function buildYaml() {
  const folder = dirname(createRequire(import.meta.url).resolve('yaml/package.json'));
  const { version } = JSON.parse(fs.readFileSync(join(folder, 'package.json'), 'utf8'));
  const entryPoints = ['src/formats/yaml/packages.ts'];
  const copy = {
    ...compact,
    entryPoints,
    packages: 'bundle',
    alias: { yaml: join(folder, 'browser/index.js') },
    banner: { js: `/*! yaml ${version}\n${fs.readFileSync(join(folder, 'LICENSE'), 'utf8')}*/` },
  };
  return Promise.all([
    build({ ...commonJs, ...copy, outfile: 'dist/yaml-package.cjs' }),
    build({ ...shared, ...copy, format: 'esm', outfile: 'dist/yaml-package.js' }),
    build({ ...shared, entryPoints, format: 'esm', outfile: 'dist/yaml-package.browser.js' }),
  ]);
}

/** The text of the `packages.cjs` in a format's folder, for code that ends up in the folder `home` of dist/. */
function packagesOf(folder, home) {
  const yaml = `require('./${posix.relative(home, 'yaml-package.cjs')}').loadYaml()`;
  return fs.readFileSync(join(folder, 'packages.cjs'), 'utf8').replace("require('yaml')", yaml);
}

/** Sends each import of a format's `packages.ts` elsewhere, given that file's folder. */
const redirectPackages = (to) => ({
  name: 'packages',
  setup: ({ onResolve }) =>
    onResolve({ filter: /\/packages\.ts$/ }, ({ path, resolveDir }) => to(dirname(join(resolveDir, path)))),
});

/**
 * A `packages.cjs` as an ES module, since Node's first import of CommonJS takes 6 ms. The plain `require` is for
 * bundlers, which follow it and put their own in its place.
 */
function toModule(source, name) {
  const head = `import { createRequire } from 'node:module';
const isBundled = !import.meta.url?.includes('/for-node/${name}');\n`;
  const load = '(isBundled ? require($1) : createRequire(import.meta.url)($1))';
  return head + source.replace(/^exports\./gm, 'export const ').replace(/require\(('.+?')\)/g, load);
}

/**
 * Few chunks, since Node takes a millisecond to load each. esbuild makes one for each set of entry points that share
 * code, so here every entry point but `/core` reaches all of the main one.
 */
async function buildForNode() {
  const reachMain = {
    name: 'reach-main',
    setup: ({ onLoad }) =>
      onLoad({ filter: /entries/ }, ({ path }) => {
        if (!names.some((name) => !/^(core|index)$/.test(name) && resolve(entries[name]) === path)) return undefined;
        return { contents: `import ${JSON.stringify(resolve(entries.index))};${fs.readFileSync(path)}`, loader: 'ts' };
      }),
  };
  const packages = redirectPackages((folder) => {
    const name = `packages/${basename(folder)}.js`;
    fs.mkdirSync('dist/for-node/packages', { recursive: true });
    fs.writeFileSync(`dist/for-node/${name}`, toModule(packagesOf(folder, 'for-node/packages'), name));
    return { path: `./${name}`, external: true };
  });
  const { outputFiles } = await build({
    ...modules,
    ...compact,
    outdir: 'dist/for-node',
    chunkNames: '[hash]',
    entryPoints: entries,
    plugins: [reachMain, packages],
    write: false,
  });
  for (const { path, text } of outputFiles) {
    // esbuild leaves an external path as it is, even in an entry point that lies in a folder.
    const up = relative(dirname(path), 'dist/for-node').replaceAll('\\', '/') || '.';
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.writeFileSync(path, text.replaceAll('"./packages/', `"${up}/packages/`));
  }
}

/** The plugins that put each `packages.cjs` into the CommonJS files of the folder `home`. */
const lazyPackages = (home) => [
  redirectPackages((folder) => ({ path: join(folder, 'packages.cjs') })),
  {
    name: 'yaml-package',
    setup({ onLoad, onResolve }) {
      onLoad({ filter: /packages\.cjs$/ }, ({ path }) => ({ contents: packagesOf(dirname(path), home) }));
      onResolve({ filter: /\/yaml-package\.cjs$/ }, ({ path }) => ({ path, external: true }));
    },
  },
];

/** Jest's jsdom hides Node's `TextDecoder`. This finds it, in a way that bundlers do not follow. */
const textDecoder = {
  define: { TextDecoder: 'withDecoder.TextDecoder' },
  inject: [
    `data:text/javascript,export const withDecoder =
      (!globalThis.TextDecoder && globalThis.process?.getBuiltinModule?.('node:util')) || globalThis`,
  ],
};

// The command is one file, which starts much sooner than a graph of ES modules.
function buildCommonJs() {
  const options = { ...commonJs, ...compact, outdir: 'dist', plugins: lazyPackages('.') };
  const buildFolder = (folder) =>
    build({
      ...options,
      ...textDecoder,
      entryPoints: Object.fromEntries(Object.entries(entries).filter(([name]) => dirname(name) === folder)),
      plugins: [...lazyPackages(folder), useClassesFile(folder)],
    });
  return Promise.all([
    ...[...new Set(names.map(dirname))].map(buildFolder),
    build({ ...commonJs, ...compact, ...classesFile }),
    build({ ...options, minifyIdentifiers: true, entryPoints: { tmc: 'src/entries/tmc.ts' } }),
  ]);
}

/** Writes the declarations that the entry points lead to, once for `import` and once for `require`. */
async function buildTypes() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const flags = '--noEmit false --declaration --emitDeclarationOnly --noCheck --rootDir . --outDir dist/tsc';
  await promisify(execFile)(process.execPath, [tsc, ...flags.split(' ')]);
  const write = (path, text) => {
    fs.mkdirSync(dirname(path), { recursive: true });
    for (const letter of ['', 'c']) {
      fs.writeFileSync(`${path}.d.${letter}ts`, text.replace(/(['"]\.[^'"]*)\.ts(['"])/g, `$1.${letter}js$2`));
    }
  };
  const files = new Set(Object.values(entries).map((file) => join(file)));
  for (const file of files) {
    const text = fs.readFileSync(join('dist/tsc', file.replace(/ts$/, 'd.ts')), 'utf8');
    for (const [, path] of text.matchAll(/['"](\.[^'"]*\.ts)['"]/g)) files.add(join(dirname(file), path));
    write(join('dist/types', file.slice(0, -3)), text);
  }
  for (const name of names) {
    const path = relative(dirname(join('dist', name)), join('dist/types', entries[name])).replaceAll('\\', '/');
    write(join('dist', name), `export * from './${path}';\n`);
  }
  fs.rmSync('dist/tsc', { recursive: true });
}

const withTypes = process.argv.includes('--types');
for (const stale of withTypes ? ['dist'] : ['dist/chunks', 'dist/for-node'])
  fs.rmSync(stale, { recursive: true, force: true });
await Promise.all([buildForBundlers(), buildForNode(), buildCommonJs(), buildYaml(), withTypes && buildTypes()]);
