import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Decimal128, Double, Long, ObjectId, serialize } from 'bson';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { negotiate, readBody, readStream, respond } from '../../src/entries/http.ts';
import { createCodec, Decimal, defineShape, shapeOf, typed } from '../../src/entries/index.ts';
import { loadFile, saveFile, updateFile } from '../../src/entries/node.ts';
import { tmc } from '../cli/support.ts';
import { scratch } from '../node/support.ts';
import { seeded, value } from '../support/arbitraries.ts';
import { assertSame, collect, errorOf, rejectionOf } from '../support/assert.ts';
import { BINARY_FORMATS } from '../support/binary-formats.ts';
import { FIXTURES } from '../support/fixtures.ts';
import { fromHex, toHex } from './bytes-support.ts';

const file = scratch();
const SAMPLE = { id: 7n, at: new Date(5), price: new Decimal('1.5'), tags: new Set(['a']), n: 1 };
const FROM_PYMONGO = readFileSync('test/golden/bson/v1-from-pymongo.bson');

describe.each(Object.entries(BINARY_FORMATS))('%s', (label, format) => {
  const codec = createCodec({ format });
  const { name, extensions, mediaTypes } = format;

  // These files are what format version 1 wrote. They must open for ever: add to them, never regenerate them.
  test('the golden documents open', () => {
    const stored = JSON.parse(readFileSync(`test/golden/${name}/v1-fixtures${label.slice(name.length)}.json`, 'utf8'));
    expect(Object.keys(stored).length).toBeGreaterThan(50);
    for (const [title, hex] of Object.entries<string>(stored)) {
      const { value, back, options } = FIXTURES.find((fixture) => fixture.name === title)!;
      const decoded = createCodec({ ...options, format }).decode(fromHex(hex));
      assertSame(decoded, back ?? value, { identity: options?.references });
    }
  });

  test('a stream reads from chunks cut anywhere, and not if it is cut short', async () => {
    await fc.assert(
      fc.asyncProperty(fc.array(value, { maxLength: 3 }), fc.integer({ min: 1, max: 9 }), async (values, size) => {
        const bytes = Buffer.concat(await collect(codec.encodeStream([...values, SAMPLE])));
        const chunks = Array.from({ length: bytes.length / size + 1 }, (_, at) =>
          bytes.subarray(at * size, (at + 1) * size),
        );
        assertSame(await collect(codec.decodeStream(chunks)), [...values, SAMPLE]);
        const error = await rejectionOf(collect(codec.decodeStream([bytes.subarray(0, -size)])));
        expect(error).toMatchObject({ code: 'truncated', record: values.length + 1 });
      }),
      seeded(60),
    );
  });

  test('a shape takes the tags off, in streams and updates too', async () => {
    const shape = shapeOf(SAMPLE);
    const shaped = createCodec({ format, shape });
    assertSame(await collect(shaped.decodeStream(shaped.encodeStream([SAMPLE, SAMPLE]))), [SAMPLE, SAMPLE]);
    const path = file(`a${extensions[0]}`, shaped.encode(SAMPLE));
    await updateFile(path, (old: typeof SAMPLE) => ({ ...old, id: 8n }), { shape, format });
    expect(toHex(readFileSync(path))).toBe(toHex(shaped.encode({ ...SAMPLE, id: 8n })));
    expect(readFileSync(path, 'latin1')).not.toContain('|');
  });

  test('a stream refuses a length past maxBytes when it is declared', async () => {
    const [record] = await collect(codec.encodeStream(['x'.repeat(999)]));
    const tight = createCodec({ format, limits: { maxBytes: 99 } });
    expect((await rejectionOf(collect(tight.decodeStream([record!.subarray(0, 4)])))).limit).toBe('maxBytes');
  });

  test('each limit holds both ways, and deep nesting never reaches the stack', () => {
    const cases = { maxDepth: [[[[]]]], maxBytes: 'x'.repeat(999), maxDigits: 10n ** 30n };
    for (const [limit, item] of Object.entries(cases)) {
      const strict = createCodec({ format, limits: { [limit]: 3 } });
      for (const run of [() => strict.encode(item), () => strict.decode(codec.encode(item))])
        expect(errorOf(run).limit).toBe(limit);
    }
    const nest = Array.from({ length: 600 }).reduce((inner) => [inner], 0);
    expect(errorOf(() => codec.decode(createCodec({ format, limits: { maxDepth: 700 } }).encode(nest))).limit).toBe(
      'maxDepth',
    );
  });

  test('half a surrogate pair is refused with its path', () => {
    expect(errorOf(() => codec.encode([{ a: ['\ud800'] }]))).toMatchObject({
      code: 'invalid-value',
      path: [0, 'a', 0],
    });
  });

  test('it goes over HTTP where it is offered, and is not offered by default', async () => {
    const request = new Request('http://127.0.0.1/', { headers: { accept: mediaTypes[0]! } });
    const options = { formats: ['json', format] as const };
    assertSame(await readBody(respond(request, SAMPLE, options), options), SAMPLE);
    assertSame(await collect(readStream(respond(request, ReadableStream.from([SAMPLE, {}]), options), options)), [
      SAMPLE,
      {},
    ]);
    expect(negotiate(mediaTypes[0]!)).toBeFalsy();
    expect(errorOf(() => createCodec({ format: name as never })).code).toBe('invalid-option');
  });

  test('files and the command know it by its extension', async () => {
    const path = file(`a${extensions[0]}`);
    await saveFile(path, SAMPLE);
    await updateFile(path, (old: typeof SAMPLE) => ({ ...old, n: 2 }));
    expect((await tmc(['set', path, 'id', '8'])).stderr).toBe('');
    assertSame(await loadFile(path), { ...SAMPLE, n: 2, id: 8n });
    expect((await tmc(['get', path, 'price'])).stdout).toBe('1.5\n');
    expect((await tmc(['check', path])).code).toBe(0);
    const lines = '{"a|int":"1"}\n{}\n[2]\n';
    const records = file(`b${format.streams?.extensions?.[0] ?? extensions[0]}`);
    await tmc(['convert', '-', records, '--from', 'jsonl'], { stdin: lines });
    expect((await tmc(['convert', records, '-', '--to', 'jsonl'])).stdout).toBe(lines);
  });
});

describe("a file of MongoDB's", () => {
  test('keeps all its bytes but those of an update', async () => {
    const path = file('a.bson', FROM_PYMONGO);
    const changed = (number: number) => toHex(FROM_PYMONGO).replace('696e7433320001', `696e743332000${number}`);
    await updateFile(path, (old: object) => ({ ...old, int32: 2 }));
    expect(toHex(readFileSync(path))).toBe(changed(2));
    await tmc(['set', path, 'int32', '3']);
    expect(toHex(readFileSync(path))).toBe(changed(3));
    expect((await loadFile<any>(path))._id.equals(new ObjectId('507f1f77bcf86cd799439011'))).toBe(true);
  });

  test('keeps the type and the key of a number that changes', async () => {
    const path = file(
      'a.bson',
      serialize({ a: new Double(1), b: new Double(1), c: Long.ONE, d: [new Double(1)], e: new Decimal128('1.50') }),
    );
    await updateFile(path, () => ({ a: 2, b: 2.5, c: 2n, d: [2.5], e: new Decimal(2) }));
    await tmc(['set', path, 'c', '3']);
    expect(toHex(readFileSync(path))).toBe(
      toHex(serialize({ a: new Double(2), b: 2.5, c: 3n, d: [2.5], e: new Decimal128('2') })),
    );
  });

  test('keeps keys that are numbers in their place', async () => {
    const inOrder = (n: number) =>
      new Map<string, unknown>([
        ['n', n],
        [
          '404',
          [
            0,
            new Map([
              ['total', 1],
              ['9', 2],
              ['1', n],
            ]),
          ],
        ],
      ]);
    const path = file('a.bson', serialize(inOrder(1)));
    await updateFile(path, (old: any) => {
      old.n = old[404][1][1] = 2;
    });
    expect(toHex(readFileSync(path))).toBe(toHex(serialize(inOrder(2))));
  });

  test('keeps its keys and types in an update under a shape', async () => {
    const five = new Double(5);
    const make = (n: number) => serialize({ n, price: five, id: five, spot: [five, 0.5], count: 5n });
    const shape = defineShape({ n: 'number', price: 'number', id: 'int', 'spot[*]': 'number', count: 'number' });
    const path = file('a.bson', make(1));
    const value = await updateFile(path, (old: object) => ({ ...old, n: 2 }), { shape });
    assertSame(value, { n: 2, price: 5, id: 5n, spot: [5, 0.5], count: 5n });
    expect(toHex(readFileSync(path))).toBe(toHex(make(2)));
  });

  test('goes through JSON Lines and back byte for byte', async () => {
    const [dump, lines] = [file('dump.bson', Buffer.concat([FROM_PYMONGO, FROM_PYMONGO])), file('dump.jsonl')];
    await tmc(['convert', dump, lines]);
    expect((await tmc(['convert', lines, '-', '--to', 'bson'])).bytes).toEqual(readFileSync(dump));
  });
});

test("a Binc file of Go's keeps the key of a float that changes, and ours keeps its tag", async () => {
  const [theirs, ours] = [file('a.binc', fromHex("77 45'a' 313f000000 45'b' 313f000000 45'c' 06")), file('b.binc')];
  await updateFile(theirs, () => ({ a: 2, b: 0.1, c: 0.5 }));
  expect(toHex(readFileSync(theirs))).toBe(
    toHex(fromHex("77 45'a' 3140000000 45'b' 333fb999999999999a 45'c' 3b023fe0")),
  );
  await saveFile(ours, { a: typed('float32', 0.1) });
  await updateFile(ours, () => ({ a: 0.2 }));
  assertSame(await loadFile(ours, { exact: true }), { a: typed('float32', 0.2) });
});

test('in an ES module, an ObjectId is of the class that import gives, and in CommonJS of the other', () => {
  const path = file('a.bson', FROM_PYMONGO);
  const body = `const values = [loadFileSync(process.argv[1]), createCodec({ format: bson() }).decode(readFileSync(process.argv[1]))];
    console.log(values.map(({ _id }) => _id instanceof ObjectId).join());`;
  // biome-ignore format: a table
  const names = { ObjectId: 'bson', readFileSync: 'node:fs', createCodec: 'typed-map-codec', bson: 'typed-map-codec/bson', loadFileSync: 'typed-map-codec/node' };
  for (const type of ['module', 'commonjs']) {
    const imports = Object.entries(names).map(([name, from]) =>
      type === 'module' ? `import { ${name} } from '${from}';` : `const { ${name} } = require('${from}');`,
    );
    const { stdout, stderr } = spawnSync('node', [`--input-type=${type}`, '-e', imports.join('') + body, path], {
      encoding: 'utf8',
    });
    expect([stdout, stderr]).toEqual(['true,true\n', '']);
  }
});

describe('without the optional packages', () => {
  const project = dirname(file('a.bson', FROM_PYMONGO));
  const run = (...args: string[]) =>
    execFileSync('node', args, { cwd: project, encoding: 'utf8', env: { PATH: process.env.PATH } });
  const LOADS = `import { loadFileSync, saveFileSync } from 'typed-map-codec/node';
    for (const name of ['b.bson', 'b.binpb']) { saveFileSync(name, { a: 1n }); console.log(loadFileSync(name).a); }
    try { loadFileSync('a.bson'); } catch (error) { console.log(error.message); }`;
  const LOADED = /^1n\n1n\n.*npm install bson.*_id/;

  beforeAll(() => {
    const own = join(project, 'node_modules/typed-map-codec');
    for (const name of ['dist', 'package.json']) cpSync(name, join(own, name), { recursive: true });
    for (const name of Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).dependencies)) {
      mkdirSync(dirname(join(project, 'node_modules', name)), { recursive: true });
      symlinkSync(resolve('node_modules', name), join(project, 'node_modules', name));
    }
  });

  test('the command reads every type', () => {
    expect(run('node_modules/typed-map-codec/dist/tmc.cjs', 'get', 'a.bson', '_id')).toBe('507f1f77bcf86cd799439011\n');
  });

  test('/node works until a file needs one, and then says what to install', () => {
    expect(run('--input-type=module', '-e', LOADS)).toMatch(LOADED);
  });

  test.each([[undefined], [['custom']]])('/node bundles with the conditions %j', (conditions) => {
    const stdin = { contents: LOADS, resolveDir: project };
    const { outputFiles, warnings } = buildSync({ stdin, bundle: true, platform: 'node', conditions, write: false });
    writeFileSync(join(project, 'bundle.cjs'), outputFiles[0]!.text);
    expect([warnings, run('bundle.cjs')]).toEqual([[], expect.stringMatching(LOADED)]);
  });

  test('the entry points load, and say what to install when it is needed', () => {
    const script = `import { readFileSync } from 'node:fs'; import { createCodec } from 'typed-map-codec';
      import { bson } from 'typed-map-codec/bson'; import { protobuf } from 'typed-map-codec/protobuf';
      const schema = { kind: 'message', field: {}, fields: [] };
      for (const run of [() => createCodec({ format: bson() }).decode(readFileSync('a.bson')), () => protobuf({ schema, messages: true })])
        try { run(); } catch (error) { console.log(error.message); }`;
    expect(run('--input-type=module', '-e', script)).toMatch(/npm install bson.*\n.*npm install @bufbuild\/protobuf/);
  });
});
