import fc from 'fast-check';
import * as v from 'valibot';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { createCodec, Decimal, Duration, shapeFrom, toJsonSchema } from '../../../src/entries/index.ts';
import { duration, seeded } from '../../support/arbitraries.ts';
import { assertSame } from '../../support/assert.ts';
import { FORMAT_NAMES } from '../../support/formats.ts';
import { adapters, checkerOf, Money, Point } from './support.ts';

/** One schema in both libraries, and the values that fit it. */
interface Case {
  readonly zod: any;
  readonly valibot: any;
  readonly values: fc.Arbitrary<unknown>;
  readonly [fc.toStringMethod]: () => string;
}

const of = (name: string, zod: unknown, valibot: unknown, values: fc.Arbitrary<unknown>): Case => ({
  zod,
  valibot,
  values,
  [fc.toStringMethod]: () => name,
});
const show = (cases: unknown) => fc.stringify(cases);
const instance = (type: any, values: fc.Arbitrary<unknown>) =>
  of(type.name, z.instanceof(type), v.instance(type), values);

const word = fc.constantFrom('a', 'b', 'c', 'id', '0', '1', 'a.b', '*', 'constructor name', '');
const text = fc.oneof(
  fc.constantFrom('1.10', 'true', 'no', '90s', '2031-04-05', 'null', ''),
  fc.stringMatching(/^[\w -]*$/),
);
// RFC 3339, which JSON Schema follows, has only these years.
const date = fc.date({ min: new Date('0000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });

const LEAVES = [
  of('string', z.string(), v.string(), text),
  of('number', z.number(), v.number(), fc.oneof(fc.constant(-0), fc.double({ noNaN: true, noDefaultInfinity: true }))),
  of('integer', z.int().min(0), v.pipe(v.number(), v.integer(), v.minValue(0)), fc.nat()),
  of('boolean', z.boolean(), v.boolean(), fc.boolean()),
  of('bigint', z.bigint(), v.bigint(), fc.oneof(fc.bigInt(-9n, 9n), fc.bigInt(-(2n ** 65n), 2n ** 65n), fc.bigInt())),
  of('date', z.date(), v.date(), date),
  of('enum', z.enum(['on', '1']), v.picklist(['on', '1']), fc.constantFrom('on', '1')),
  of('literal', z.literal(7n), v.literal(7n), fc.constant(7n)),
  instance(Duration, duration),
  instance(Uint8Array, fc.uint8Array({ maxLength: 5 })),
  instance(URL, fc.constant(new URL('https://example.com/a?b=c'))),
  instance(
    Decimal,
    fc.integer().map((cents) => new Decimal(cents).div(100)),
  ),
  instance(
    Money,
    fc.bigInt().map((cents) => new Money(cents)),
  ),
  instance(
    Point,
    fc.nat().map((x) => new Point(x, 1)),
  ),
];

const few = { maxLength: 3 };

function objectOf(fields: [string, Case, boolean][]): Case {
  const map = (pick: (field: Case, isOptional: boolean) => unknown): any =>
    Object.fromEntries(fields.map(([name, field, isOptional]) => [name, pick(field, isOptional)]));
  const requiredKeys = fields.filter(([, , isOptional]) => !isOptional).map(([name]) => name);
  return of(
    `object(${show(fields)})`,
    z.strictObject(map(({ zod }, isOptional) => (isOptional ? zod.optional() : zod))),
    v.strictObject(map(({ valibot }, isOptional) => (isOptional ? v.optional(valibot) : valibot))),
    fc.record(
      map(({ values }) => values),
      { requiredKeys, noNullPrototype: true },
    ),
  );
}

function treeOf(leaf: Case): Case {
  const zod: any = z.object({ leaf: leaf.zod, children: z.lazy(() => z.array(zod)) });
  const valibot: any = v.object({ leaf: leaf.valibot, children: v.lazy(() => v.array(valibot)) });
  const level = (children: fc.Arbitrary<unknown[]>) =>
    fc.record({ leaf: leaf.values, children }, { noNullPrototype: true });
  const values = level(fc.array(level(fc.array(level(fc.constant([])), { maxLength: 1 })), { maxLength: 2 }));
  return of(`tree(${show(leaf)})`, zod, valibot, values);
}

const unionOf = (a: Case, b: Case): Case =>
  of(`union(${show([a, b])})`, z.union([a.zod, b.zod]), v.union([a.valibot, b.valibot]), fc.oneof(a.values, b.values));

/** Random schemas. Only with `disagrees` do they have unions whose branches give one path several types. */
function schemas(disagrees: boolean, depth = 3): fc.Arbitrary<Case> {
  const leaf = fc.constantFrom(...LEAVES);
  if (!depth) return leaf;
  const inner = schemas(disagrees, depth - 1);
  const wrap = (name: string, make: (item: Case) => [unknown, unknown, fc.Arbitrary<unknown>]) =>
    inner.map((item) => of(`${name}(${show(item)})`, ...make(item)));
  const kind = (name: string) => of(name, z.literal(name), v.literal(name), fc.constant(name));
  const branch = (name: string, field: Case) =>
    objectOf([
      ['kind', kind(name), false],
      [name, field, false],
    ]);
  return fc.oneof(
    leaf,
    fc.uniqueArray(fc.tuple(word, inner, fc.boolean()), { ...few, selector: ([name]) => name }).map(objectOf),
    wrap('array', ({ zod, valibot, values }) => [z.array(zod), v.array(valibot), fc.array(values, few)]),
    wrap('nullable', ({ zod, valibot, values }) => [zod.nullable(), v.nullable(valibot), fc.option(values)]),
    wrap('set', ({ zod, valibot, values }) => [
      z.set(zod),
      v.set(valibot),
      fc.array(values, few).map((items) => new Set(items)),
    ]),
    wrap('record', ({ zod, valibot, values }) => [
      z.record(z.string(), zod),
      v.record(v.string(), valibot),
      fc.dictionary(word, values, { maxKeys: 3, noNullPrototype: true }),
    ]),
    fc.tuple(fc.oneof(fc.constant({ ...(LEAVES[0] as Case), values: word }), leaf), inner).map(([key, item]) => {
      const values = fc.array(fc.tuple(key.values, item.values), few).map((pairs) => new Map(pairs));
      return of(`map(${show([key, item])})`, z.map(key.zod, item.zod), v.map(key.valibot, item.valibot), values);
    }),
    fc.tuple(inner, inner).map(([a, b]) => {
      const values = fc.tuple(a.values, b.values);
      return of(`tuple(${show([a, b])})`, z.tuple([a.zod, b.zod]), v.strictTuple([a.valibot, b.valibot]), values);
    }),
    inner.map(treeOf),
    fc.tuple(inner, inner).map(([a, b]) => unionOf(branch('a', a), branch('b', b))),
    ...(disagrees ? [{ weight: 4, arbitrary: fc.tuple(inner, inner).map(([a, b]) => unionOf(a, b)) }] : []),
  );
}

const cases = (disagrees: boolean) =>
  schemas(disagrees).chain((schema) =>
    fc.tuple(fc.constant(schema), fc.array(schema.values, { minLength: 1, ...few })),
  );

const FORMATS = FORMAT_NAMES.filter((format) => format !== 'avro');

test.each(['zod', 'valibot'] as const)('%s: a value that fits comes back, has no tag, and passes ajv', (library) => {
  fc.assert(
    fc.property(cases(false), fc.constantFrom(...FORMATS), ([schema, values], format) => {
      const shape = shapeFrom(schema[library]);
      const json = createCodec({ shape, adapters });
      const other = createCodec({ shape, adapters, format });
      const problemsOf = checkerOf(toJsonSchema(shape, { adapters }));
      for (const value of values) {
        const text = json.encode(value);
        expect(text).not.toContain('|');
        expect(problemsOf(JSON.parse(text))).toBe('');
        assertSame(json.decode(text), value);
        assertSame(json.deserialize(json.serialize(value)), value);
        const document = other.encode(value);
        if (typeof document === 'string') expect(document).not.toMatch(/\|[=\w*[]/);
        assertSame(other.decode(document), value);
      }
    }),
    seeded(120),
  );
});

test.each(['zod', 'valibot'] as const)(
  '%s: where a union disagrees, a value still comes back and passes ajv',
  (library) => {
    fc.assert(
      fc.property(cases(true), fc.constantFrom(...FORMATS), ([schema, values], format) => {
        const shape = shapeFrom(schema[library]);
        const json = createCodec({ shape, adapters });
        const other = createCodec({ shape, adapters, format });
        const problemsOf = checkerOf(toJsonSchema(shape, { adapters }));
        for (const value of values) {
          // A branch that is not the value's own may take it, and strip keys from it.
          const { value: expected } = schema[library]['~standard'].validate(value);
          const text = json.encode(value);
          expect(problemsOf(JSON.parse(text)), text).toBe('');
          assertSame(json.decode(text), expected);
          assertSame(other.decode(other.encode(value)), expected);
        }
      }),
      seeded(120),
    );
  },
);

test('the JSON Schema of a shape is a shape for the same documents', () => {
  fc.assert(
    fc.property(cases(false), ([schema, values]) => {
      const shape = shapeFrom(schema.zod);
      const first = createCodec({ shape, adapters });
      const second = createCodec({ shape: shapeFrom(toJsonSchema(shape, { adapters })), adapters });
      for (const value of values) {
        const text = first.encode(value);
        // The format `int64` does not hold every bigint.
        if (/\d{19}/.test(text)) continue;
        assertSame(second.decode(text), value);
        expect(second.encode(value)).toBe(text);
      }
    }),
    seeded(200),
  );
});
