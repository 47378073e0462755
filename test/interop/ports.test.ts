// Law 2 through the Python and Go ports. Their own tests are in ports/, and .ci/check-ports runs them.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ByteSize, CodecError, Complex, createCodec, typed } from '../../src/entries/index.ts';
import { duration, key, largeFloat, nestedMaps, seeded, value } from '../support/arbitraries.ts';
import { assertSame } from '../support/assert.ts';
import { available, succeeds } from '../support/outside.ts';
import { REFUSED, SPELLINGS, VALUES } from '../support/vectors.ts';

const PYTHON = '/usr/bin/python3';
const hasPython = available('Python with msgpack', succeeds(PYTHON, '-c', 'import msgpack, tomllib'));
const hasGo = available('Go 1.22 or later', succeeds('go', 'list', 'go/version'));
const env = { ...process.env, PYTHON, PYTHONPATH: resolve('ports/python') };
const MEDIA_TYPES = { json: 'application/json', msgpack: 'application/vnd.msgpack' };

const folder = mkdtempSync(join(tmpdir(), 'tmc-ports-'));
beforeAll(() => {
  if (hasGo) execFileSync('go', ['build', '-o', join(folder, 'relay')], { cwd: 'test/interop/ports' });
});
afterAll(() => rmSync(folder, { recursive: true }));

/** Runs a relay, and gives the lines that it prints. relay.go lists the commands. */
function relay([program, ...args]: string[], documents: (string | Uint8Array)[] = []): string[] {
  const input = documents.map((document) => `${Buffer.from(document).toString('base64')}\n`).join('');
  return execFileSync(program!, args, { input, env, encoding: 'utf8', maxBuffer: 2 ** 28 })
    .trimEnd()
    .split('\n');
}

const pin = <T>(tag: string, item: fc.Arbitrary<T>) => item.map((each) => typed(tag, each));
const single = fc.double({ min: -3e38, max: 3e38 });
const pairs = <T>(item: fc.Arbitrary<T>) => fc.array(fc.tuple(key, item), { maxLength: 3 }).map((all) => new Map(all));

/** The built-in types and spellings that `value` leaves out. */
const others = fc.oneof(
  ...[8, 16, 32, 64].flatMap((bits) => [
    pin(`int${bits}`, fc.bigInt(-(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n)),
    pin(`uint${bits}`, fc.array(fc.bigInt(0n, 2n ** BigInt(bits) - 1n), { maxLength: 2 })),
  ]),
  pin('uint', fc.bigInt(0n, 2n ** 64n - 1n)),
  pin('float32', fc.oneof(single, fc.float())),
  pin(
    'complex64',
    fc.tuple(single, single).map((parts) => new Complex(...parts)),
  ),
  fc.maxSafeNat().map((bytes) => new ByteSize(bytes)),
  fc.int8Array(),
  fc.uint8ClampedArray(),
  fc.uint16Array(),
  fc.int32Array(),
  fc.uint32Array(),
  fc.float32Array(),
  fc.bigInt64Array(),
  fc.bigUint64Array(),
  largeFloat,
  nestedMaps,
  pairs(pairs(fc.oneof(duration, fc.array(duration, { maxLength: 2 })))),
  fc.shuffledSubarray([0, 1, 0n, 1n, true, false, '1', null, undefined, NaN]).map((members) => new Set(members)),
  fc.array(value, { maxLength: 2 }).map((errors) => new AggregateError(errors, 'many')),
);

/** A value in which objects occur twice, in a Set and in Maps of both forms, and which holds itself. */
const shared = fc.tuple(value, fc.date(), key).map(([item, date, name]) => {
  const list = [item];
  const whole: Record<string, unknown> = { z: new Map([[name, date]]), y: new Map([['7', list]]) };
  return Object.assign(whole, { x: new Set(['b', 'a', [date]]), again: [date, list, whole] });
});

// The specification lets a reader check URLs, patterns and references less than we do.
const vectors = [
  ...VALUES.map(({ document }) => document),
  ...SPELLINGS.flatMap(({ spellings }) => spellings),
  ...REFUSED.flatMap(({ documents }) => documents),
].filter((document) => document.length < 300 && !/url\.URL|js\.RegExp|js\.Ref/.test(document));

/** The document of a vector, with a few characters added, changed or removed. */
const nearVector = fc
  .tuple(
    fc.constantFrom(...vectors),
    fc.array(
      fc.tuple(fc.nat(), fc.nat(1), fc.constantFrom('', '', '\\n', '\u00a0', ...'0012569+-.,:_/=| eEiIkTZPsmhx()[]')),
      { minLength: 1, maxLength: 2 },
    ),
  )
  .map(([document, changes]) =>
    changes.reduce((text, [place, removed, added]) => {
      const characters = Array.from(text);
      // Half of the changes are near the end, where the payload is.
      characters.splice(-2 - ((place >> 1) % (place % 2 ? 12 : characters.length + 1)), removed, added);
      return characters.join('');
    }, document),
  );

describe.each([
  { port: 'Python', present: hasPython, command: [PYTHON, 'test/interop/ports/relay.py'] },
  { port: 'Go', present: hasGo, command: [join(folder, 'relay')] },
])('$port', ({ present, command }) => {
  test.runIf(present)('reads or refuses a mistyped document as we do', () => {
    const codec = createCodec();
    const outcome = (document: string | Uint8Array) => {
      try {
        return codec.decode(document);
      } catch (error) {
        if (error instanceof CodecError) return 'refused';
        throw error;
      }
    };
    const documents = fc.sample(nearVector, seeded(5000));
    const replies = relay([...command, 'echo', MEDIA_TYPES.json], documents);
    const differing = documents.filter((document, index) => {
      try {
        const reply = replies[index]!;
        assertSame(reply === 'refused' ? reply : codec.decode(Buffer.from(reply, 'base64')), outcome(document));
        return false;
      } catch {
        return true;
      }
    });
    expect([...new Set(differing)]).toEqual([]);
  });

  describe.runIf(present).each(['json', 'msgpack'] as const)('in %s', (format) => {
    const run = (mode: string, documents?: (string | Uint8Array)[], ...rest: number[]) =>
      relay([...command, mode, MEDIA_TYPES[format], ...rest.map(String)], documents);

    test.each([
      { what: 'values', options: {}, values: fc.oneof(value, value, others) },
      { what: 'nested typed maps', options: { mapStyle: 'keys' }, values: fc.oneof(value, others) },
      { what: 'references', options: { references: true }, values: shared },
      { what: 'references into nested typed maps', options: { references: true, mapStyle: 'keys' }, values: shared },
    ] as const)('gives back our $what', ({ options, values }) => {
      const codec = createCodec({ format, ...options });
      const documents = fc.sample<unknown>(values, seeded(500)).map((each) => codec.encode(each));
      const replies = run('echo', documents);
      expect(replies).toHaveLength(documents.length);
      for (const [index, reply] of replies.entries()) {
        assertSame(codec.decode(Buffer.from(reply, 'base64')), codec.decode(documents[index]!), { identity: true });
      }
    });

    test('gets its own values back from us', () => {
      const codec = createCodec({ format, exact: true });
      const { seed, numRuns } = seeded(1000);
      const ours = run('make', [], seed, numRuns).map((line) =>
        codec.encode(codec.decode(Buffer.from(line, 'base64'))),
      );
      expect(run('check', ours, seed, numRuns)).toEqual(Array(numRuns).fill('same'));
    });
  });
});

describe.runIf(hasGo)('Go', () => {
  test('reads what bep/tmc writes as bep/tmc does, and writes what it reads', () => {
    const { seed, numRuns } = seeded(3000);
    const verdicts = relay([join(folder, 'relay'), 'tmc', MEDIA_TYPES.json, `${seed}`, `${numRuns}`]);
    expect(verdicts).toEqual(Array(numRuns).fill('same'));
  });
});

test.runIf(hasGo && hasPython)(
  'the polyglot example prints, in both formats, the table of its README',
  () => {
    const table = /```text\njson {3}([^`]*)```/.exec(readFileSync('examples/polyglot/README.md', 'utf8'))![1]!;
    expect(table.match(/^order\./gm)).toHaveLength(18);
    const output = execFileSync(process.execPath, ['examples/polyglot/run.mjs'], { env, encoding: 'utf8' });
    expect(output).toBe(`json   ${table}\nmsgpack${table}\n`);
  },
  180_000,
);
