// A format that uses the public contract alone: lines of `key = value`, with sections one level deep. A value is
// JSON, or a time after an at sign.
import { Box } from 'typed-map-codec/core';

const isMap = (value) => Object.getPrototypeOf(value ?? 0) === Object.prototype;
const TOKEN = /"(?:[^"\\]|\\.)*"|[^\s=;"[\]]+/.source;
const LINE = new RegExp(
  `^([ \\t]*)(?:\\[(${TOKEN})\\]|(${TOKEN})([ \\t]*=[ \\t]*)((?:"(?:[^"\\\\]|\\\\.)*"|[^;"])*?))?[ \\t]*(?:;.*)?$`,
);

const writeKey = (key) => (/^[\w|.*]+$/.test(key) ? key : JSON.stringify(key));
const readKey = (token) => (token[0] === '"' ? JSON.parse(token) : token);
const writeValue = (value) =>
  value instanceof Box
    ? `@${value.payload}`
    : JSON.stringify(value, (_, item) => (item instanceof Box ? { [`|=${item.tag}`]: item.payload } : item));

function writeEntry(key, value, isTop) {
  if (!isTop || !isMap(value)) return `${writeKey(key)} = ${writeValue(value)}`;
  return [`[${writeKey(key)}]`, ...Object.entries(value).map((entry) => writeEntry(...entry, false))].join('\n');
}

function outline(text) {
  const root = { kind: 'map', block: true, start: 0, end: text.length, entries: [] };
  let section;
  for (const { 0: line, index } of text.matchAll(/^.*$/gm)) {
    const [, margin, name, token = name, equals, value] = LINE.exec(line) ?? refuse(line);
    if (token === undefined) continue;
    const start = index + margin.length;
    const from = start + Number(name !== undefined);
    const key = { start: from, end: from + token.length, text: readKey(token) };
    const end = key.end + (name === undefined ? equals.length + value.length : 1);
    if (name !== undefined) {
      section = { start, end, key, value: { kind: 'map', block: true, start: end, end, entries: [] } };
      root.entries.push(section);
      continue;
    }
    (section?.value ?? root).entries.push({
      start,
      end,
      key,
      value: { kind: 'scalar', start: end - value.length, end },
    });
    if (section) section.end = section.value.end = end;
  }
  return root;
}

function refuse(line) {
  throw new Error(`expected a section or a key, found ${line}`);
}

function treeOf(part, text) {
  if (part.entries) return Object.fromEntries(part.entries.map(({ key, value }) => [key.text, treeOf(value, text)]));
  const source = text.slice(part.start, part.end);
  return source[0] === '@' ? new Box('time.Time', source.slice(1)) : JSON.parse(source);
}

export const ini = {
  name: 'ini',
  mediaTypes: ['text/x-ini'],
  extensions: ['.ini'],
  write(tree) {
    if (!isMap(tree)) throw new Error('the root must be a map');
    const entries = Object.entries(tree).sort((a, b) => isMap(a[1]) - isMap(b[1]));
    return entries.map((entry) => `${writeEntry(...entry, true)}\n`).join('');
  },
  read: (text) => treeOf(outline(text), text),
  native: { scalar: (tag) => tag === 'time.Time' },
  locate(text, path) {
    let part = outline(text);
    for (const step of path) part = part.entries?.find(({ key }) => key.text === step)?.value ?? part;
    const lines = text.slice(0, part.start).split('\n');
    return { line: lines.length, column: lines.at(-1).length + 1 };
  },
  // A form feed ends each record.
  streams: {
    mediaTypes: ['text/x-ini-seq'],
    extensions: ['.inis'],
    splitter: () => ({ scan: (chunk, start) => chunk.indexOf(12, start) + 1 || -1 }),
    frame: (document) => `${document};\f`,
  },
  syntax: {
    comment: /;.*/,
    outline,
    scalar: (value, { isKey }) => (isKey ? writeKey(value) : writeValue(value)),
    entry: (key, value, { path }) => writeEntry(key, value, path.length === 0),
  },
};
