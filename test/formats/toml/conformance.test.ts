import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { parse } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { createCodec, Time, typed } from '../../../src/entries/index.ts';
import { toml } from '../../../src/entries/toml.ts';
import * as any from '../../support/arbitraries.ts';
import { assertSame, errorOf } from '../../support/assert.ts';
import { conformanceDir } from '../../support/outside.ts';
import { byTomllib, byUs, hasTomllib } from './tomllib.ts';

const codec = createCodec({ format: toml() });
const suite = conformanceDir('toml');
const listed = (version: string, kind: string) =>
  readFileSync(join(suite!, `files-toml-${version}`), 'utf8')
    .split('\n')
    .filter((name) => name.startsWith(kind) && name.endsWith('.toml'));

const SCALARS: Record<string, (text: string) => unknown> = {
  string: (text) => text,
  bool: (text) => text === 'true',
  integer: (text) => (Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text)),
  float: (text) => Number(text.replace('inf', 'Infinity')),
  datetime: (text) => createCodec().deserialize({ '|=time.Time': String(Time.from(text)) }),
  'datetime-local': (text) => typed('temporal.PlainDateTime', text),
  'date-local': (text) => typed('temporal.PlainDate', text),
  'time-local': (text) => typed('temporal.PlainTime', text),
};

/** The value that the suite's JSON describes. */
function expected(node: any): unknown {
  if (Array.isArray(node)) return node.map(expected);
  if (typeof node.type === 'string' && typeof node.value === 'string') return SCALARS[node.type]!(node.value);
  return Object.fromEntries(Object.entries(node).map(([key, item]) => [key, expected(item)]));
}

/** The suite pads a fraction of a second with zeros, where we keep the text. */
const unpadded = (value: unknown) =>
  codec.deserialize(JSON.parse(JSON.stringify(codec.serialize(value)).replace(/(:\d\d\.\d*?[1-9])0+"/g, '$1"')));

describe.skipIf(!suite)('toml-test', () => {
  test('every valid document reads as it should, and comes back', () => {
    const names = [...new Set([...listed('1.0.0', 'valid'), ...listed('1.1.0', 'valid')])];
    const failures = names.flatMap((name) => {
      try {
        const value = codec.decode(readFileSync(join(suite!, name)));
        const json = readFileSync(join(suite!, name.replace(/toml$/, 'json')), 'utf8');
        assertSame(unpadded(value), unpadded(expected(JSON.parse(json))));
        assertSame(codec.decode(codec.encode(value)), value);
        return [];
      } catch (error) {
        return `${name}: ${error}`;
      }
    });
    expect(failures).toEqual([]);
    expect(names.length).toBeGreaterThan(200);
  });

  test('every invalid document is refused, with its line', () => {
    const names = listed('1.1.0', 'invalid');
    const passed = names.filter((name) => {
      try {
        const error = errorOf(() => codec.decode(readFileSync(join(suite!, name))));
        return !error.line && error.code !== 'encoding';
      } catch {
        return true;
      }
    });
    // Every text format takes UTF-16, as Windows saves it.
    expect(passed).toEqual(['bom', 'comment', 'key'].map((name) => `invalid/encoding/utf16-${name}.toml`));
    expect(names.length).toBeGreaterThan(400);
  });
});

test.skipIf(!hasTomllib)('tomllib and smol-toml read whatever we write', () => {
  const texts = fc.sample(any.value, any.seeded(400)).map(codec.encode);
  expect(byTomllib(texts)).toEqual(texts.map((text) => byUs(text)));
  for (const text of texts) expect(parse(text, { integersAsBigInt: true })).toBeTypeOf('object');
});
