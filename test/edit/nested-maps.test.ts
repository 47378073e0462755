import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createCodec, Duration, defineShape, shapeOf } from '../../src/entries/index.ts';
import { FileCodec } from '../../src/node/files/file-codec.ts';
import { revise } from '../../src/node/files/revise.ts';
import { edited } from '../node/support.ts';
import { seeded } from '../support/arbitraries.ts';
import { assertSame } from '../support/assert.ts';
import { apply, edits } from '../support/edits.ts';
import { fileTypeOf } from '../support/formats.ts';
import { nested, styledOptions } from '../support/nested-maps.ts';

const map = (object: object) => new Map(Object.entries(object));
const { seconds } = Duration;

const FILE = `labels|js.Map: { env: prod } # labels
timeouts|time.Duration:
  web: { read: 90s, write: 10s } # web
  db: { retries: [1s, 2s] } # db
ports|uint16:
  web: { http: 80 }
old|js.Map:
  - [a, 1]
`;

const CHANGES: [(value: any) => unknown, from: string, to: string][] = [
  [(v) => v.labels.set('env', 'dev'), 'prod', 'dev'],
  [(v) => v.labels.set('ttl', seconds(5)), 'prod', 'prod, ttl|time.Duration: 5s'],
  [(v) => (v.labels = map({ a: 1n })), '{ env: prod }', '{ a|int: "1" }'],
  [(v) => v.labels.clear(), '{ env: prod }', '{}'],
  [(v) => v.timeouts.get('web').set('write', seconds(20)), '10s', '20s'],
  [(v) => v.timeouts.get('db').get('retries').push(seconds(3)), '2s]', '2s, 3s]'],
  [(v) => v.timeouts.get('web').clear(), '{ read: 90s, write: 10s }', '{}'],
  [(v) => v.timeouts.set('cache', map({ read: seconds(1) })), '# db\n', '# db\n  cache:\n    read: 1s\n'],
  [(v) => v.ports.get('web').set('https', 443), '80', '80, https: 443'],
  [(v) => v.ports.set('db', map({ pg: 5432 })), '80 }\n', '80 }\n  db:\n    pg: "5432"\n'],
  [(v) => v.old.set('a', 2), 'a, 1', 'a, 2'],
  [(v) => (v.more = map({ a: 1 })), '1]\n', '1]\nmore|js.Map:\n  a: 1\n'],
  [
    (v) => v.timeouts.get('web').set('write', 'never'),
    'timeouts|time.Duration:\n  web: { read: 90s, write: 10s } # web\n  db:',
    'timeouts|js.Map:\n  web|js.Map: { read|time.Duration: 90s, write: never } # web\n  db|time.Duration:',
  ],
];

test.each(CHANGES)('%s keeps the form of each Map, under any style', async (change, from, to) => {
  for (const mapStyle of [undefined, 'pairs', 'keys'] as const) {
    expect(await edited('yaml', FILE, (value) => void change(value), { mapStyle })).toBe(FILE.replace(from, to));
  }
});

test('in a file of pairs, only the option gives a new Map keys', async () => {
  const text = '{"a|js.Map": [["x", 1]]}';
  const change = (value: any) => ({ a: value.a.set('x', 2), b: map({ y: 1 }) });
  const unspaced = async (options = {}) => (await edited('json', text, change, options)).replaceAll(' ', '');
  expect(await unspaced()).toBe('{"a|js.Map":[["x",2]],"b|js.Map":[["y",1]]}');
  expect(await unspaced({ mapStyle: 'keys' })).toBe('{"a|js.Map":[["x",2]],"b|js.Map":{"y":1}}');
});

test('nested values under a shape stay without tags', async () => {
  const text = 't:\n  web: { read: 90s, write: 1s } # web\ngrid: [[1s], [90s]]\n';
  const shape = defineShape({ t: 'time.Duration', grid: 'time.Duration' });
  const change = (value: any) => {
    value.t.get('web').set('write', seconds(2));
    value.grid[0].push(seconds(3));
  };
  expect(await edited('yaml', text, change, { shape })).toBe(text.replace('1s }', '2s }').replace('[1s]', '[1s, 3s]'));
});

test('under a shape that types some of it, a nested collection keeps its one tag', async () => {
  const shape = shapeOf(createCodec({ format: 'yaml' }).decode(FILE));
  const change = (value: any) =>
    void [value.timeouts.get('web').set('write', seconds(20)), value.labels.set('env', 'dev')];
  expect(await edited('yaml', FILE, change, { shape })).toBe(FILE.replace('10s', '20s').replace('prod', 'dev'));
});

test.each(['js.Map', 'time.Duration'])('a merge under %s stays, unless it would change the order', async (tag) => {
  const text = `labels|js.Map: {}\nm|${tag}:\n  <<: { a: 1s, b: 2s }\n  c: 3s # own\n`;
  const set = (key: string) => edited('yaml', text, (value) => void value.m.set(key, value.m.get('b')));
  expect(await set('c')).toBe(text.replace('3s', '2s'));
  expect((await set('a')).replaceAll('"', '')).toBe(text.replace('<<: { a: 1s, b: 2s }', 'a: 2s\n  b: 2s'));
});

const fileOf = (format: string, options = {}) => new FileCodec('sample', fileTypeOf('', format), options);

test('a value of another type than its shape’s can replace one in a Set, or in a binary file with no tags', async () => {
  const file = fileOf('cbor', { shape: defineShape({ id: 'int', days: 'js.Set', 'days[*]': 'time.Time' }) });
  const old = Buffer.from(file.codec.encode({ id: 1n, days: new Set([new Date(0)]) }));
  const next = { id: Number.NaN, days: new Set([seconds(1)]) };
  assertSame(file.codec.decode((await revise(file, old, () => next, undefined)).bytes!), next);
});

test.each(['json', 'toml', 'xml', 'msgpack', 'cbor', 'bson', 'binc'])(
  '%s keeps both forms side by side',
  async (format) => {
    const { codec } = fileOf(format, { exact: true });
    const tree = (count: number) => ({
      'a|js.Map': { x: count },
      'b|js.Map': [['x', count]],
      'c|time.Duration': { x: { y: `${count}s` } },
    });
    const old = Buffer.from(codec.encode(codec.deserialize(tree(1))));
    for (const mapStyle of [undefined, 'keys']) {
      const change = ({ a, b, c }: any) => void [a.set('x', 2), b.set('x', 2), c.get('x').set('y', seconds(2))];
      const { bytes } = await revise(fileOf(format, { mapStyle }), old, change, undefined);
      expect(codec.serialize(codec.decode(bytes!))).toEqual(tree(2));
    }
  },
);

test.each(['json', 'yaml', 'toml', 'xml', 'msgpack', 'cbor', 'bson'])(
  'any edits to nested Maps give the wanted value (%s)',
  async (format) => {
    await fc.assert(
      fc.asyncProperty(nested, edits, nested, styledOptions, fc.boolean(), async (m, list, other, options, isKeyed) => {
        const file = fileOf(format, options);
        const old = Buffer.from(
          fileOf(format, { ...options, mapStyle: isKeyed ? 'keys' : 'pairs' }).codec.encode({ m }),
        );
        let wanted: unknown;
        const change = (value: any) => {
          for (const [index, edit] of list.entries()) {
            value.m = apply(value.m, { ...edit, value: [other, seconds(7), edit.value][(edit.which + index) % 3] });
          }
          wanted = file.codec.decode(file.codec.encode(value));
        };
        const { bytes = old } = await revise(file, old, change, undefined);
        const plain = fileOf(format, { ...options, exact: false }).codec;
        assertSame(plain.decode(bytes), plain.decode(file.codec.encode(wanted)));
      }),
      seeded(100),
    );
  },
);

test.each(['json', 'yaml', 'toml', 'cbor'])(
  'so do edits under a shape, in a file with or without tags (%s)',
  async (format) => {
    await fc.assert(
      fc.asyncProperty(nested, edits, nested, fc.boolean(), async (m, list, other, hasTags) => {
        const shape = shapeOf({ m });
        const file = fileOf(format, { shape });
        // Without `any`, a value that the shape has another type for would be misread.
        fc.pre(!hasTags || !Buffer.from(file.codec.encode({ m })).includes('any'));
        const old = Buffer.from(
          fileOf(format, { shape: hasTags ? undefined : shape, mapStyle: 'keys' }).codec.encode({ m }),
        );
        let wanted: unknown;
        const change = (value: any) => {
          for (const edit of list) value.m = apply(value.m, { ...edit, value: edit.which % 2 ? other : seconds(7) });
          wanted = file.codec.decode(file.codec.encode(value));
        };
        const { bytes = old } = await revise(file, old, change, undefined);
        assertSame(file.codec.decode(bytes), wanted);
      }),
      seeded(80),
    );
  },
);
