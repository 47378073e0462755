import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { createContext, runInContext } from 'node:vm';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { createCodec } from '../src/entries/index.ts';
import { FIXTURES } from './support/fixtures.ts';
import { FORMAT_NAMES } from './support/formats.ts';

function bundle(contents: string) {
  const options = {
    bundle: true,
    minify: true,
    platform: 'browser',
    format: 'esm',
    write: false,
    metafile: true,
  } as const;
  const { outputFiles, metafile, warnings } = buildSync({ ...options, stdin: { contents, resolveDir: '.' } });
  expect(warnings).toEqual([]);
  return { code: outputFiles[0]!.text, inputs: Object.keys(metafile.inputs) };
}

test('the main entry bundles for a browser, and runs with no Node globals and no code generation', () => {
  const { code } = bundle(`
    import { createCodec, Decimal } from 'typed-map-codec';
    globalThis.results = ${JSON.stringify(FORMAT_NAMES)}.map((format) => {
      const codec = createCodec({ format });
      const { at, bytes, price } = codec.decode(codec.encode({ at: new Date(5), bytes: Uint8Array.of(1), price: new Decimal(2) }));
      return [at.getTime(), bytes[0], price.toNumber()].join();
    });`);
  const page = createContext(
    { TextEncoder, TextDecoder, URL, URLSearchParams, atob, btoa, crypto },
    { codeGeneration: { strings: false } },
  );
  runInContext(code, page);
  expect([...page.results]).toEqual(FORMAT_NAMES.map(() => '5,1,2'));
});

const CORE = "export { createCodec } from '$/core';";
const withCore = (name: string) => `${CORE} export { ${name} } from '$/${name}'`;

test.each([
  ["export * from '$/mini'", 6],
  [CORE, 25],
  [`${CORE} export { defineShape, shapeOf } from '$/core'`, 35],
  [withCore('msgpack'), 32],
  [withCore('cbor'), 38],
  [withCore('json'), 30],
  [withCore('toml'), 34],
  [withCore('csv'), 36],
  [withCore('binc'), 31],
])('%s has no dependencies, and weighs under %i KiB', (source, size) => {
  const { code, inputs } = bundle(source.replaceAll('$', 'typed-map-codec'));
  expect(inputs.filter((input) => input.includes('node_modules'))).toEqual([]);
  expect(gzipSync(code, { level: 9 }).length).toBeLessThan(size * 1024);
});

test.each([
  ["export { Duration } from '$'", 4],
  [
    "export { fetchValue, fromUrlParam, negotiate, publicView, readBody, readStream, respond, send, toUrlParam } from '$/http/core'",
    35,
  ],
  ["export * from '$/http/core'", 36],
  [withCore('yaml'), 74],
  ["export { createCodec } from '$'", 145],
])('%s weighs under %i KiB', (source, size) => {
  const { code } = bundle(source.replaceAll('$', 'typed-map-codec'));
  expect(gzipSync(code, { level: 9 }).length).toBeLessThan(size * 1024);
});

test.each([
  ['durationAdapter', ['time.Duration']],
  // A Time adds and subtracts Durations.
  ['timeAdapter', ['time.Time', 'time.Duration']],
  ['decimalAdapter', ['decimal.Decimal']],
  ['ratAdapter', ['*big.Rat']],
  ['byteSizeAdapter', ['typedmap.ByteSize']],
  ['setAdapter', ['js.Set']],
  ['uint16Adapter', ['int', '*big.Int']],
])('a bundle of %s holds no other type', (name, own) => {
  const { code } = bundle(`export { ${name} } from 'typed-map-codec/adapters'`);
  const tags = [...code.matchAll(/tag:"([^"]+)"/g)].map(([, tag]) => tag);
  expect(tags.filter((tag) => !own.includes(tag!))).toEqual([]);
  expect(code.includes('DecimalError')).toBe(name === 'decimalAdapter');
});

test.each(['await import', 'require'])('by %s, /mini and /core give the main entry’s classes by /adapters', (load) => {
  const script = `(async () => {
    const [main, core, mini, all] = [${['', '/core', '/mini', '/adapters'].map((entry) => `${load}('typed-map-codec${entry}')`)}];
    for (const { createCodec } of [core, mini]) {
      const { a, b } = createCodec({ adapters: [all.decimalAdapter, all.durationAdapter] }).decode('{"a|decimal.Decimal":"1","b|time.Duration":"1s"}');
      console.log(a.constructor === main.Decimal && b.constructor === main.Duration);
    }
  })()`;
  expect(execFileSync('node', ['-e', script], { encoding: 'utf8' })).toBe('true\ntrue\n');
});

test.each(['', '/core'])('a bundle of typed-map-codec%s has shapes only if it uses them', (entry) => {
  const hasShapes = (names: string) =>
    bundle(`export { ${names} } from 'typed-map-codec${entry}'`).code.includes('The shape has the unknown type');
  expect([hasShapes('createCodec, Duration, typed'), hasShapes('createCodec, shapeOf')]).toEqual([false, true]);
});

test('every format works with no TextEncoder and no TextDecoder, as under jsdom', async () => {
  const { code } = bundle(`
    import { createCodec } from 'typed-map-codec';
    const text = 'größe 😀 '.repeat(50);
    globalThis.results = Promise.all(${JSON.stringify(FORMAT_NAMES)}.map(async (format) => {
      const codec = createCodec({ format });
      const back = [codec.decode(codec.encode(text))];
      for await (const value of codec.decodeStream(codec.encodeStream([text]))) back.push(value);
      return back.length === 2 && back.every((value) => value === text);
    }));
    try { createCodec({ format: 'cbor' }).decode(Uint8Array.of(0x78, 60, ...Array(60).fill(0xff))); } catch (error) { globalThis.code = error.code; }`);
  const page = createContext({ URL, URLSearchParams, atob, btoa, crypto });
  runInContext(code, page);
  expect([...(await page.results), page.code]).toEqual([...FORMAT_NAMES.map(() => true), 'encoding']);
});

test('the editor runs with no Node globals', async () => {
  const { code } = bundle(`
    import { coreAdapters } from './adapters/dependency-free.ts';
    import { DocumentCodec } from './src/edit/document-codec.ts';
    import { edit } from './src/edit/edit.ts';
    import { yaml } from './src/entries/yaml.ts';
    const document = new DocumentCodec(yaml(), {}, coreAdapters);
    const data = 'a: 1 # kept';
    globalThis.result = edit(document, { data, value: document.decode(data) }, () => ({ a: 2n }));`);
  const page = createContext({ TextEncoder, TextDecoder, URL, URLSearchParams });
  runInContext(code, page);
  expect((await page.result).data).toBe('a|int: 2 # kept');
});

const YAML_AND_DEFLATE = `
  const report = (codec, data) => console.log(JSON.stringify(codec.decode(data ?? codec.encode({ a: 1 }))));
  report(createCodec({ format: 'yaml' }), '{a: 1} # for the package');
  report(createCodec({ format: avro({ codec: 'deflate' }) }));`;
const IMPORTS = "import { createCodec } from 'typed-map-codec'; import { avro } from 'typed-map-codec/avro';";

test('Node loads the packages of YAML and Avro only when they are used', () => {
  const loaded = `console.log(Object.keys(createRequire(process.cwd() + '/').cache).some((path) => /yaml-package|fflate/.test(path)));`;
  const script = `import { createRequire } from 'node:module'; ${IMPORTS} ${loaded} ${YAML_AND_DEFLATE} ${loaded}`;
  expect(execFileSync('node', ['--input-type=module', '-e', script], { encoding: 'utf8' })).toBe(
    'false\n{"a":1}\n{"a":1}\ntrue\n',
  );
});

test.each([
  ['core.mjs', 2],
  ['core.cjs', 3],
  ['index.mjs', 3],
  ['index.cjs', 20],
])('Node starts dist/%s from at most %i files of code', (name, most) => {
  const options = { bundle: true, platform: 'node', packages: 'external', write: false, metafile: true } as const;
  const { metafile } = buildSync({ ...options, entryPoints: [`dist/${name}`], external: ['./packages/*'] });
  const files = Object.keys(metafile.inputs);
  expect(files.length).toBeLessThanOrEqual(most);
  expect(files.some((file) => readFileSync(file, 'utf8').includes('decimal.js'))).toBe(name.startsWith('index'));
});

test.each(['await import', 'require'])('by %s, the entry points share one copy of each class', (load) => {
  const script = `(async () => {
    const [main, core, http] = [${['', '/core', '/http'].map((entry) => `${load}('typed-map-codec${entry}')`)}];
    const classes = ['CodecError', 'Complex', 'Duration', 'Rat', 'Time', 'Typed'];
    const wait = http.fromUrlParam(http.toUrlParam(core.Duration.seconds(1)));
    console.log(classes.every((name) => main[name] && main[name] === core[name]), wait.constructor === main.Duration);
  })()`;
  expect(execFileSync('node', ['-e', script], { encoding: 'utf8' })).toBe('true true\n');
});

test.each(['js', 'cjs'])('the copy of yaml in dist/yaml-package.%s has its licence', (extension) => {
  expect(readFileSync(`dist/yaml-package.${extension}`, 'utf8')).toContain(
    readFileSync('node_modules/yaml/LICENSE', 'utf8'),
  );
});

test.each([[undefined], [['custom']]])(
  'a bundle for Node with the conditions %j holds those packages',
  (conditions) => {
    const stdin = { contents: IMPORTS + YAML_AND_DEFLATE, resolveDir: '.' };
    const [output] = buildSync({
      stdin,
      bundle: true,
      platform: 'node',
      conditions,
      write: false,
      logLevel: 'silent',
    }).outputFiles;
    expect(execFileSync('node', { input: output!.text, cwd: tmpdir(), encoding: 'utf8' })).toBe('{"a":1}\n{"a":1}\n');
  },
);

test('an ES bundle for Node starts, and prints nothing under LOG_STREAM', () => {
  const stdin = {
    contents: IMPORTS + YAML_AND_DEFLATE.replace('{a: 1} #', '%YAML 1.2\\n--- {a: 1} #'),
    resolveDir: '.',
  };
  const [output] = buildSync({ stdin, bundle: true, platform: 'node', format: 'esm', write: false }).outputFiles;
  const options = { input: output!.text, cwd: tmpdir(), env: { ...process.env, LOG_STREAM: 'stdout' } };
  expect(String(execFileSync('node', ['--input-type=module'], options))).toBe('{"a":1}\n{"a":1}\n');
});

test('the tour runs every format with code generation off', () => {
  const output = execFileSync('node', ['--disallow-code-generation-from-strings', 'examples/tour.mjs'], {
    encoding: 'utf8',
  });
  for (const format of FORMAT_NAMES)
    expect(output).toMatch(new RegExp(`${format}: \\d+ bytes, and it came back equal`));
  expect(output).toMatch(/maxBytes +9007199254740993n +THROWS/);
});

test('the CJS build and another copy of the package know each other’s values and errors', () => {
  const built = createRequire(import.meta.url)(resolve('dist/index.cjs'));
  for (const { value, json, options } of FIXTURES) {
    expect(built.createCodec(options).encode(value)).toBe(json);
    const exact = { ...options, exact: true };
    const own = createCodec(exact);
    expect(own.encode(built.createCodec(exact).decode(json))).toBe(own.encode(own.decode(json)));
  }
  expect(() => createCodec().decode('')).toThrow(expect.any(built.CodecError));
});

test('the linter refuses an import in the wrong direction', () => {
  const wrong = {
    'src/core/a.ts': '../../adapters/rat.ts',
    'src/core/b.ts': '../formats/json/index.ts',
    'src/core/c.ts': 'yaml',
    'adapters/d.ts': '../src/formats/json/index.ts',
    'src/formats/json/e.ts': '../../http/index.ts',
    'src/http/f.ts': '../node/index.ts',
    'src/formats/g.ts': 'node:fs',
    'src/edit/h.ts': '../formats/yaml/index.ts',
    'src/edit/i.ts': 'node:fs',
    'src/node/j.ts': '../formats/avro/index.ts',
    'src/http/k.ts': '../formats/json/index.ts',
    'src/cli/l.ts': '../formats/yaml/index.ts',
    'src/registry/m.ts': '../entries/avro.ts',
    'src/bytes/n.ts': '../formats/cbor/index.ts',
    'src/core/o.ts': './p.ts',
    'src/core/p.ts': './o.ts',
  };
  const folder = mkdtempSync(join(tmpdir(), 'tmc-lint-'));
  writeFileSync(
    join(folder, 'biome.json'),
    JSON.stringify({ ...JSON.parse(readFileSync('biome.json', 'utf8')), vcs: {} }),
  );
  for (const [file, target] of Object.entries({ ...wrong, 'adapters/right.ts': '../src/core/errors/error.ts' })) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), `import { a } from '${target}';\nexport const b = a;\n`);
  }
  const { stdout } = spawnSync(resolve('node_modules/.bin/biome'), ['lint', '--reporter=github'], {
    cwd: folder,
    encoding: 'utf8',
  });
  rmSync(folder, { recursive: true });
  const refused = [
    ...stdout.matchAll(/no(?:RestrictedImports|NodejsModules|ImportCycles),file=(?:.*tmc-lint-\w+\/)?([^,]+)/g),
  ].map((match) => match[1]);
  expect(new Set(refused)).toEqual(new Set(Object.keys(wrong)));
});
