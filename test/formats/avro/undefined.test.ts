import { expect, test } from 'vitest';
import { createValidator, deriveSchema } from '../../../src/entries/avro.ts';
import { createSerde } from '../../../src/entries/registry.ts';
import { assertSame, errorOf, rejectionOf } from '../../support/assert.ts';
import { arrayOf, codecOf, field, record, withSchema } from './support.ts';

const schema = record('Order', {
  id: 'int',
  note: ['null', 'string'],
  state: field('string', { default: 'open' }),
  coupon: field(['string', 'null'], { default: 'none' }),
});
const given = { id: 1, note: undefined, state: undefined, coupon: undefined };
const filled = { id: 1, note: null, state: 'open', coupon: 'none' };

test.each([{}, { references: true }, { exact: false, sortKeys: true }])(
  "in a user's schema, it is a field's default or null: %j",
  (options) => {
    const codec = withSchema(arrayOf(['null', schema]), options);
    assertSame(codec.decode(codec.encode([given])), [filled]);
  },
);

test('a serde and a validator agree', async () => {
  const serde = createSerde({ schema });
  expect(await serde.decode(await serde.encode('orders-value', given))).toEqual(filled);
  expect(createValidator(schema)(given)).toEqual([]);
  expect(createValidator(schema)({ ...given, id: 'x' }).map(({ path }) => path)).toEqual([['id']]);
});

test('it is refused for a required field, and for an item', () => {
  expect(errorOf(() => withSchema(schema).encode({ ...given, id: undefined })).path).toEqual(['id']);
  expect(errorOf(() => withSchema(arrayOf(['null', 'int'])).encode([undefined])).path).toEqual([0]);
});

test('a schema from samples refuses it, since it would not come back', async () => {
  const samples = [{ note: 'x' }, { note: null }];
  expect(errorOf(() => codecOf({ samples }).encode({ note: undefined })).code).toBe('schema-mismatch');
  expect((await rejectionOf(createSerde({ samples }).encode('notes-value', { note: undefined }))).code).toBe(
    'schema-mismatch',
  );
});

test('a field that can hold it still gives it back', () => {
  const codec = withSchema(deriveSchema([{ note: undefined }, { note: null }, {}]));
  assertSame(codec.decode(codec.encode({ note: undefined })), { note: undefined });
});
