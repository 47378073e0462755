import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { avro } from '../src/entries/avro.ts';
import { cbor } from '../src/entries/cbor.ts';
import * as core from '../src/entries/core.ts';
import * as slim from '../src/entries/http/core.ts';
import * as http from '../src/entries/http.ts';
import { createCodec, Decimal } from '../src/entries/index.ts';
import { json } from '../src/entries/json.ts';
import { msgpack } from '../src/entries/msgpack.ts';
import { loadFile, loadFileSync, saveFile, updateFile } from '../src/entries/node.ts';
import { createSerde } from '../src/entries/registry.ts';
import { yaml } from '../src/entries/yaml.ts';
import { scratch } from './node/support.ts';
import { errorOf } from './support/assert.ts';
import { FIXTURES, Money, money } from './support/fixtures.ts';

const file = scratch();
const get = (accept: string) => new Request('http://127.0.0.1/', { headers: { accept } });

describe.each(Object.entries({ json, yaml, msgpack, cbor }))('/%s', (name, make) => {
  test('with /core, it writes what the main entry does', () => {
    for (const { value, options, json } of FIXTURES) {
      if (/decimal\.Decimal|typedmap\.ByteSize/.test(json)) continue;
      const outcome = (create: typeof createCodec, format: any) => {
        try {
          return create({ ...options, format }).encode(value);
        } catch (error) {
          return (error as Error).message;
        }
      };
      expect(outcome(core.createCodec as never, make())).toEqual(outcome(createCodec, name));
    }
  });

  test('refuses an option that it lacks', () => {
    expect(errorOf(() => make({ nope: true } as never)).code).toBe('invalid-option');
  });
});

test('yaml() and json() keep comments, whatever the extension', async () => {
  for (const [format, text] of [
    [yaml(), 'a: 1 # c\n'],
    [json(), '{"a": 1} // c\n'],
  ] as const) {
    const path = file('a.conf', text);
    await updateFile(path, () => ({ a: 2 }), { format });
    expect(readFileSync(path, 'utf8')).toBe(text.replace('1', '2'));
  }
});

test('/http/core has the functions of /http, and only the formats that it is given', async () => {
  expect(Object.keys(slim).sort()).toEqual(Object.keys(http).sort());
  expect(slim.respond(get('application/cbor'), 1).status).toBe(406);
  const options = { formats: ['json', cbor()] as const };
  expect(await slim.readBody(slim.respond(get('application/cbor'), { a: 1n }, options), options)).toEqual({ a: 1n });
  expect(slim.negotiate('*/*')).toEqual({ format: 'json', mediaType: 'application/json' });
  expect(slim.fromUrlParam(slim.toUrlParam(5n))).toBe(5n);
});

describe('a ready codec', () => {
  const value = { price: new Money(5n, 'EUR'), rate: new Decimal(2) };
  const codec = createCodec({ adapters: [money], separator: '::', limits: { maxDepth: 3 } });

  test('gives a file its options, and the extension gives the format', async () => {
    const path = file('a.yaml');
    await saveFile(path, value, { codec });
    expect(readFileSync(path, 'utf8')).toMatch(/^price::shop.Money: /);
    expect([await loadFile(path, codec), loadFileSync(path, { codec })]).toEqual([value, value]);
    await expect(saveFile(path, [[[[]]]], codec)).rejects.toMatchObject({ limit: 'maxDepth' });
  });

  test('gives way to the options beside it', async () => {
    const path = file('a.json');
    await saveFile(path, [[[[]]]], { codec, indent: 0, limits: { maxDepth: 4 } });
    await saveFile(path, value, { codec, indent: 0, adapters: [{ ...money, toText: () => 'x' } as never] });
    expect(readFileSync(path, 'utf8')).toMatch(/^\{"price::shop.Money":"x"/);
  });

  test('lends its format to its own extensions and to unknown ones', async () => {
    const [conf, other, container] = [file('a.conf', 'a: 1 # c\n'), file('a.json'), file('a.avro')];
    await updateFile(conf, () => ({ a: 2 }), createCodec({ format: 'yaml' }));
    await saveFile(other, { a: 2 }, createCodec({ format: 'yaml', indent: 0 }));
    await saveFile(container, 5, createCodec({ format: avro({ schema: 'long' }) }));
    expect([readFileSync(conf, 'utf8'), readFileSync(other, 'utf8'), await loadFile(container)]).toEqual([
      'a: 2 # c\n',
      '{"a":2}\n',
      5n,
    ]);
  });

  test.each([http, slim])('serves HTTP', async ({ readBody, respond, negotiate }) => {
    expect(await readBody(respond(get('*/*'), value, codec), { codec })).toEqual(value);
    const binary = core.createCodec({ format: msgpack() });
    expect(['*/*', 'application/json'].map((accept) => negotiate(accept, binary)?.mediaType)).toEqual([
      'application/msgpack',
      'application/json',
    ]);
  });

  test('serves a serde', async () => {
    const serde = createSerde({ codec, samples: [value] });
    expect(await serde.decode(await serde.encode('s', value))).toEqual(value);
  });

  test('must be one that createCodec gave', async () => {
    await expect(loadFile('a.json', { codec: { ...codec } })).rejects.toMatchObject({ code: 'invalid-option' });
  });
});

test.each(['json', 'yaml', 'msgpack', 'cbor', 'avro'] as const)(
  'an error in %s names the limit that was passed',
  (format) => {
    const cases = { maxDepth: [[[[]]]], maxBytes: 'x'.repeat(999), maxDigits: 10n ** 30n };
    for (const [limit, value] of Object.entries(cases)) {
      const strict = createCodec({ format, limits: { [limit]: 3 } });
      const data = createCodec({ format }).encode(value);
      for (const run of [() => strict.encode(value), () => strict.decode(data)])
        expect(errorOf(run)).toMatchObject({ code: 'limit', limit });
    }
  },
);
