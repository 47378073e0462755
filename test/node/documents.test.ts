import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { cbor } from '../../src/entries/cbor.ts';
import { createCodec, typed } from '../../src/entries/index.ts';
import { loadFile, loadFileSync, saveFile, updateFile } from '../../src/entries/node.ts';
import { protobuf } from '../../src/entries/protobuf.ts';
import { tmc } from '../cli/support.ts';
import { ORDER, OrderSchema } from '../formats/protobuf/schemas.ts';
import { collect, rejectionOf } from '../support/assert.ts';
import { scratch } from './support.ts';

const file = scratch();
const documents = true;
const TEXT = '# head\nkind: A\nmode: 0644\n---\n# nothing\n---\nkind: B # b\n...\n';

test.each(['yaml', 'jsonl', 'msgpack', 'cbor', 'avro'])(
  'documents of .%s are saved, loaded and updated',
  async (extension) => {
    const path = file(`a.${extension}`);
    await saveFile(path, [{ n: 1n, port: typed('uint16', 80) }, { n: 2n }], { documents });
    await updateFile<any[]>(path, (all) => [...all, { n: 3n, other: 'x' }], { documents });
    expect(await loadFile(path, { documents, exact: true })).toEqual([
      { n: 1n, port: typed('uint16', 80) },
      { n: 2n },
      { n: 3n, other: 'x' },
    ]);
    await saveFile(path, [], { documents });
    expect(await loadFile(path, { documents })).toEqual([]);
  },
);

test('a JSON file is one document', async () => {
  const path = file('a.json', '{ "a": 1 } // c\n');
  await updateFile<any[]>(path, ([first]) => [{ ...first, a: 2 }], { documents });
  expect(readFileSync(path, 'utf8')).toBe('{ "a": 2 } // c\n');
  expect(loadFileSync(path, { documents })).toEqual([{ a: 2 }]);
  expect((await rejectionOf(saveFile(path, [1, 2], { documents }))).message).toContain('one document');
});

test.each<[string, (all: any[]) => unknown, string]>([
  ['nothing', () => {}, TEXT],
  ['a change', (all) => void Object.assign(all[1], { kind: 'C' }), TEXT.replace('kind: B', 'kind: C')],
  ['a copy', (all) => [...all, { ...all[0], kind: 'C' }], `${TEXT}---\nkind: C\nmode: 0644\n`],
  ['a removal', (all) => all.slice(1), '# head\n---\n# nothing\n---\nkind: B # b\n...\n'],
  ['another order', (all) => all.reverse(), '# head\n---\n# nothing\n---\nkind: B # b\n...\nkind: A\nmode: 0644\n'],
  [
    'a new first',
    (all) => [{ kind: 'Z' }, ...all],
    '# head\n---\nkind: Z\n---\nkind: A\nmode: 0644\n---\n# nothing\n---\nkind: B # b\n...\n',
  ],
])('YAML documents keep their text through %s', async (_, change, after) => {
  const path = file('a.yaml', TEXT);
  await updateFile(path, change, { documents });
  expect(readFileSync(path, 'utf8')).toBe(after);
});

test('errors have the line in the file', async () => {
  const schema = z.array(z.object({ kind: z.literal('A') }));
  expect(await rejectionOf(loadFile(file('a.yaml', TEXT), { documents, schema }))).toMatchObject({
    line: 7,
    path: [1, 'kind'],
  });
  expect(await rejectionOf(loadFile(file('a.yaml', 'a: 1\n---\nb|int: x\n'), { documents }))).toMatchObject({
    line: 3,
  });
  expect((await rejectionOf(loadFile(file('a.jsonl', '1\n')))).message).toContain('documents: true');
});

test('what a schema fills in stays out of the documents', async () => {
  const path = file('a.yaml', 'a: 1\n---\na: 2\n');
  const schema = z.array(z.object({ a: z.number(), b: z.number().default(0) }));
  await updateFile(path, (all) => all.map((each) => ({ ...each, a: each.a * 3 })), { documents, schema });
  expect(readFileSync(path, 'utf8')).toBe('a: 3\n---\na: 6\n');
});

test('aliases follow on request, and the result says so', async () => {
  const path = file('a.yaml', 'x: &x\n  v: 1\n  w: 1\na: *x\nb:\n  <<: *x\n  w: 5\n');
  const value = await updateFile<any>(path, (d) => void Object.assign(d.x, { v: 2, w: 2 }), { aliases: 'follow' });
  expect(readFileSync(path, 'utf8')).toBe('x: &x\n  v: 2\n  w: 2\na: *x\nb:\n  <<: *x\n  w: 5\n');
  expect(value).toEqual({ x: { v: 2, w: 2 }, a: { v: 2, w: 2 }, b: { v: 2, w: 5 } });
});

test('front matter is the value of Markdown, and saving keeps the body', async () => {
  const path = file('a.md', '---\ntitle: a\n---\n\nBody\n');
  expect(await loadFile(path)).toEqual({ title: 'a' });
  await saveFile(path, { title: 'b' });
  expect(readFileSync(path, 'utf8')).toBe('---\ntitle: b\n---\n\nBody\n');
  expect(await loadFile(file('b.md', '# Only a body\n'))).toEqual({});
});

test('a file with no known extension is recognised', async () => {
  expect(await loadFile(file('.babelrc', '{"a": 1}'))).toEqual({ a: 1 });
  expect((await rejectionOf(loadFile(file('notes', 'words')))).code).toBe('unsupported-format');
});

test("an entry point's format splices bytes too", async () => {
  const path = file('a.bin', Buffer.from('a26161180161740a', 'hex'));
  await updateFile<any>(path, (d) => ({ ...d, t: new Set([1]) }), { format: cbor({ native: true }) });
  expect(readFileSync(path, 'hex')).toBe('a2616118016174d901028101');
});

test.each(['yaml', 'jsonl', 'msgpack', 'cbor', 'avro', 'protodelim', 'binc', 'bson'])(
  'the documents of a .%s file are saved, loaded, updated and converted',
  async (extension) => {
    const path = file(`a.${extension}`);
    const long = 'x'.repeat(200);
    await saveFile(path, [{ a: 'one' }, { a: long }, { a: 'three' }], { documents });
    expect(await loadFile(path, { documents })).toEqual([{ a: 'one' }, { a: long }, { a: 'three' }]);
    await updateFile<object[]>(path, ([, second, third]) => [second, { ...third, a: 'changed' }, { a: 'new' }], {
      documents,
    });
    expect(await loadFile(path, { documents })).toEqual([{ a: long }, { a: 'changed' }, { a: 'new' }]);
    const { stdout } = await tmc(['convert', path, '--to', 'jsonl']);
    expect(stdout).toBe(`{"a":"${long}"}\n{"a":"changed"}\n{"a":"new"}\n`);
  },
);

test('delimited protobuf: empty messages, tmc set, and the place of an error', async () => {
  const path = file('a.protodelim');
  await saveFile(path, [{}, { a: 1 }], { documents });
  expect((await tmc(['set', path, 'a', '2', '--document', '2'])).stderr).toBe('');
  expect(loadFileSync(path, { documents })).toEqual([{}, { a: 2 }]);
  const bad = file('a.protodelim', Uint8Array.of(0, 2, 0x0a, 5));
  const streamed = await rejectionOf(collect(createCodec({ format: protobuf() }).decodeStream([readFileSync(bad)])));
  expect(await rejectionOf(loadFile(bad, { documents }))).toMatchObject({ record: 2, offset: streamed.offset });
});

test('Binc records may use the symbols of earlier ones, as Go writes them', async () => {
  // Three maps of one key. The first defines symbol 1 as "id", and the others use it.
  const bytes = Buffer.from('75b40102696490' + '75b00191' + '75b00192', 'hex');
  const path = file('a.binc', bytes);
  expect(loadFileSync(path, { documents })).toEqual([{ id: 1 }, { id: 2 }, { id: 3 }]);
  await updateFile(path, () => {}, { documents });
  expect(readFileSync(path)).toEqual(bytes);
  await updateFile<object[]>(path, (all) => all.slice(1), { documents });
  expect(await loadFile(path, { documents })).toEqual([{ id: 2 }, { id: 3 }]);

  const bomb = Buffer.from(`b401ff${'61'.repeat(255)}${'b001'.repeat(100)}`, 'hex');
  const limits = { maxBytes: 10_000 };
  expect((await rejectionOf(loadFile(file('a.binc', bomb), { documents, limits }))).code).toBe('limit');
});

test('documents of a protobuf schema are saved, loaded and updated', async () => {
  const options = { format: protobuf({ schema: OrderSchema }), documents: true };
  const codec = createCodec({ format: options.format });
  const order = codec.decode<any>(codec.encode(ORDER));
  const path = file('orders.protodelim');
  await saveFile(path, [ORDER, ORDER], options);
  expect(await collect(codec.decodeStream([readFileSync(path)]))).toEqual([order, order]);
  expect(await loadFile(path, options)).toEqual([order, order]);
  await updateFile<any[]>(path, (orders) => void orders.push(ORDER), options);
  expect(await loadFile(path, options)).toEqual([order, order, order]);
});
