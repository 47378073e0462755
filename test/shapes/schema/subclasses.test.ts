import { readFileSync } from 'node:fs';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { csv } from '../../../src/entries/csv.ts';
import { readBody } from '../../../src/entries/http.ts';
import { createCodec, Duration, shapeFrom, Time, toJsonSchema } from '../../../src/entries/index.ts';
import { loadFile, openConfig, saveFile, updateFile } from '../../../src/entries/node.ts';
import { env, setEnv, workspace } from '../../node/config/support.ts';
import { collect, errorOf } from '../../support/assert.ts';

const AT = '2031-04-05T10:00:00Z';
const at = Time.from(AT);
const key = Buffer.from('abc');
const TEXT = `{"at":"${AT}","key":"YWJj"}`;
const [time, buffer] = [z.instanceof(Time), z.instanceof(Buffer)];
const { file } = workspace();

function expectClasses(value: { at: unknown; key: unknown } | undefined): void {
  expect([value?.at instanceof Time, String(value?.at)]).toEqual([true, AT]);
  expect([Buffer.isBuffer(value?.key), String(value?.key)]).toEqual([true, 'abc']);
}

describe.each([
  ['zod', z.object({ at: time, key: buffer })],
  ['valibot', v.object({ at: v.instance(Time), key: v.instance(Buffer) })],
])('a Time and a Buffer that %s declares arrive as such', (_, schema) => {
  const shape = shapeFrom(schema);

  test('with no tags, and their JSON Schema says so', () => {
    expect(createCodec({ shape }).encode({ at, key })).toBe(TEXT);
    expect(toJsonSchema(shape).properties).toEqual({
      at: { type: 'string', format: 'date-time' },
      key: { type: 'string', format: 'byte' },
    });
  });

  test.each(['json', 'yaml', 'msgpack', 'cbor', 'avro'] as const)('in %s and its streams', async (format) => {
    const codec = createCodec({ shape, format });
    expectClasses(codec.decode(codec.encode({ at, key })));
    expectClasses((await collect(codec.decodeStream(codec.encodeStream([{ at, key }]))))[0]);
  });

  test('in a table', () => {
    const codec = createCodec({ shape, format: csv() });
    const rows = codec.decode(`at,key\n${AT},YWJj\n`);
    expectClasses(rows[0]);
  });

  test.each(['json', 'yaml', 'toml', 'xml', 'msgpack', 'cbor', 'bson', 'avro'])(
    'in a .%s file and its edits',
    async (end) => {
      const path = file(`a.${end}`);
      await saveFile(path, { at: at.subtract(Duration.hours(1)), key }, { shape });
      expectClasses(await updateFile(path, (old) => ({ ...old, at: old.at.add(Duration.hours(1)) }), { shape }));
      expectClasses(await loadFile(path, { shape }));
    },
  );

  test('over HTTP', async () => {
    const headers = { 'content-type': 'application/json' };
    expectClasses(await readBody(new Request('http://localhost/', { method: 'POST', body: TEXT, headers }), { shape }));
  });

  test('to a validator that takes the place of the schema', async () => {
    const other = z.object({ at: time, key: buffer });
    expectClasses(createCodec({ shape }).decode(TEXT, other));
    const path = file('a.jsonl', `${TEXT}\n`);
    expectClasses(
      (
        await loadFile<z.output<typeof other>[]>(path, {
          codec: createCodec({ shape }) as never,
          documents: true,
          schema: z.array(other),
        })
      )[0],
    );
  });

  test('in settings', async () => {
    setEnv({ KEY: 'YWJj' });
    const path = file('a.yaml', 'at: 2031-04-05T09:00:00Z # start\n');
    const config = await openConfig<{ at: Time; key: Buffer }>(path, { schema, env });
    expectClasses(await config.update((value) => ({ ...value, at: value.at.add(Duration.hours(1)) })));
    expectClasses(await config.set('at', AT));
    expect(readFileSync(path, 'utf8')).toMatch(/^at: "?2031-04-05T10:00:00Z"? # start\n$/);
  });
});

test('the defaults of settings declare them too', async () => {
  const defaults = { at, key, more: [{ at, key }], date: new Date(0) };
  expectClasses((await openConfig([], { defaults })).value);
  const { value } = await openConfig(file('a.json', `{"more":[${TEXT}],"date":"${AT}"}`), { defaults });
  expectClasses(value.more[0]);
  expect(value.date).not.toBeInstanceOf(Time);
});

test('they are found in every kind of collection, and in recursion', () => {
  const Tree = z.object({
    set: z.set(time),
    map: z.map(time, time),
    pair: z.tuple([z.date(), time]),
    record: z.record(z.string(), time.nullable()),
    get children() {
      return z.array(Tree);
    },
  });
  const leaf = { set: new Set([at]), map: new Map([[at, at]]), record: { a: at, b: null }, children: [] };
  const pair: [Date, Time] = [new Date(0), at];
  const tree = { ...leaf, pair, children: [{ ...leaf, pair }] };
  const codec = createCodec({ shape: shapeFrom(Tree) });
  expect(codec.decode(codec.encode(tree))).toStrictEqual(tree);
});

test('in a union, a Date stays one where its own branch takes that', () => {
  const Event = z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('exact'), at: time }),
    z.object({ kind: z.literal('plain'), at: z.date() }),
    z.object({ kind: z.literal('either'), at: z.union([time, z.date()]) }),
  ]);
  const codec = createCodec({ shape: shapeFrom(Event) });
  const isTime = (kind: string): boolean => codec.decode(`{"kind":"${kind}","at":"${AT}"}`).at instanceof Time;
  expect(['exact', 'plain', 'either'].map(isTime)).toEqual([true, false, false]);
});

test('a schema that makes itself anew at each level is followed', () => {
  const chain = (): z.ZodType => z.object({ at: time, next: z.lazy(chain).optional() });
  const codec = createCodec({ shape: shapeFrom(chain()) });
  expect(codec.decode(codec.encode({ at, next: { at } }))).toStrictEqual({ at, next: { at } });
});

test('an invalid date is refused by the validator', () => {
  const codec = createCodec({ shape: shapeFrom(z.object({ at: time })) });
  expect(errorOf(() => codec.decode('{"at":"Invalid Date"}'))).toMatchObject({ code: 'validation', path: ['at'] });
});

test('a subclass of Error with no adapter is refused when it is written, as it could not be read', () => {
  class Declined extends Error {}
  const codec = createCodec({
    shape: shapeFrom(z.object({ a: z.instanceof(TypeError), b: z.instanceof(Declined).optional() })),
  });
  expect(codec.decode(codec.encode({ a: new TypeError('x') })).a).toBeInstanceOf(TypeError);
  const error = errorOf(() => codec.encode({ a: new TypeError('x'), b: new Declined('y') }));
  expect(error).toMatchObject({ code: 'validation', path: ['b'], advice: 'add an adapter for its class' });
});
