import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../src/core/limits/limits.ts';
import { createCodec, Typed } from '../../src/entries/index.ts';
import { endOfString, parseJson } from '../../src/formats/json/read.ts';
import { assertSame, collect, rejectionOf } from '../support/assert.ts';
import { conformanceDir } from '../support/outside.ts';

const jsonDir = conformanceDir('json/test_parsing');
const yamlDir = conformanceDir('yaml/cases');

describe.runIf(jsonDir)('JSONTestSuite', () => {
  const codec = createCodec();
  test.each(jsonDir ? readdirSync(jsonDir) : [])('%s', (name) => {
    const bytes = readFileSync(join(jsonDir!, name));
    const expected = JSON.parse(bytes.toString());
    assertSame(codec.decode(bytes), expected);
    assertSame(codec.deserialize(parseJson(bytes.toString(), DEFAULT_LIMITS)), expected);
  });
});

/** Splits the suite's `in.json`, which holds one JSON text after another. */
function jsonValues(text: string): unknown[] {
  const values: unknown[] = [];
  let start = 0;
  let depth = 0;
  for (let index = 0; index < text.length; index++) {
    if (text[index] === '"') index = endOfString(text, index) - 1;
    else depth += '[{'.includes(text[index]!) ? 1 : ']}'.includes(text[index]!) ? -1 : 0;
    if (depth === 0 && (text[index + 1] ?? '\n') === '\n' && text.slice(start, index + 1).trim()) {
      values.push(JSON.parse(text.slice(start, index + 1)));
      start = index + 1;
    }
  }
  return values;
}

/** A value as the suite's JSON shows it: without YAML's tags, and with its sets, ordered maps and bytes spelt out. */
function asJson(value: any): unknown {
  if (value instanceof Typed) return asJson(value.value);
  if (value instanceof Set) return Object.fromEntries([...value].map((member) => [member, null]));
  if (value instanceof Map) return [...value].map(([key, item]) => ({ [key]: asJson(item) }));
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64');
  if (Array.isArray(value)) return value.map(asJson);
  if (typeof value !== 'object' || value === null) return value;
  if (Object.getPrototypeOf(value) !== Object.prototype) return value.value;
  const [first = ''] = Object.keys(value);
  if (first.startsWith('|=yaml.Tag[')) return asJson(value[first]);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, asJson(item)]));
}

const SKIPPED: Record<string, string> = {
  '2JQS': 'It has the empty key twice, and a map cannot keep both values.',
};

describe.runIf(yamlDir)('the YAML test suite', () => {
  const codec = createCodec({ format: 'yaml' });
  const files = yamlDir ? readdirSync(yamlDir, { recursive: true, encoding: 'utf8' }) : [];
  const cases = files.filter((file) => file.endsWith('in.yaml')).map(dirname);

  test('is all there', () => expect(cases).toHaveLength(402));

  test.each(cases.filter((name) => !SKIPPED[name]))('%s', async (name) => {
    const file = (base: string) => join(yamlDir!, name, base);
    const bytes = readFileSync(file('in.yaml'));
    const reading = collect(codec.decodeStream([bytes]));
    if (existsSync(file('error'))) {
      expect((await rejectionOf(reading)).line).toBeGreaterThan(0);
      expect(() => codec.decode(bytes)).toThrow(/YAML|alias/);
      return;
    }
    const values = await reading;
    assertSame(await collect(codec.decodeStream(Array.from(bytes, (byte) => Uint8Array.of(byte)))), values);
    if (values.length === 1) assertSame(codec.decode(bytes), values[0]);
    assertSame(await collect(codec.decodeStream(codec.encodeStream(values))), values);
    if (!existsSync(file('in.json'))) return;
    // The suite keeps the line breaks of base64 text.
    const json = readFileSync(file('in.json'), 'utf8');
    expect(values.map(asJson)).toEqual(jsonValues(bytes.includes('!!binary') ? json.replaceAll('\\n', '') : json));
  });
});
