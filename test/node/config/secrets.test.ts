import { existsSync, writeFileSync } from 'node:fs';
import { inspect } from 'node:util';
import * as v from 'valibot';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { CodecError, Duration, defineAdapter } from '../../../src/entries/index.ts';
import { configExample, configJsonSchema, loadConfigSync, openConfig } from '../../../src/entries/node.ts';
import { rejectionOf } from '../../support/assert.ts';
import { env, setEnv, textOf, tidy, warnings, workspace } from './support.ts';

const { file, files } = workspace();

const SECRET = 'Zq7xKv9Wj2Rb';
const LONG = SECRET.repeat(8);
/** Any four characters of the secret, in any letter case. */
const PIECE = new RegExp(Array.from({ length: 9 }, (_, at) => SECRET.slice(at, at + 4)).join('|'), 'i');

/** All that a logger could print of something. */
const everything = (value: unknown): string =>
  `${inspect(value, { depth: null, showHidden: true, getters: true, maxStringLength: null })} ${JSON.stringify(value)} ${value}`;

function expectHidden(value: unknown): void {
  expect(everything(value)).not.toMatch(PIECE);
}

async function expectRefusal(promise: Promise<unknown>): Promise<CodecError> {
  const error = await rejectionOf(promise);
  expect(error).toBeInstanceOf(CodecError);
  expectHidden(error);
  return error;
}

// `pin` is a secret only by being listed, `password` by its name, and `url` by its form.
const defaults = {
  port: 1,
  name: '',
  db: { pin: '', password: '', url: new URL('postgres://db/a'), wait: Duration.seconds(1) },
  ups: [{ url: '', pin: '' }],
};
const options = { defaults, env, secrets: ['db.pin', 'db.wait', 'ups[*].pin'], unknownKeys: 'error' } as const;

describe('no secret is in the error', () => {
  // biome-ignore format: one case to a line
  test.each([
    ['yaml', `pasword: ${SECRET}`],
    ['yaml', `db:\n  pni: ${SECRET}`],
    ['yaml', `dbb: {pin: ${SECRET}}`],
    ['yaml', `stray: ${SECRET}`],
    ['yaml', `db:\n  wait: ${SECRET}`],
    ['yaml', `db:\n  wait: 5${SECRET}`],
    ['yaml', `db:\n  pin: [${SECRET}]`],
    ['yaml', `db:\n  pin|int: ${SECRET}`],
    ['yaml', `db:\n  url: postgres://u:${SECRET}@db:54x2/a`],
    ['yaml', `db:\n  url: postgres://u:${LONG}@db:54x2/a`],
    ['yaml', `db:\n  url: "postgres://u:a/b#c ${SECRET}@x@db:54x2/a"`],
    ['yaml', `db:\n  url: db?user=u&password=${SECRET}`],
    ['yaml', `db: postgres://u:${LONG}@db/a`],
    ['yaml', `db: password:${SECRET}`],
    ['yaml', `db:\n  pin:${SECRET}`],
    ['yaml', `db: {pin:${SECRET}}`],
    ['yaml', `db:\n  pin ${LONG}`],
    ['yaml', `db: {password:${SECRET}}`],
    ['yaml', `password=${SECRET}`],
    ['yaml', `port: x # password: ${SECRET}`],
    ['yaml', `port: &p ${SECRET}\ndb: {pin: *p}`],
    ['yaml', `{port: x, db: {pin: "\\x5a${SECRET.slice(1)}"}}`],
    ['yaml', `ups:\n  - {url: [], pin: ${SECRET}}`],
    ['yaml', `db:\n  pin: "${SECRET}`],
    ['yaml', `db:\n  pin: *${SECRET}`],
    ['yaml', `db:\n  pin: !${SECRET} x: y`],
    ['yaml', `db:\n  pin: |${SECRET}`],
    ['yaml', `db:\n  pin: @${SECRET}`],
    ['yaml', `db:\n  pin: !!int ${SECRET}`],
    ['yaml', `db:\n  pin: ${SECRET}: x`],
    ['yaml', `db:\n  pin: |\n    one\n   ${SECRET}\n`],
    ['yaml', `db:\n  pin: ${SECRET}\n  pin: ${SECRET}`],
    ['yaml', `db:\n\tpin: ${SECRET}`],
    ['json', `{"port": "x", "db": {"pin": "${SECRET}"}}`],
    ['json', `{"db": {"pin": ${SECRET}}}`],
    ['json', `{"db": {"pin" "${SECRET}"}}`],
    ['json', `{"db": {"name": 1\n"pin":"${SECRET}"}}`],
    ['json5', `{db: {pin: ${SECRET}}}`],
    ['toml', `[db]\npin = ${SECRET}`],
    ['toml', `[db]\npin = "${SECRET}`],
    ['toml', `[db]\nwait = "${SECRET}"`],
    ['xml', `<a><db><pin>${SECRET}</db></a>`],
  ])('for the %s %j', async (format, text) => {
    const error = await expectRefusal(openConfig(file(`a.${format}`, text), options));
    expect(error.line).toBeGreaterThan(0);
  });

  test('for a file in a legacy encoding', () =>
    expectRefusal(openConfig(file('a.yaml', Buffer.from(`db:\n  pin: é${SECRET}`, 'latin1')), options)));

  test.each([
    ['DB_URL', `postgres://u:${SECRET}@db:54x2/a`],
    ['DB_URL', `postgres://u:${LONG}@db:54x2/a`],
    ['DB_URL', `my_user:${SECRET}@tcp(db:3306)/a`],
    ['DB_URL', `https://${LONG}@db:54x2/a`],
    ['DB_WAIT', SECRET],
    ['DB_PIN_FILE', SECRET],
    ['DB_PNI', SECRET],
    ['DB', `{"pin": ${SECRET}}`],
    ['DB', `{"pni": "${SECRET}"}`],
    ['UPS', `[{"pin": ${SECRET}}]`],
    ['UPS', `[{"pin": "${SECRET}", "url": []}]`],
  ])('for the variable %s=%s', async (name, text) => {
    setEnv({ [name]: text });
    expect((await expectRefusal(openConfig(file('a.yaml'), options))).message).toContain(env + name);
  });

  test('but all else is', async () => {
    setEnv({ DB_URL: 'postgres://u:pw@db:54x2/a', DB_PASSWORD: 'password' });
    const error = await rejectionOf(openConfig(file('a.yaml', 'port: x\ndb:\n  pasword: pw\n'), options));
    expect(tidy(error.message).split('\n')).toEqual([
      'a.yaml:1:7: Expected a number, found "x" (at port)',
      '  1 | port: x',
      '    |       ^',
      'a.yaml:3:12: Unknown key "pasword"; did you mean "password"? (at db.pasword)',
      'APP_DB_URL: Cannot read "postgres://u:***@db:54x2/a" as *url.URL: Invalid URL (at db.url)',
    ]);
  });

  test("and so are a parser's own words", () =>
    expect(openConfig(file('a.yaml', '```yaml\n# a cannon\n'), options)).rejects.toThrow(
      /:1:1: Invalid YAML: Plain value cannot start/,
    ));

  test("of a user's adapter or migration", async () => {
    class Key {}
    const fromText = (text: string) => {
      if (text) throw Object.assign(new Error(`Bad ${text.slice(2, 9)}`), { text });
      return new Key();
    };
    const adapters = [defineAdapter({ tag: 'my.Key', class: Key, toText: () => '', fromText })];
    const path = file('a.yaml', `key: ${SECRET}\n`);
    await expectRefusal(openConfig(path, { defaults: { key: new Key() }, adapters, secrets: ['key'] }));
    const migrate = (old: object) => {
      throw new Error(JSON.stringify(old), { cause: old });
    };
    await expectRefusal(openConfig(path, { defaults: { key: '' }, migrate, secrets: ['key'] }));
  });
});

describe.each(['a default', 'the first file', 'the last file', 'a variable', 'the file of a variable', 'an override'])(
  'a secret in %s',
  (layer) => {
    function plant() {
      const only = <T>(where: string, value: T) => (layer === where ? value : undefined);
      const text = `db: {pin: ${SECRET}}\n`;
      const [first, last, secret] = files({
        'a.yaml': only('the first file', text),
        'b.yaml': only('the last file', text),
        pin: `${SECRET}\n`,
      }) as [string, string, string];
      if (layer === 'a variable') setEnv({ DB_PIN: SECRET });
      if (layer === 'the file of a variable') setEnv({ DB_PIN_FILE: secret });
      const given = {
        defaults: { port: 1, name: '', extra: {}, db: { pin: only('a default', SECRET) ?? '' } },
        overrides: { 'db.pin': only('an override', SECRET) },
        secrets: ['db.pin'],
        env,
      };
      return { paths: [first, last], last, given };
    }
    const echo = (input: unknown) => `Not ${JSON.stringify(input)}`;
    const thrower = (input: unknown) => {
      throw new Error(echo(input), { cause: input });
    };

    test("is in no validator's issue", async () => {
      const { paths, given } = plant();
      for (const schema of [
        v.object({ db: v.object({ pin: v.pipe(v.string(), v.email()) }) }),
        v.object({ port: v.pipe(v.number(), v.minValue(5)), db: v.object({ other: v.string(), pin: v.string() }) }),
        z.object({
          db: z.object({
            pin: z.string().refine(() => false, { error: ({ input }) => `${input}`.slice(1, 7).toUpperCase() }),
          }),
        }),
        z
          .object({ db: z.object({ pin: z.string() }) })
          .superRefine((all, context) => context.addIssue({ code: 'custom', message: echo(all), params: all })),
        { '~standard': { validate: thrower } },
      ]) {
        await expectRefusal(openConfig(paths, { ...given, schema } as never));
        await expectRefusal((async () => loadConfigSync(paths, { ...given, schema } as never))());
      }
    });

    test('is read, and is in nothing that is printed or written', async () => {
      const { paths, last, given } = plant();
      const seen = warnings();
      const config = await openConfig(paths, given);
      expect(config.value.db.pin).toBe(SECRET);
      expectHidden([
        config.explain(),
        config.originOf('db.pin'),
        configExample(given),
        configJsonSchema(given),
        inspect(config),
      ]);

      const before = existsSync(last) && textOf(last);
      for (const change of [
        () => config.update((value) => ({ ...value, extra: { ...value.db } })),
        () => config.update((value) => ({ ...value, name: `postgres://u:${value.db.pin}@db` })),
        () => config.update((value) => ({ ...value, extra: { [value.db.pin]: 1 } })),
        () =>
          config.update((value) => ({ ...value, extra: { all: new Set([new URL(`http://a/?k=${value.db.pin}`)]) } })),
        () => config.update((value) => ({ ...value, port: value.db.pin })),
        () => config.update((value) => value.db.pin),
        () => config.update((value) => ({ ...value, db: { pin: `${value.db.pin}2` } })),
        () => config.set('name', SECRET),
        () => config.set('port', SECRET),
        () => config.set('db', { pin: 'another' }),
      ]) {
        await expectRefusal(change());
      }
      expect(existsSync(last) && textOf(last)).toBe(before);

      const stop = config.watch((value) => Promise.reject(new Error(echo(value))));
      await config.update((value) => ({ ...value, port: 2 }));
      expect(textOf(last)).toBe(`${before || ''}port: 2\n`);
      writeFileSync(last, `db: {pin: "${SECRET}`);
      await vi.waitFor(() => expect(seen).toHaveLength(2), { timeout: 10_000, interval: 10 });
      stop();
      expectHidden(seen);
      await expectRefusal(config.reload());
      await expectRefusal(config.set('port', 3));
    });
  },
);

test('a refusal to write is not blotted out by a secret that has its words', async () => {
  setEnv({ PASSWORD: 'my secret password' });
  const config = await openConfig(file('a.yaml'), { defaults: { password: '' }, env, secrets: ['password'] });
  const { message } = await rejectionOf(config.set('password', 'never'));
  expect(tidy(message)).toBe('a.yaml: A secret is never written; set APP_PASSWORD (at password)');
});

test('no long piece of a secret is in what a transform throws or gives', async () => {
  setEnv({ PIN: `{"a long key to start with":${SECRET} and more than a message would quote` });
  const open = (change: (all: { pin: string }) => object) =>
    openConfig([], { schema: z.object({ pin: z.string() }).transform(change), env, secrets: ['pin'] });
  await expectRefusal(open(({ pin }) => JSON.parse(pin)));
  expect((await open(({ pin }) => ({ part: pin.slice(28, 40) }))).explain()).toBe('Settings:\n  part  "***"  schema');
});

describe('a secret that is not listed', () => {
  test('is masked in explain by its name or form', async () => {
    const text = [
      ...['password', 'DB_PASSWD', 'apiKey', 'client-secret', 'accessToken', 'pasword', 'pw', 'secretKeyBase'].map(
        (key, at) => `${key}: ${at}${SECRET}`,
      ),
      `credentials: {a: [b${SECRET}]}`,
      `urls: ["redis://:c${SECRET}@a", "http://a/?api_key=d${SECRET}&b=1"]`,
      `dsn: Server=a;Pwd=e${SECRET};`,
      `header: Bearer f${SECRET}`,
      `env: [{name: DB_PASSWORD, value: g${SECRET}}]`,
      `copy: is 0${SECRET}`,
      'shown: {maxTokens: 5, tokenTtl: 1h, passwordFile: /run/a, usePassword: true, image: "a:1@sha256:ab", url: "http://a:80/@b"}',
    ].join('\n');
    const explained = (await openConfig(file('a.yaml', text), { defaults: {} })).explain();
    expectHidden(explained);
    expect(explained.slice(explained.indexOf('shown'))).not.toContain('***');
  });

  test('is not copied from a variable or another file, but the program may store its own', async () => {
    setEnv({ PW: 'x', URL: 'postgres://postgres:postgres@db/a' });
    const paths = files({ 'a.yaml': `ups: [{token: ${SECRET}}]\n`, 'b.yaml': undefined });
    const config = await openConfig(paths, { defaults: { pw: '', url: '', token: '', driver: '' }, env });
    for (const change of [
      ({ pw }: any) => ({ copy: { pw } }),
      ({ url }: any) => ({ copy: url }),
      ({ ups }: any) => ({ ups: [...ups, {}] }),
    ]) {
      expect((await expectRefusal(config.update((value) => ({ ...value, ...change(value) })))).message).toContain(
        'would write a secret',
      );
    }
    await config.update((value) => ({ ...value, token: 'fresh', driver: 'postgres' }));
    expect(textOf(paths[1])).toBe('token: fresh\ndriver: postgres\n');
  });
});

describe('the file of a secret', () => {
  const given = {
    defaults: { key: '', keyFile: '', db: { password: 'none', port: 1 } },
    env,
    secrets: ['key', 'db.password'],
  };

  test.each([
    ['a b \n', 'a b '],
    ['\ufeffa\r\n', 'a'],
    ['a\nb\n', 'a\nb'],
  ])('gives %j as %j', async (text, password) => {
    setEnv({ DB_PASSWORD_FILE: file('secret', text), DB_PASSWORD: '', KEY_FILE: 'a setting' });
    const config = await openConfig([], given);
    expect(config.value).toEqual({ key: '', keyFile: 'a setting', db: { password, port: 1 } });
    expect(config.originOf('db.password')).toEqual({ from: 'variable', variable: `${env}DB_PASSWORD_FILE` });
  });

  test('must exist, and be the only source', async () => {
    setEnv({ DB_PASSWORD_FILE: file('secret') });
    expect(await rejectionOf(openConfig([], given))).toMatchObject({ code: 'not-found', path: ['db', 'password'] });
    setEnv({ DB_PASSWORD_FILE: file('secret', 'a'), DB_PASSWORD: 'b' });
    await expect(openConfig([], given)).rejects.toThrow(/are both set/);
  });

  test('is not read for another setting, which a warning says', () => {
    const seen = warnings();
    setEnv({ DB_PORT_FILE: file('secret', '2') });
    expect(loadConfigSync([], given).db.port).toBe(1);
    expect(seen).toEqual([expect.stringContaining('list db.port under secrets')]);
  });
});
