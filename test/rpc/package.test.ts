import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';

function bundle(entry: string) {
  const stdin = { contents: `export * from 'typed-map-codec/${entry}'`, resolveDir: '.' };
  const options = {
    bundle: true,
    minify: true,
    platform: 'browser',
    format: 'esm',
    write: false,
    metafile: true,
  } as const;
  const { outputFiles, metafile } = buildSync({ ...options, stdin });
  const used = Object.entries(Object.values(metafile.outputs)[0]!.inputs).filter(
    ([, { bytesInOutput }]) => bytesInOutput,
  );
  const packages = new Set(used.flatMap(([path]) => /node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []));
  const code = outputFiles[0]!.text;
  return { code, packages: [...packages].sort(), size: gzipSync(code, { level: 9 }).length / 1024 };
}

test('/rpc bundles for a browser with neither Avro nor YAML, and weighs under 58 KiB', () => {
  const { code, packages, size } = bundle('rpc');
  expect([packages, /avro|yaml|cbor/.exec(code)?.[0]]).toEqual([['decimal.js'], undefined]);
  expect(size).toBeLessThan(58);
});

test('/rpc/avro bundles for a browser with neither MessagePack nor compression, and weighs under 80 KiB', () => {
  const { code, packages, size } = bundle('rpc/avro');
  expect([packages, /msgpack|maxRunning/.exec(code)?.[0]]).toEqual([['@noble/hashes', 'decimal.js'], undefined]);
  expect(size).toBeLessThan(80);
});

test('types.ts and the samples of the docs compile against the built package, for import and require', () => {
  const folder = mkdtempSync(join(tmpdir(), 'tmc-rpc-types-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const name of ['dist', 'package.json']) cpSync(name, join(folder, name), { recursive: true });
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'));

  const types = readFileSync('test/rpc/types.ts', 'utf8');
  const pages = ['docs/services/rpc.md', 'docs/services/avro-rpc.md']
    .map((path) => readFileSync(path, 'utf8'))
    .join('\n');
  const samples = [...pages.matchAll(/^```ts\n([\s\S]*?)^```/gm)];
  const files = {
    'types.mts': types,
    'types.cts': types,
    ...Object.fromEntries(samples.map(([, code], index) => [`sample-${index}.mts`, code!])),
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const flags =
    '--strict --exactOptionalPropertyTypes --noEmit --skipLibCheck --target es2022 --module nodenext --types node';
  const tsc = resolve('node_modules/typescript/bin/tsc');
  const { stdout, status } = spawnSync('node', [tsc, ...flags.split(' '), ...Object.keys(files)], {
    cwd: folder,
    encoding: 'utf8',
  });
  expect({ stdout, status }).toEqual({ stdout: '', status: 0 });
}, 240_000);
