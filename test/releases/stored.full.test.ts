// What a release has stored opens in every later one. Each release is built from git, and writes documents that today's
// build reads. A new release adds its commit to build-release.ts, and its formats here.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import type * as Main from '../../src/entries/index.ts';
import { collect } from '../support/assert.ts';
import { ordinaryValues } from '../support/ordinary-values.mjs';
import { buildRelease, hasCommit, RELEASES } from './build-release.ts';

/** Loads an entry point of one build: `load('/avro')`, or `load()` for the main one. */
type Load = (entry?: string) => typeof Main & Record<string, (...values: unknown[]) => never>;
/** A codec's options in one build. `samples` are documents like those that it will write. */
type Options = (load: Load, samples: unknown[]) => object;
type Make = (index: number) => unknown;

const loaderOf = (folder: string): Load => {
  const require = createRequire(join(folder, 'package.json'));
  return (entry = '') => require(`typed-map-codec${entry}`);
};
const today = loaderOf(join(import.meta.dirname, '../..'));
const json = today().createCodec();
const times = (count: number, make: Make) => Array.from({ length: count }, (_, index) => make(index));

const named =
  (format: string, others?: object): Options =>
  () => ({ format, ...others });
const from =
  (entry: string, settings?: object, name = entry): Options =>
  (load) => ({ format: load(`/${entry}`)[name]?.(settings) });
const derived =
  (settings: object, deriving?: object): Options =>
  (load, samples) =>
    from('avro', { ...settings, schema: load('/avro').deriveSchema?.(samples, deriving) })(load, samples);

/** Each way to write: the release that first had it, its options, and what else it does besides whole documents. */
const WAYS: [name: string, since: string, Options, ...('streams' | 'shapes' | 'rows' | 'reorders')[]][] = [
  ['JSON', '0.1.0', named('json'), 'streams', 'shapes'],
  ['JSON with references', '0.1.0', named('json', { references: true })],
  ['YAML', '0.1.0', named('yaml'), 'streams', 'shapes'],
  ['MessagePack', '0.1.0', named('msgpack'), 'streams', 'shapes'],
  ['CBOR', '0.1.0', named('cbor'), 'streams', 'shapes'],
  ['Avro', '0.1.0', named('avro'), 'streams', 'shapes'],
  ['Avro with deflate', '0.1.0', from('avro', { codec: 'deflate' }), 'streams'],
  ['Avro with snappy', '0.1.0', from('avro', { codec: 'snappy' }), 'streams'],
  ['bare Avro', '0.1.0', derived({})],
  ['single Avro objects', '0.1.0', derived({ encoding: 'single-object' })],
  ["Avro's JSON", '0.1.0', derived({ encoding: 'json' }), 'streams'],
  ['Avro for a warehouse', '0.2.0', derived({}, { profile: 'warehouse' }), 'streams'],
  ['native MessagePack', '0.2.0', from('msgpack', { native: true }), 'streams'],
  ['native CBOR', '0.2.0', from('cbor', { native: true }), 'streams'],
  ['TOML', '0.2.0', from('toml'), 'shapes', 'reorders'],
  ['CSV', '0.2.0', from('csv'), 'rows', 'streams', 'shapes'],
  ['TSV', '0.2.0', from('csv', undefined, 'tsv'), 'rows', 'streams'],
  ['XML', '0.2.0', from('xml'), 'shapes'],
  ['BSON', '0.2.0', from('bson'), 'streams', 'shapes'],
  ['Protocol Buffers', '0.2.0', from('protobuf'), 'streams', 'shapes'],
  ['Binc', '0.2.0', from('binc'), 'streams', 'shapes'],
  ['Binc with symbols', '0.2.0', from('binc', { symbols: true })],
];

/** Records that each have a value of every kind, in the classes of one build. */
function recordsOf(load: Load, count: number): unknown[] {
  const kinds = Object.entries<Make>(ordinaryValues(load()));
  return times(count, (index) => Object.fromEntries(kinds.map(([kind, make]) => [kind, make(index)])));
}

/** Compares by the tagged text, which shows each type and all of each value. A failure prints only the first to differ. */
function expectSame(found: unknown[], wanted: string[]): void {
  expect(found.length).toBe(wanted.length);
  const index = found.findIndex((item, at) => json.encode(item) !== wanted[at]);
  if (index >= 0) expect(json.encode(found[index]), `item ${index}`).toBe(wanted[index]);
}

/** The text of a value as it reads back, which is without its pins. */
const textOf = (value: unknown): string => json.encode(json.decode(json.encode(value)));

const MiB = 2 ** 20;
const link = (index: number) => new URL(`https://${'a'.repeat(48)}.example/items/${index}`);
const pattern = (index: number) => new RegExp(`^[\\p{L}\\p{N}]+${index % 10}$`, 'u');
const error = (index: number) => new Error(`E${index}`);

/** Long lists of one kind that 0.1.0 stored and 0.2.0 refused, with the `maxBytes` of the reader. */
const LISTS: [string, count: number, format: string, (main: typeof Main) => Make, maxBytes?: number][] = [
  ['URLs', 320_000, 'json', () => link],
  ['URLs', 10_500, 'json', () => link, MiB],
  ['RegExps', 33_000, 'json', () => pattern],
  ['RegExps', 33_000, 'json', () => pattern, MiB],
  ['Errors', 700_000, 'msgpack', () => error],
  ['Errors', 22_000, 'msgpack', () => error, MiB],
  ['Decimals', 147_000, 'avro', (main) => (index) => new main.Decimal(`${index % 1000}.99`), MiB],
  ['Rats', 160_000, 'json', (main) => (index) => new main.Rat(BigInt(index % 7), 7n), MiB],
];

describe.each(Object.entries(RELEASES))('what %s stored', (version, commit) => {
  const isPresent = hasCommit(commit);
  const has = (since: string) => version.localeCompare(since, 'en', { numeric: true }) >= 0;
  let built: Load | undefined;
  const release: Load = (entry) => {
    built ??= loaderOf(buildRelease(commit));
    return built(entry);
  };

  describe.runIf(isPresent).each([1, 2000])('%d records of every type', (count) => {
    let written: unknown[];
    let samples: unknown[];
    let wanted: string[];
    beforeAll(() => {
      [written, samples] = [recordsOf(release, count), recordsOf(today, count)];
      wanted = samples.map(textOf);
    });

    describe.each(WAYS.filter(([, since]) => has(since)))('in %s', (_name, _since, options, ...abilities) => {
      const isTable = abilities.includes('rows');
      const toDocument = (records: unknown[]) => (isTable ? records : { records });
      const fromDocument = (document: unknown) => (isTable ? document : (document as { records: [] }).records) as [];

      function open(shaped: boolean): unknown[] {
        const codecOf = (load: Load, records: unknown[]) => {
          const shape = shaped ? load().shapeOf(toDocument(records.slice(0, 1))) : undefined;
          return load().createCodec({ ...options(load, [toDocument(records)]), ...(shape && { shape }) });
        };
        const data = codecOf(release, written).encode(toDocument(written));
        const records: object[] = fromDocument(codecOf(today, samples).decode(data));
        if (!abilities.includes('reorders')) return records;
        // TOML writes a table's own values before the tables inside it.
        const order = Object.fromEntries(Object.keys(samples[0] as object).map((key) => [key, undefined]));
        return records.map((record) => ({ ...order, ...record }));
      }

      test('open as a document', () => expectSame(open(false), wanted));
      if (abilities.includes('shapes') && has('0.2.0'))
        test('open under a shape', () => expectSame(open(true), wanted));
      if (abilities.includes('streams')) {
        test('open as a stream', async () => {
          const chunks = await collect(release().createCodec(options(release, written)).encodeStream(written));
          expectSame(await collect(today().createCodec(options(today, samples)).decodeStream(chunks)), wanted);
        });
      }
    });
  });

  if (version !== '0.1.0') return;
  for (const [kind, count, format, maker, maxBytes] of LISTS) {
    test.runIf(isPresent)(
      `${count} ${kind} in ${format} open under ${maxBytes ? '1 MiB' : 'the default limits'}`,
      () => {
        const options = { format: format as 'json' };
        const data = release()
          .createCodec(options)
          .encode(times(count, maker(release())));
        const items = today()
          .createCodec({ ...options, limits: { maxBytes } })
          .decode<unknown[]>(data);
        expect(items.length).toBe(count);
        const step = Math.floor(count / 997);
        const make = maker(today());
        expectSame(
          times(997, (at) => items[at * step]),
          times(997, (at) => textOf(make(at * step))) as string[],
        );
      },
    );
  }
});
