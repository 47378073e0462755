import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { readBody, respond } from '../../src/entries/http.ts';
import { createCodec, Duration } from '../../src/entries/index.ts';
import { loadFile, saveFile, updateFile } from '../../src/entries/node.ts';
import * as any from '../support/arbitraries.ts';
import { assertSame, errorOf } from '../support/assert.ts';
import { FIXTURES } from '../support/fixtures.ts';
import { asDocument, codecOf, TEXT_FORMATS } from '../support/text-formats.ts';

const folder = mkdtempSync(join(tmpdir(), 'tmc-text-'));
afterAll(() => rmSync(folder, { recursive: true }));
const times = <T>(count: number, make: (index: number) => T) => Array.from({ length: count }, (_, at) => make(at));

describe.each(Object.entries(TEXT_FORMATS))('%s', (name, format) => {
  const golden: Record<string, string> = JSON.parse(readFileSync(`test/golden/${name}/v1-fixtures.json`, 'utf8'));
  const check = (document: string, { value, back, options }: (typeof FIXTURES)[number]) =>
    assertSame(codecOf(format, options).decode(Buffer.from(document)), asDocument(format, back ?? value), {
      identity: options?.references,
    });

  test.each(FIXTURES)('$name comes back', (fixture) => {
    check(codecOf(format, fixture.options).encode(asDocument(format, fixture.value)), fixture);
  });

  test.each(Object.entries(golden))('the stored document of %s opens', (title, document) => {
    check(document, FIXTURES.find((fixture) => fixture.name === title)!);
  });

  test('any value comes back through bytes, under any options', () => {
    fc.assert(
      fc.property(any.value, any.options, (value, options) => {
        const codec = codecOf(format, options);
        const original = asDocument(format, value);
        assertSame(codec.decode(Buffer.from(codec.encode(original))), original);
      }),
      any.seeded(500),
    );
  });

  test('shared objects and cycles come back', () => {
    fc.assert(
      fc.property(any.value, any.key, any.options, (value, key, options) => {
        const codec = codecOf(format, { ...options, references: true });
        const root = { first: value, list: [] as unknown[], set: new Set([value]) };
        root.list.push({ [key]: root }, value, root.set);
        const original = asDocument(format, root);
        assertSame(codec.decode(codec.encode(original)), original, { identity: true });
      }),
      any.seeded(100),
    );
  });

  test('with sortKeys, the order of keys does not show', () => {
    const { encode } = codecOf(format, { sortKeys: true });
    expect(encode([{ b: { y: 1, x: 2 }, a: 1n }])).toBe(encode([{ a: 1n, b: { x: 2, y: 1 } }]));
  });

  test('files are known by their extension', async () => {
    const file = join(folder, `jobs.${name}`);
    const job = { id: 2n ** 60n, due: new Date(5), wait: Duration.seconds(5), note: null };
    await saveFile(file, [job]);
    assertSame(await loadFile(file), [job]);
    await updateFile<any[]>(file, (jobs) => {
      jobs.push({ ...job, note: 'größe' });
    });
    assertSame(await loadFile(file), [job, { ...job, note: 'größe' }]);
  });

  test('HTTP offers it only when it is listed', async () => {
    const request = () => new Request('http://127.0.0.1/', { headers: { accept: format.mediaTypes[0]! } });
    const value = [{ id: 1n, at: new Date(0), name: 'größe' }];
    expect(respond(request(), value).status).toBe(406);
    const formats = ['json', format] as const;
    const response = respond(request(), value, { formats });
    expect(response.headers.get('content-type')).toContain(format.mediaTypes[0]);
    assertSame(await readBody(response, { formats }), value);
    expect(errorOf(() => createCodec({ format: name as 'json' })).code).toBe('invalid-option');
  });

  test('the deepest value comes back, and a deeper one is refused', () => {
    const nest = (levels: number) => [times(levels, () => 0).reduce<unknown>((a) => ({ a: new Set([a]) }), null)];
    const codec = codecOf(format, { limits: { maxDepth: 21 } });
    assertSame(codec.decode(codec.encode(nest(10))), nest(10));
    expect(errorOf(() => codec.decode(codecOf(format).encode(nest(11)))).limit).toBe('maxDepth');
  });
});
