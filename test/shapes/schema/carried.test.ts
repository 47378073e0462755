import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { z } from 'zod';
import * as http from '../../../src/entries/http.ts';
import { createCodec, Duration, shapeFrom } from '../../../src/entries/index.ts';
import { loadFile, loadFileSync, saveFile, updateFile } from '../../../src/entries/node.ts';
import { assertSame, collect, errorOf, rejectionOf } from '../../support/assert.ts';
import { adapters, Money, Point } from './support.ts';

const Job = z.object({
  id: z.bigint().positive(),
  wait: z.instanceof(Duration).default(Duration.seconds(1)),
  note: z.string().optional(),
});
const shape = shapeFrom(Job);
const job = { id: 7n, wait: Duration.seconds(90) };
const REFUSED = { code: 'validation', path: ['id'] };

describe('files', () => {
  const folder = mkdtempSync(join(tmpdir(), 'tmc-declared-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  function fileOf(name: string, text: string): string {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  }

  test.each(['json', 'yaml', 'toml', 'xml', 'json5', 'msgpack', 'cbor', 'bson'])(
    'a .%s file has no tags',
    async (end) => {
      const file = join(folder, `job.${end}`);
      await saveFile(file, job, { shape });
      await updateFile(file, (value) => ({ ...value, id: 2n ** 70n }), { shape });
      expect(readFileSync(file, 'latin1')).not.toMatch(/Duration|Int/);
      assertSame(await loadFile(file, { shape }), { ...job, id: 2n ** 70n });
    },
  );

  test('reading validates, under a shape or a codec that has it, and names the line', async () => {
    const file = fileOf('wrong.yaml', 'wait: 5s\nid: -1\n');
    expect(await rejectionOf(loadFile(file, { shape }))).toMatchObject({ ...REFUSED, line: 2 });
    expect(errorOf(() => loadFileSync(file, createCodec({ shape, format: 'yaml' })))).toMatchObject(REFUSED);
  });

  test('a wrong value is not written', async () => {
    const file = fileOf('kept.yaml', 'id: 1\n');
    expect(await rejectionOf(saveFile(file, { id: 0n }, { shape }))).toMatchObject(REFUSED);
    expect(await rejectionOf(updateFile(file, () => ({ id: 0n }), { shape }))).toMatchObject(REFUSED);
    expect(readFileSync(file, 'utf8')).toBe('id: 1\n');
  });

  test('an update keeps the keys that the validator strips, and writes no default', async () => {
    const file = fileOf('others.yaml', 'id: 1  # ours\ntheirs: [a, b]\n');
    await updateFile(file, (value) => void value.id++, { shape });
    expect(readFileSync(file, 'utf8')).toBe('id: 2  # ours\ntheirs: [a, b]\n');
  });

  test('an optional key that an update sets to undefined is removed', async () => {
    const file = fileOf('unset.yaml', 'id: 1\nnote: a\n');
    await updateFile(file, (value) => ({ ...value, note: undefined }), { shape });
    expect(readFileSync(file, 'utf8')).toBe('id: 1\n');
  });

  test('an update keeps a JSON Schema’s spellings', async () => {
    const properties = { a: { type: 'string', format: 'duration' }, b: { type: 'string', format: 'duration' } };
    const file = fileOf('iso.yaml', 'a: P1D\nb: PT5M\n');
    await updateFile(file, (value: any) => ({ ...value, b: Duration.seconds(90) }), {
      shape: shapeFrom({ properties }),
    });
    expect(readFileSync(file, 'utf8')).toBe('a: P1D\nb: PT1M30S\n');
  });

  test.each(['jsonl', 'yaml'])('each of the documents of a .%s file is validated', async (end) => {
    const file = join(folder, `jobs.${end}`);
    const options = { shape, documents: true } as const;
    await saveFile(file, [job, job], options);
    await updateFile(file, (jobs: any) => void jobs[1].id++, options);
    assertSame(await loadFile(file, options), [job, { ...job, id: 8n }]);
    writeFileSync(file, readFileSync(file, 'utf8').replace('8', '-8'));
    expect(await rejectionOf(loadFile(file, options))).toMatchObject({ code: 'validation', path: [1, 'id'] });
  });

  test('an asynchronous schema is awaited', async () => {
    const later = shapeFrom(Job.refine(async ({ id }) => id < 5n));
    expect((await loadFile(fileOf('small.yaml', 'id: 1'), { shape: later })).id).toBe(1n);
    expect((await rejectionOf(loadFile(fileOf('large.yaml', 'id: 9'), { shape: later }))).code).toBe('validation');
  });
});

describe('HTTP and brokers', () => {
  const TEXT = '{"id":7,"wait":"1m30s"}';
  const post = (body: string, type = 'application/json') =>
    new Request('http://localhost/', { method: 'POST', body, headers: { 'content-type': type } });

  test('a body is typed and validated, and a wrong one is the client’s mistake', async () => {
    assertSame(await http.readBody(post(TEXT), { shape }), job);
    expect(await rejectionOf(http.readBody(post('{"id":0}'), { shape }))).toMatchObject({ ...REFUSED, status: 400 });
    const stream = http.readStream(post(`${TEXT}\n{"id":0}\n`, 'application/jsonl'), createCodec({ shape }));
    expect(await rejectionOf(collect(stream))).toMatchObject({ ...REFUSED, status: 400, record: 2 });
  });

  test('an answer has no tags, a wrong one is the server’s mistake, and a failure may be anything', async () => {
    expect(await http.respond(post(''), job, { shape }).text()).toBe(TEXT);
    const error = errorOf(() => http.respond(post(''), { id: 0n }, { shape }));
    expect([error.code, error.status]).toEqual(['validation', undefined]);
    expect(await http.respond(post(''), { no: 1 } as never, { shape, status: 404 }).text()).toBe('{"no":1}');
  });

  test('classes with adapters lose their tags in an answer too', async () => {
    const Pin = z.object({ at: z.instanceof(Point), price: z.instanceof(Money) });
    const response = http.respond(
      post(''),
      { at: new Point(1, 2), price: new Money(3n) },
      { shape: shapeFrom(Pin), adapters },
    );
    expect(await response.text()).toBe('{"at":{"x":1,"y":2},"price":"3c"}');
  });

  test('a public view is validated in place of its object', async () => {
    const record = { secret: 1, [http.publicView]: () => job };
    expect(await http.respond(post(''), record as never, { shape }).text()).toBe(TEXT);
  });

  test('a request and its reply each have their shape', async () => {
    const sent: string[] = [];
    const call = (body: { id: bigint }, reply: Response) =>
      http.fetchValue('http://localhost/', {
        body,
        bodyShape: shape,
        shape: shapeFrom(z.object({ due: z.date() })),
        async fetch(_, init) {
          sent.push(await new Response(init.body).text());
          return reply;
        },
      });
    expect(await call(job, Response.json({ due: new Date(0) }))).toEqual({ due: new Date(0) });
    expect(await rejectionOf(call({ id: 0n }, Response.json({})))).toMatchObject(REFUSED);
    expect(sent).toEqual([TEXT]);
    expect(await rejectionOf(call(job, Response.json({})))).toMatchObject({ code: 'validation', path: ['due'] });
    const failure = await rejectionOf(call(job, Response.json({ no: 1 }, { status: 404 })));
    expect(failure).toMatchObject({ code: 'http', cause: { no: 1 } });
  });

  test('messages and URL parameters are validated both ways', () => {
    const { body, contentType } = http.encodeMessage(job, { shape });
    assertSame(http.decodeMessage(body, contentType, { shape }), job);
    assertSame(http.fromUrlParam(http.toUrlParam(job, { shape }), { shape }), job);
    for (const run of [
      () => http.encodeMessage({ id: 0n }, { shape }),
      () => http.decodeMessage('{"id":0}', contentType, { shape }),
      () => http.toUrlParam({ id: 0n }, { shape }),
      () => http.fromUrlParam(http.toUrlParam({ id: 0 }), { shape }),
    ]) {
      expect(errorOf(run)).toMatchObject(REFUSED);
    }
  });
});
