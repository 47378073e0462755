import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fromUrlParam, publicView, readBody, readStream, respond, toUrlParam } from '../../src/entries/http.ts';
import { createCodec, defineAdapter, typed } from '../../src/entries/index.ts';
import * as arbitrary from '../support/arbitraries.ts';
import { assertSame, collect, errorOf } from '../support/assert.ts';
import { FIXTURES, Holder, holder } from '../support/fixtures.ts';
import { FORMAT_NAMES } from '../support/formats.ts';
import { get, streamOf, typeOf } from './support.ts';

class User {
  password = 'hunter2';
  friends: User[] = [];
  [publicView](): unknown {
    return { since: new Date(0), friends: this.friends };
  }
}
class Admin extends User {}
class Refusal extends Error {
  query = 'hunter2';
  [publicView]() {
    return shown();
  }
}
class Wrapper {
  constructor(readonly inner: unknown) {}
}

const shown = () => ({ since: new Date(0), friends: [] });
const viewOf = (view: () => unknown) => ({ password: 'hunter2', [publicView]: view });
const asData = defineAdapter({
  tag: 'app.User',
  class: User,
  toData: (user) => ({ ...user }),
  fromData: () => new User(),
});
const asText = defineAdapter({
  tag: 'app.Admin',
  test: (value) => value instanceof Admin,
  toText: () => 'hunter2',
  fromText: () => new Admin(),
});
const options = { adapters: [holder, asData, asText], fallback: (value: unknown) => ({ ...(value as object) }) };

// biome-ignore format: one case to a line
const PLACES: [string, (item: unknown) => unknown, ((item: unknown) => unknown)?][] = [
  ['the root', (item) => item],
  ['maps and lists', (item) => ({ a: [{ b: item }, 1n], ['__proto__']: item })],
  ['a Set', (item) => new Set([item])],
  ['a Map', (item) => [new Map([[item, 1]]), new Map([['a', item]])]],
  ['an Error', (item) => Object.assign(new AggregateError([item], 'm', { cause: item }), { item })],
  ["an adapter's data", (item) => new Holder(new Holder([item]))],
  ['a pinned adapter', (item) => typed('shop.Holder', new Holder(item)), (item) => new Holder(item)],
  ['a pin', (item) => [typed('app.User', item), typed('app.Admin', item)], (item) => [item, item]],
  ["the fallback's result", (item) => new Wrapper(item), (inner) => ({ inner })],
  ['another view', (item) => [viewOf(() => item), viewOf(() => ({ item }))], (item) => [item, { item }]],
];

describe.each(FORMAT_NAMES)('in %s', (format) => {
  const request = get(typeOf(format));

  test.each(PLACES)('a view applies in %s, and wins over an adapter', async (_, place, expected = place) => {
    for (const item of [new User(), new Admin(), new Refusal(), viewOf(shown)]) {
      // An adapter with a test function turns the fast path off.
      for (const settings of [options, { ...options, adapters: [holder, asData] }]) {
        const response = respond(request, place(item), settings);
        expect(await response.clone().text()).not.toContain('hunter2');
        assertSame(await readBody(response, settings), expected(shown()));
      }
    }
  });

  test('a view applies in streams and URL parameters', async () => {
    const response = respond(request, streamOf([{ by: new User() }, { by: new Admin() }]), options);
    assertSame(await collect(readStream(response)), [{ by: shown() }, { by: shown() }]);
    assertSame(fromUrlParam(toUrlParam([new User()], { ...options, formats: [format] }), { formats: [format] }), [
      shown(),
    ]);
  });

  test('shared objects and cycles keep their shape', async () => {
    const user = new User();
    user.friends.push(user);
    const settings = { adapters: [holder], references: true };
    const back = await readBody<any>(respond(request, [new Holder({ user }), user], settings), settings);
    expect(back[0].content.user).toBe(back[1]);
    expect(back[1].friends[0]).toBe(back[1]);
    expect(errorOf(() => respond(request, user)).code).toBe('cycle');
  });
});

test('a view may be the object itself, a trimmed copy of it, or nothing', async () => {
  const trimmed = { a: 1, secret: 2, [publicView]: () => ({ ...trimmed, secret: null }) };
  const itself = { a: 1, [publicView]: () => itself };
  const value = [trimmed, itself, viewOf(() => undefined), viewOf(() => null)];
  assertSame(await readBody(respond(get(), value)), [{ a: 1, secret: null }, { a: 1 }, undefined, null]);
});

test('a view wins over streaming, and a pinned list cannot get round one', async () => {
  const cursor = Object.assign(streamOf(['hunter2']), { [publicView]: () => 'a cursor' });
  expect(await respond(get(), cursor).json()).toBe('a cursor');
  expect(errorOf(() => respond(get(), typed('app.Admin', [new Admin()]), options)).code).toBe('invalid-value');
});

test('a view applies under an unknown tag', async () => {
  expect(await respond(get(), typed('app.Other', [viewOf(() => 1)])).text()).toBe('{"|=app.Other":[1]}');
});

test('a codec ignores a view, so that storage keeps every field', () => {
  expect(createCodec(options).encode(new User())).toContain('hunter2');
});

test('a view that throws or never ends is an error with its path', () => {
  const failing = viewOf(() => JSON.parse('{'));
  expect(errorOf(() => respond(get(), { a: [failing] }))).toMatchObject({ code: 'invalid-value', path: ['a', 0] });
  const deeper = (): unknown => viewOf(() => [deeper()]);
  const another = (): unknown => viewOf(() => another());
  for (const value of [deeper(), another()]) expect(errorOf(() => respond(get(), value)).code).toBe('limit');
});

test('a few shared lists that stand for a huge document are refused', () => {
  let bomb: unknown = 'x';
  for (let level = 0; level < 60; level++) bomb = [bomb, bomb];
  expect(errorOf(() => respond(get(), bomb)).code).toBe('limit');
});

describe('without views, the body is what the codec writes', () => {
  test.each(FIXTURES)('$name', async ({ value, json, options }) => {
    for (const given of [value, viewOf(() => value)]) expect(await respond(get(), given, options).text()).toBe(json);
  });

  test('any value', () =>
    fc.assert(
      fc.asyncProperty(arbitrary.value, arbitrary.options, async (value, options) => {
        const codec = createCodec(options);
        expect(await respond(get(), value, options).text()).toBe(codec.encode(value));
        // One view anywhere takes the whole value off the fast path.
        expect(await respond(get(), [value, viewOf(() => null)], options).text()).toBe(codec.encode([value, null]));
      }),
      arbitrary.seeded(300),
    ));
});

test('every view is given the context, and streams that take turns keep their own', async () => {
  const user = () => ({ [publicView]: (role: unknown) => ({ role }) });
  class Lazy {}
  const fallback = user;
  const value = () => ({ set: new Set([user()]), lazy: new Lazy() });
  const expected = (role: unknown) => ({ set: new Set([{ role }]), lazy: { role } });
  const roles = ['admin', 'guest', undefined];
  const read = async (context: unknown) => {
    const records: unknown[] = [];
    const response = respond(get(), streamOf([value(), value(), value()]), { fallback, context });
    for await (const record of readStream(response)) records.push(record);
    return records;
  };
  expect(await Promise.all(roles.map(read))).toEqual(roles.map((role) => Array(3).fill(expected(role))));
  for (const context of roles)
    expect(await readBody(respond(get(), [user()], { context }))).toEqual([{ role: context }]);
});
