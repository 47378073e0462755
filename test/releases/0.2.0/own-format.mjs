// A user's own formats, with each optional part of `Format`.
import { test } from 'node:test';
import { Box, createCodec, Duration, defineShape, typed } from 'typed-map-codec';
import { readStream, respond } from 'typed-map-codec/http';
import { loadFile, updateFile } from 'typed-map-codec/node';
import { collect, enterScratchFolder, fails, has, put, same, textOf, trip, utf8 } from './support.mjs';

enterScratchFolder();
const plain = {
  name: 'plain',
  mediaTypes: ['text/x-plain'],
  extensions: ['.plain'],
  write: (tree) => JSON.stringify(tree),
  read: (text) => JSON.parse(text),
};
const endingIn = (mark) => () => ({ scan: (chunk, start) => chunk.indexOf(mark.charCodeAt(0), start) + 1 || -1 });
const streamOf = async (codec, values) => (await collect(codec.encodeStream(values))).join('');
const values = [{ id: 1n }, { id: 2n }];

test('binary, and the options that a format gets', () => {
  const seen = ({ indent, sortKeys, limits }) => [indent, sortKeys, limits.maxDepth, limits.maxBytes, limits.maxDigits];
  const format = {
    ...plain,
    binary: true,
    write: (_, options) => Uint8Array.from(seen(options)),
    read: (bytes, options) => [...bytes, ...seen(options)],
  };
  const codec = createCodec({
    format,
    indent: 3,
    sortKeys: true,
    limits: { maxDepth: 9, maxBytes: 200, maxDigits: 50 },
  });
  same(trip(codec, null), [3, 1, 9, 200, 50, 3, true, 9, 200, 50]);
});

test('untyped', () => {
  const shape = defineShape({ port: 'number', on: 'boolean' });
  const codec = createCodec({ format: { ...plain, untyped: true }, shape });
  const [value, text] = [{ port: 80, on: true }, '{"port":"80","on":"true"}'];
  same([codec.encode(value), codec.decode(text)], [text, value]);
});

test('streams', async () => {
  const format = {
    ...plain,
    read: (text) => JSON.parse(text.replace(';', '')),
    streams: {
      splitter: endingIn(';'),
      frame: (document) => `${document};`,
      isBlank: (record) => record === ';',
      mediaTypes: ['text/x-plain-seq'],
      extensions: ['.plains'],
    },
  };
  const codec = createCodec({ format });
  const text = '{"id|int":"1"};{"id|int":"2"};';
  same(await streamOf(codec, values), text);
  same(await collect(codec.decodeStream([';', ...text, ';'])), values);
  same(await loadFile(put('a.plains', text), { codec, documents: true }), values);
  const response = respond(new Request('http://127.0.0.1/'), codec.decodeStream([text]), { format });
  same(response.headers.get('content-type').split(';')[0], 'text/x-plain-seq');
  same(await collect(readStream(response, { format })), values);
});

test('a splitter with an overrun', async () => {
  // A record starts with `>`, so its end shows one byte late.
  function splitter() {
    let isInside = false;
    return {
      overrun: 1,
      scan(chunk, start) {
        for (let at = start; at < chunk.length; at++) {
          if (chunk[at] === 0x3e && isInside) return at + 1;
          isInside = true;
        }
        return -1;
      },
    };
  }
  const codec = createCodec({ format: { ...plain, read: (text) => text, streams: { splitter } } });
  same(await collect(codec.decodeStream([utf8('>a>b'), utf8('c>d')])), ['>a', '>bc', '>d']);
});

test('rows', async () => {
  function rows() {
    let header;
    return {
      ...plain,
      write(row) {
        const start = header ? '' : `${Object.keys(row)}\n`;
        header = Object.keys(row);
        return `${start}${Object.values(row)}\n`;
      },
      read: (line) => Object.fromEntries(header.map((name, index) => [name, line.trim().split(',')[index]])),
      streams: {
        splitter: endingIn('\n'),
        isBlank(line) {
          const isHeader = !header;
          header ??= line.trim().split(',');
          return isHeader;
        },
      },
    };
  }
  const codec = createCodec({ format: { ...plain, rows } });
  same(await streamOf(codec, values), 'id|int\n1\n2\n');
  same(await collect(codec.decodeStream(['id|int\n1\n2\n'])), values);
});

test('native', () => {
  let written;
  const format = {
    ...plain,
    native: {
      bytes: true,
      number: (value) => Object.is(value, -0),
      scalar: (tag, text) => tag === 'time.Time' && text.endsWith('Z'),
      box: (tag, payload) => tag === 'js.Set' && payload.length > 0,
    },
    write(tree) {
      written = tree;
      return 'stored';
    },
    read: () => ({
      bytes: Uint8Array.of(1),
      zero: -0,
      at: new Box('time.Time', '1970-01-01T00:00:00Z'),
      set: new Box('js.Set', [1]),
      'empty|js.Set': [],
    }),
  };
  const value = { bytes: Uint8Array.of(1), zero: -0, at: new Date(0), set: new Set([1]), empty: new Set() };
  same(trip(createCodec({ format }), value), value);
  has(written, { bytes: value.bytes, zero: -0, 'empty|js.Set': [] });
  same([written.at instanceof Box, written.set instanceof Box], [true, true]);
  has(written.at, { tag: 'time.Time', payload: '1970-01-01T00:00:00Z' });
  has(written.set, { tag: 'js.Set', payload: [1] });
});

test('locate', async () => {
  const text = '{"a":{"b|int":"x"}}';
  for (const position of [{ line: 7, column: 8 }, { offset: 9 }]) {
    const locate = (data, path) => (data === text && path.join() === 'a,b|int' ? position : undefined);
    const codec = createCodec({ format: { ...plain, locate } });
    await fails(() => codec.decode(text), 'invalid-payload', { path: ['a', 'b'], ...position });
  }
});

test('syntax', async () => {
  // The format has lines of `key = value`. Only its files may have comments.
  const lines = (text) => [...text.matchAll(/^([^\s#]+) = (\S+)/dgm)];
  const span = ([start, end]) => ({ start, end });
  const line = (key, value) => `${key} = ${JSON.stringify(value)}`;
  const places = new Map();
  const format = {
    ...plain,
    write: (tree) => Object.entries(tree).reduce((text, [key, value]) => `${text}${line(key, value)}\n`, ''),
    read(text) {
      if (text.includes('#')) throw new Error('A comment');
      return Object.fromEntries(lines(text).map(([, key, value]) => [key, JSON.parse(value)]));
    },
    syntax: {
      comment: /#.*/,
      prepare: (text) => text.replace(/#.*/g, (comment) => ' '.repeat(comment.length)),
      outline: (text) => ({
        kind: 'map',
        block: true,
        ...span([0, text.length]),
        entries: lines(text).map(({ 1: key, indices }) => ({
          ...span(indices[0]),
          key: { ...span(indices[1]), text: key },
          value: { ...span(indices[2]), kind: 'scalar' },
        })),
      }),
      scalar(value, place) {
        places.set(value, place);
        return place.isKey ? value : JSON.stringify(value);
      },
      entry: line,
    },
  };
  put('a.plain', '# Top\nwait|time.Duration = "1s" # short\nold = 1 # goes\n');
  await updateFile('a.plain', () => ({ wait: Duration.seconds(2), port: typed('uint8', 80) }), { format });
  same(textOf('a.plain'), '# Top\nwait|time.Duration = "2s" # short\nport|uint8 = "80"\n');
  has(places.get('2s'), { path: [], inBrackets: false, isKey: false, tagged: true, like: '"1s"' });
  await fails(() => loadFile(put('a.plain', '# Top\nid|int = "x"\n'), { format }), 'invalid-payload', { line: 2 });
});
