import { Ajv } from 'ajv';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Duration, defineShape, typed } from '../../../src/entries/index.ts';
import { configExample, configJsonSchema, loadConfigSync, openConfig } from '../../../src/entries/node.ts';
import { env, setEnv, tidy, workspace } from './support.ts';

const { file, files } = workspace();
const s = Duration.seconds;

const schema = z.object({
  db: z
    .object({
      url: z.url().describe('Where the orders are.\nA replica will do.'),
      password: z.string().default('changeme'),
      wait: z.instanceof(Duration).default(s(5)),
    })
    .describe('The database'),
  level: z.enum(['info', 'debug']).default('info'),
  ups: z.array(z.object({ url: z.string().describe('A server.') })).default([{ url: 'a' }]),
  started: z.number().default(Math.random),
  tls: z.object({ port: z.number().default(443) }).optional(),
});
const options = { schema, env, secrets: ['db.password'], unknownKeys: 'error' } as const;

test('explain lists the files, and each setting with its value and origin', async () => {
  setEnv({ DB_URL: 'postgres://u:pw@db/a', UPS_1_URL: 'b', OTHER: 'x' });
  const paths = files({ 'a.yaml': '\nstarted: 1\n', 'b.yaml': undefined });
  const config = await openConfig(paths, { ...options, overrides: { level: 'debug' } });
  expect(tidy(config.explain())).toMatchInlineSnapshot(`
    "Files:
      a.yaml
      b.yaml (not found)
    Settings:
      db.url       "postgres://u:***@db/a"  APP_DB_URL
      db.password  ***                      default
      db.wait      5s                       default
      level        "debug"                  override
      ups[0].url   "a"                      default
      ups[1].url   "b"                      APP_UPS_1_URL
      started      1                        a.yaml:2
      tls          (not set)
    Variables that set nothing:
      APP_OTHER"
  `);
});

test("explain keeps a file's text from a terminal", async () => {
  const config = await openConfig(file('a.yaml', '"a\\e[2J": ["b\\n\\e[2J"]'), { defaults: {} });
  expect(config.explain()).toContain('["a\\u001b[2J"]  ["b\\u000a\\u001b[2J"]');
});

describe('the example', () => {
  test('has descriptions as comments, and no secret', () => {
    expect(tidy(configExample(options))).toMatchInlineSnapshot(`
      "# The database
      db:
        # Where the orders are.
        # A replica will do.
        # Required. Type: string. Variable: APP_DB_URL
        # url:

        # Secret. Variable: APP_DB_PASSWORD or APP_DB_PASSWORD_FILE
        # password:

        # Variable: APP_DB_WAIT
        wait: 5s

      # One of info, debug. Variable: APP_LEVEL
      level: info

      # Variable: APP_UPS
      # ups[*].url: A server. Type: string.
      ups:
        - url: a

      # Type: number. Variable: APP_STARTED
      # started:

      # tls:
        # Variable: APP_TLS_PORT
        # port: 443
      "
    `);
  });

  describe.each(['yaml', 'toml'] as const)('in %s', (format) => {
    test('gives the defaults back', () => {
      const defaults = {
        db: { port: typed('uint16', 1), deep: { 'a.b': 'x\n\n# y\n', on: true }, last: 987_654_321 },
        ups: [{ wait: s(1), more: { a: [1] } }],
        labels: {},
        inner: { labels: {}, ups: [{ a: 1 }], after: 1 },
        tags: new Set(['a']),
        limits: new Map([['a', 1n]]),
        version: '1.10',
      };
      const path = file(`a.${format}`, configExample({ defaults, format }));
      const other = {
        ...defaults,
        db: { port: 0, deep: { 'a.b': '', on: false }, last: 0 },
        version: '',
        ups: [{ wait: s(0) }],
        inner: { ...defaults.inner, after: 0 },
      };
      expect(loadConfigSync(path, { defaults: other, unknownKeys: 'error' })).toEqual(loadConfigSync([], { defaults }));
    });

    test('passes its schema, once what is required is given', () => {
      setEnv({ DB_URL: 'http://a/', STARTED: '1' });
      const path = file(`a.${format}`, configExample({ ...options, format }));
      expect(loadConfigSync(path, options)).toEqual(loadConfigSync([], options));
    });
  });

  test('needs a format that has comments', () => {
    expect(() => configExample({ ...options, format: 'json' })).toThrow(/use yaml or toml/);
  });
});

describe('the JSON Schema', () => {
  const accepts = (given: object) =>
    new Ajv({ strict: false, validateFormats: false }).compile(configJsonSchema(given));

  test('of a schema requires nothing, and refuses unknown keys if openConfig does', () => {
    const documents = [
      {},
      { $schema: 'a', db: { wait: null } },
      { level: 'loud' },
      { db: { wiat: '1s' } },
      { ups: [{}] },
    ];
    expect(documents.map((each) => accepts(options)(each))).toEqual([true, true, false, false, false]);
    expect(accepts({ schema })({ db: { wiat: '1s' } })).toBe(true);
    expect(JSON.stringify(configJsonSchema(options))).toMatch(/^(?!.*changeme).*A replica will do.*"default":"5s"/);
  });

  test('of defaults has their types and values, and the paths of a shape', () => {
    const defaults = { port: 80, hosts: [], labels: {}, tags: new Set([1]), mixed: [1, 'a', {}], proxy: undefined };
    const given = { defaults, shape: defineShape({ 'db.ids[*]': 'int' }), unknownKeys: 'error' } as const;
    const good = { port: 1, hosts: [1], labels: { a: 1 }, tags: [2], mixed: ['b', 2], proxy: 'a', db: { ids: [1] } };
    const bad = [{ port: 'a' }, { hosts: 1 }, { tags: ['a'] }, { db: { ids: [true] } }, { prot: 1 }];
    expect([good, ...bad].map((each) => accepts(given)(each))).toEqual([true, ...bad.map(() => false)]);
    expect(configJsonSchema(given)).toMatchObject({ properties: { port: { default: 80 } } });
  });

  test('of a recursive schema is as strict at every depth', () => {
    const route = z.object({
      n: z.number().optional(),
      get routes() {
        return z.array(route).optional();
      },
    });
    const check = accepts({ schema: z.object({ route }), unknownKeys: 'error' });
    expect(
      [{ n: 1 }, { m: 1 }].map((leaf) => check({ route: { routes: [{ routes: [{ routes: [leaf] }] }] } })),
    ).toEqual([true, false]);
  });
});
