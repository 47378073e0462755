import { rmSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import * as v from 'valibot';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { ByteSize, Duration, defineShape, shapeFrom } from '../../../src/entries/index.ts';
import { loadConfigSync, openConfig } from '../../../src/entries/node.ts';
import { rejectionOf } from '../../support/assert.ts';
import { env, setEnv, textOf, tidy, warnings, workspace } from './support.ts';

const { file, files } = workspace();
const s = Duration.seconds;
const strict = { env, unknownKeys: 'error' } as const;
const load = (text: string, options: object): any => loadConfigSync(file('a.yaml', text), { env, ...options } as never);
const errorOf = (text: string, options: object) => rejectionOf((async () => load(text, options))());
const refusal = async (text: string, options: object) => tidy((await errorOf(text, options)).message);

describe('several files', () => {
  const defaults = { port: 1, wait: s(1), hosts: ['a'], db: { host: 'x', pool: 1 } };
  const open = () =>
    files({
      'base.yaml': 'port: 2\nhosts: [b, c]\ndb: {host: y}\n',
      'prod.toml': 'wait = "5s"\nhosts = ["d"]\n',
      'local.json': undefined,
    });

  test('merge in order, in any formats, and each value knows its own', async () => {
    const paths = open();
    const config = await openConfig(paths, { defaults });
    expect(config.value).toEqual({ port: 2, wait: s(5), hosts: ['d'], db: { host: 'y', pool: 1 } });
    expect(loadConfigSync(paths, { defaults })).toEqual(config.value);
    expect(['db.host', 'hosts[0]', 'db.pool'].map(config.originOf)).toEqual([
      { from: 'file', file: paths[0], line: 3 },
      { from: 'file', file: paths[1], line: 2 },
      { from: 'default' },
    ]);
  });

  test('take an update in the last', async () => {
    const paths = open();
    const before = paths.slice(0, 2).map(textOf);
    const config = await openConfig(paths, { defaults });
    await config.update((value) => void [value.port++, value.hosts.push('e')]);
    expect(JSON.parse(textOf(paths[2]))).toEqual({ port: 3, hosts: ['d', 'e'] });
    expect((await config.set('port', undefined)).port).toBe(2);
    expect(paths.slice(0, 2).map(textOf)).toEqual(before);
  });

  test('may be none', async () => {
    setEnv({ PORT: '5' });
    const config = await openConfig([], { defaults, env });
    expect(config.value.port).toBe(5);
    expect((await rejectionOf(config.set('port', 1))).message).toMatch(/^These settings have no file/);
  });

  test('are all watched, and so is the file of a secret', async () => {
    const [base, local, secret] = files({ 'base.yaml': 'a: 1\n', 'local.yaml': undefined, key: 'one\n' }) as [
      string,
      string,
      string,
    ];
    setEnv({ KEY_FILE: secret });
    const config = await openConfig([base, local], { defaults: { a: 0, b: 0, key: '' }, env, secrets: ['key'] });
    const [seen, errors] = [[], []] as [unknown[], Error[]];
    const stop = config.watch(
      (value) => seen.push(Object.values(value).join()),
      (error) => errors.push(error),
    );
    const until = (text: string) => vi.waitFor(() => expect(seen.at(-1)).toBe(text), { timeout: 10_000, interval: 10 });
    writeFileSync(base, 'a: 2\n');
    await until('2,0,one');
    // Neither file counts as gone while an editor replaces it, even if another changes meanwhile.
    rmSync(base);
    rmSync(secret);
    writeFileSync(local, 'b: 3\n');
    await new Promise((resolve) => setTimeout(resolve, 100));
    writeFileSync(base, 'a: 2\n');
    await new Promise((resolve) => setTimeout(resolve, 100));
    writeFileSync(secret, 'two\n');
    await until('2,3,two');
    stop();
    expect([seen, errors]).toEqual([['2,0,one', '2,3,two'], []]);
  });
});

describe('a schema alone', () => {
  const ofZod = z.object({
    port: z.number().default(80),
    wait: z.instanceof(Duration).default(s(1)),
    version: z.string().optional(),
    db: z.object({ poolSize: z.number().default(4), id: z.bigint().optional() }),
  });
  const ofValibot = v.object({
    port: v.optional(v.number(), 80),
    wait: v.optional(v.instance(Duration as never), s(1) as never),
    version: v.optional(v.string()),
    db: v.object({ poolSize: v.optional(v.number(), 4), id: v.optional(v.bigint()) }),
  });
  const plain = {
    type: 'object',
    required: ['db'],
    properties: {
      port: { type: 'number', default: 80 },
      wait: { type: 'string', format: 'duration', default: 'PT1S' },
      version: { type: 'string' },
      db: {
        type: 'object',
        properties: { poolSize: { type: 'number', default: 4 }, id: { type: 'integer', format: 'int64' } },
      },
    },
  };

  describe.each([
    ['zod', { schema: ofZod }],
    ['valibot', { schema: ofValibot }],
    ['the shape of zod', { shape: shapeFrom(ofZod) }],
    ['a JSON Schema', { shape: shapeFrom(plain) }],
  ])('of %s', (_, options) => {
    test('gives the defaults, also in a section that no file has', () => {
      expect(load('', options)).toEqual({ port: 80, wait: s(1), db: { poolSize: 4 } });
    });

    test('gives types and variables', () => {
      setEnv({ PORT: '9000', DB_ID: '7' });
      const value = { port: 9000, wait: s(90), version: '1.10', db: { poolSize: 4, id: 7n } };
      expect(load('wait: 90s\nversion: 1.10\n', { ...options, ...strict })).toEqual(value);
    });

    test('refuses unknown keys', async () => {
      expect(await refusal('prot: 9\n', { ...options, ...strict })).toMatch(
        /^a.yaml:1:7: Unknown key "prot"; did you mean "port"/,
      );
    });

    test('takes its defaults for keys that have no value', () => {
      expect(load('port:\nwait: # later\ndb:\n', options)).toEqual(load('', options));
    });
  });

  test("fills a section from that section's default", () => {
    const db = z.object({ host: z.string(), port: z.number() }).default({ host: 'a', port: 1 });
    const options = { schema: z.object({ db }) };
    expect(load('db: {port: 2}', options)).toEqual({ db: { host: 'a', port: 2 } });
    setEnv({ DB_HOST: 'b' });
    expect(load('', options)).toEqual({ db: { host: 'b', port: 1 } });
    expect(db.parse(undefined)).toEqual({ host: 'a', port: 1 });
  });

  test('leaves an optional section out, until something is in it', async () => {
    const options = {
      schema: z.object({ tls: z.object({ cert: z.string(), port: z.number().default(443) }).optional() }),
    };
    expect(load('', options)).toEqual({});
    setEnv({ TLS_PORT: '1' });
    expect(await refusal('', options)).toContain('set APP_TLS_CERT');
  });

  test.each<[z.ZodType, string, unknown]>([
    [z.union([z.number(), z.literal('auto')]), '4', 4],
    [z.union([z.number(), z.literal('auto')]), 'auto', 'auto'],
    [z.union([z.instanceof(Duration), z.literal(false)]), 'false', false],
    [z.union([z.instanceof(Duration), z.literal(false)]), '2s', s(2)],
    [z.union([z.string(), z.array(z.string())]), 'a', 'a'],
    [z.union([z.string(), z.array(z.string())]), 'a,b', ['a', 'b']],
    [z.coerce.boolean(), 'false', false],
    [z.stringbool(), 'no', false],
    [z.literal([1, 2]), '2', 2],
    [z.set(z.number()), '1, 2', new Set([1, 2])],
    [z.tuple([z.string(), z.number()]), '1,2', ['1', 2]],
    [z.record(z.string(), z.instanceof(Duration)), '{"a":"1s"}', { a: s(1) }],
    [z.instanceof(ByteSize), '1kB', ByteSize.parse('1kB')],
    [z.string().transform((text) => text.split(':')), 'a:b', ['a', 'b']],
    [z.enum(['a', 'b']).default('a'), '', 'a'],
    [z.string().default('a'), '', ''],
  ])('types a variable (%#)', (x, text, expected) => {
    setEnv({ X: text });
    expect(load('', { schema: z.object({ x }) }).x).toEqual(expected);
  });

  test('takes what its validator takes', () => {
    const schema = z.object({
      n: z.coerce.number(),
      proxy: z.string().nullable(),
      at: z.string().transform((text) => new URL(text)),
    });
    expect(load('n: "80"\nproxy:\nat: http://a/\n', { schema })).toEqual({
      n: 80,
      proxy: null,
      at: new URL('http://a/'),
    });
  });

  test('may be recursive, or a union', async () => {
    const route = z.object({
      wait: z.instanceof(Duration).optional(),
      get routes() {
        return z.array(route).optional();
      },
    });
    const store = z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('disk'), path: z.string() }),
      z.object({ kind: z.literal('s3'), retries: z.number() }),
    ]);
    setEnv({ ROUTE_ROUTES_0_ROUTES_0_WAIT: '2s', STORE_KIND: 's3', STORE_RETRIES: '3' });
    const options = { schema: z.object({ route, store }), ...strict };
    expect(load('', options)).toEqual({
      route: { routes: [{ routes: [{ wait: s(2) }] }] },
      store: { kind: 's3', retries: 3 },
    });
    expect(await refusal('route: {routes: [{wiat: 1s}]}', options)).toContain('did you mean "wait"?');
  });

  test('that is asynchronous needs openConfig', async () => {
    const schema = z.object({ n: z.number().refine(async () => true) });
    expect((await openConfig(file('a.yaml', 'n: 1'), { schema })).value).toEqual({ n: 1 });
    expect(await errorOf('n: 1', { schema })).toMatchObject({ code: 'invalid-option', advice: 'use openConfig' });
  });

  test('that shows no structure cannot name variables, and says so', () => {
    const seen = warnings();
    expect(load('a: 1', { schema: { '~standard': { validate: (value: unknown) => ({ value }) } } })).toEqual({ a: 1 });
    expect(seen).toEqual([expect.stringContaining('reads no variable')]);
  });
});

describe('a file', () => {
  const defaults = { timeout: s(1), hosts: ['a'], labels: {} };

  test('does not set a key that has nothing after its colon', async () => {
    const paths = files({ 'a.yaml': 'timeout: 2s\n', 'b.yaml': 'timeout:\nhosts:\n  # - b\nlabels: {bare: }\non:\n' });
    const config = await openConfig(paths, { defaults });
    expect(config.value).toEqual({ timeout: s(2), hosts: ['a'], labels: { bare: null }, on: null });
    expect([config.originOf('timeout'), config.originOf('hosts')]).toMatchObject([
      { file: paths[0] },
      { from: 'default' },
    ]);
    expect((await rejectionOf(config.set('timeout', null))).advice).toBe('remove the key first');
    await config.update((value) => void Object.assign(value, { timeout: s(3) }));
    expect(textOf(paths[1])).toBe('timeout: 3s\nhosts:\n  # - b\nlabels: {bare: }\non:\n');
  });

  test('sets a key to a null that it spells', () => {
    expect(load('timeout: null\nhosts: ~\n', { defaults })).toMatchObject({ timeout: null, hosts: null });
  });

  test('keeps a $schema, which is no setting', async () => {
    const path = file('a.json', '{"$schema": "s.json", "n": 1}');
    const config = await openConfig(path, { schema: z.strictObject({ n: z.number() }), ...strict });
    expect(await config.update(() => ({ n: 2 }))).toEqual({ n: 2 });
    expect(textOf(path)).toBe('{"$schema": "s.json", "n": 2}');
  });

  test('may have a key that only the shape declares', async () => {
    const options = {
      defaults: { port: 1 },
      shape: defineShape({ 'db.url': '*url.URL', 'jobs.*.wait': 'time.Duration' }),
      ...strict,
    };
    expect(load('db: {url: "http://a/"}\njobs: {a: {wait: 1s}}', options)).toEqual({
      port: 1,
      db: { url: new URL('http://a/') },
      jobs: { a: { wait: s(1) } },
    });
    expect(await refusal('db: {ulr: x}', options)).toContain('did you mean "url"?');
  });

  test("may not misspell a key in a list's item, but may add one", async () => {
    const options = { defaults: { ups: [{ url: 'a' }] }, ...strict };
    expect(await refusal('ups:\n  - ulr: b\n', options)).toMatch(
      /^a.yaml:2:10: Unknown key "ulr"; did you mean "url"\? \(at ups\[0\].ulr\)/,
    );
    expect(load('ups: [{url: b, weight: 2}]', options).ups).toEqual([{ url: 'b', weight: 2 }]);
  });

  test('has no variable expanded', () => {
    setEnv({ HOST: 'b' });
    const text = `\${${env}HOST}`;
    expect(load(`name: ${text}`, { defaults: { name: '' } }).name).toBe(text);
  });
});

describe('a variable', () => {
  const defaults = {
    port: 1,
    serverPort: 1,
    hosts: ['a'],
    ups: [{ url: 'a', wait: s(1) }],
    labels: {},
    db: { url: '', pool: 1 },
  };

  test.each([
    ['[::1]:80,[::2]:80', ['[::1]:80', '[::2]:80']],
    ['[fe80::1%eth0]', ['[fe80::1%eth0]']],
    ['[eu]a, [us]b', ['[eu]a', '[us]b']],
    ['["[::1]:80"]', ['[::1]:80']],
    ['[]', []],
  ])('gives a list as %s', (text, hosts) => {
    setEnv({ HOSTS: text });
    expect(load('', { defaults }).hosts).toEqual(hosts);
  });

  test("sets a list's item, and adds one at its end", async () => {
    setEnv({ UPS_1_WAIT: '3s', UPS_0_URL: 'x', UPS_1_URL: 'y', HOSTS_1: 'b' });
    const config = await openConfig(file('a.yaml', 'ups:\n  - {url: f, wait: 2s}\n'), { defaults, ...strict });
    expect(config.value).toMatchObject({
      hosts: ['a', 'b'],
      ups: [
        { url: 'x', wait: s(2) },
        { url: 'y', wait: s(3) },
      ],
    });
    expect(['ups[0].url', 'ups[0].wait', 'hosts[0]'].map((path) => config.originOf(path)?.from)).toEqual([
      'variable',
      'file',
      'default',
    ]);
    expect((await rejectionOf(config.update(({ ups }) => void ups.pop()))).message).toContain('gives these items');
  });

  test.each([
    ['UPS_2_URL', /^APP_UPS_2_URL: The list has no item 1/],
    ['UPS_0_ULR', /did you mean APP_UPS_0_URL\?/],
  ])('is refused as %s', async (name, message) => {
    setEnv({ [name]: 'x' });
    expect(await refusal('', { defaults, ...strict })).toMatch(message);
  });

  test("sets a record's key, or a whole section", () => {
    setEnv({ LABELS_COST_CENTRE: '7', LABELS_TEAM: 'a', DB: '{"url":"u","pool":2}', DB_POOL: '3' });
    expect(load('labels: {costCentre: 1}', { defaults })).toMatchObject({
      labels: { costCentre: 7 },
      db: { url: 'u', pool: 3 },
    });
    const labels = z.record(z.string(), z.string());
    expect(load('', { schema: z.object({ labels: labels.default({}) }) }).labels).toMatchObject({ team: 'a' });
    setEnv({ DBS_READ_ONLY_POOL_SIZE: '2' });
    const schema = z.object({ dbs: z.record(z.string(), z.object({ poolSize: z.number() })) });
    expect(load('', { schema })).toEqual({ dbs: { read_only: { poolSize: 2 } } });
  });

  test('of Kubernetes can be renamed or left out', async () => {
    const address = 'tcp://10.0.0.1:80';
    setEnv({ PORT: address, PORT_80_TCP: address, SERVICE_PORT: '80', SERVICE_HOST: '10.0.0.1', HTTP: '8' });
    expect(await refusal('', { defaults, ...strict })).toMatch(
      /^APP_PORT: .*leave it out with the option variables \(at port\)$/,
    );
    expect(load('', { defaults, ...strict, variables: { port: false } }).port).toBe(1);
    expect(load('', { defaults, ...strict, variables: { port: `${env}HTTP` } }).port).toBe(8);
  });

  test('needs no prefix if it is named, and a section names those in it', () => {
    setEnv({ PG_POOL: '5', DSN: 'u', PG_URL: 'unused', PORT: '2' });
    const value = load('', { defaults, env: undefined, variables: { db: `${env}PG`, 'db.url': `${env}DSN` } });
    expect(value).toMatchObject({ port: 1, db: { url: 'u', pool: 5 } });
  });
});

describe('overrides', () => {
  const defaults = { wait: s(1), debug: false, ports: [1], labels: {}, db: { poolSize: 1, host: 'a' } };

  test('win over variables, and their text gets its type', async () => {
    setEnv({ WAIT: '2s' });
    const text = { type: 'string' } as const;
    const { values } = parseArgs({
      args: ['--wait', '3s', '--debug', '--db-pool-size', '8', '--ports', '1', '--ports', '2'],
      options: { wait: text, debug: { type: 'boolean' }, 'db-pool-size': text, ports: { ...text, multiple: true } },
    });
    const config = await openConfig(file('a.yaml'), { defaults, ...strict, overrides: values });
    expect(config.value).toEqual({
      ...defaults,
      wait: s(3),
      debug: true,
      ports: [1, 2],
      db: { poolSize: 8, host: 'a' },
    });
    expect(config.originOf('wait')).toEqual({ from: 'override' });
  });

  test.each([
    { 'db.poolSize': '8' },
    { db: { poolSize: 8, host: undefined } },
    { 'db.pool-size': '8' },
    { dbPoolSize: 8 },
  ])('may be given as %j', (overrides) =>
    expect(load('', { defaults, overrides }).db).toEqual({ poolSize: 8, host: 'a' }),
  );

  test("keep a record's keys as they are", () => {
    expect(load('', { defaults, overrides: { labels: { 'a.B': 'x' }, 'labels.Team': 'y' } }).labels).toEqual({
      'a.B': 'x',
      Team: 'y',
    });
  });

  test('are refused if they do not fit, or would be dropped', async () => {
    expect(await refusal('', { defaults, overrides: { wait: '3' } })).toMatch(/^In the overrides: .*\(at wait\)/);
    expect(await refusal('', { defaults, ...strict, overrides: { wiat: '3s' } })).toContain('did you mean "wait"?');
    expect(await refusal('', { schema: z.object({ n: z.number().default(1) }), overrides: { help: true } })).toContain(
      'Unknown key "help"',
    );
  });
});

describe('required and optional settings without a schema', () => {
  const options = { defaults: { db: { port: 0 }, proxy: undefined }, required: ['db.port', 'name'], ...strict };

  test('must come from some layer, and may not', async () => {
    expect(await refusal('name:\n', options)).toBe(
      'a.yaml: This setting is required; set APP_DB_PORT, or add it to the file (at db.port)\n' +
        'a.yaml: This setting is required; set APP_NAME, or add it to the file (at name)',
    );
    setEnv({ NAME: 'a' });
    expect(load('db: {port: 0}', options)).toEqual({ db: { port: 0 }, name: 'a', proxy: undefined });
    setEnv({ PROXY: 'p', NAME: '' });
    expect(load('db: {port: 0}\nname: b', options)).toMatchObject({ name: 'b', proxy: 'p' });
  });
});

test.each<[object, RegExp]>([
  [{ secrets: ['db.pasword'] }, /did you mean db.password\?/],
  [{ secrets: ['password'] }, /did you mean db.password\?/],
  [{ required: ['db.*'] }, /the path of one setting/],
  [{ variables: { other: 'X' } }, /which is no setting/],
  [{ variables: { 'db.password': true } }, /cannot be a map/],
  [{ secrets: ['other'], schema: z.object({}) }, /declare it/],
])('the options %j are refused', async (options, message) => {
  expect(await errorOf('', { defaults: { db: { password: '' } }, ...options })).toMatchObject({
    code: 'invalid-option',
    message: expect.stringMatching(message),
  });
});

describe('all problems are reported at once', () => {
  const text = 'wait: 30\nprot: 1\nport: many\ndb:\n  ids: [1, x]\n';
  const places = (message: string) => message.split('\n').flatMap((line) => /^\S+(?=: )/.exec(line) ?? []);

  test.each([
    ['defaults', { defaults: { wait: s(1), port: 1, on: true, db: { ids: [1n] } }, required: ['url'] }],
    [
      'a schema',
      {
        schema: z.strictObject({
          wait: z.instanceof(Duration),
          port: z.number(),
          on: z.boolean(),
          db: z.object({ ids: z.array(z.bigint()) }),
          url: z.string(),
        }),
      },
    ],
  ])('under %s', async (_, options) => {
    setEnv({ ON: 'maybe' });
    const error = await errorOf(text, { ...options, ...strict });
    expect(places(tidy(error.message))).toEqual([
      'a.yaml:1:7',
      'a.yaml:2:7',
      'a.yaml:3:7',
      'a.yaml:5:12',
      'APP_ON',
      'a.yaml',
    ]);
    expect(tidy(error.message)).toContain('set APP_URL');
    expect(error).toMatchObject({ code: 'invalid-payload', path: ['wait'], line: 1, cause: { length: 6 } });
  });

  test('in every file, without calling a setting missing that a broken file may have', async () => {
    const paths = files({ 'a.yaml': 'url: [\n', 'b.json': '{"port": "x"}' });
    const error = await rejectionOf(openConfig(paths, { defaults: { port: 1 }, required: ['url'] }));
    expect(places(tidy(error.message))).toEqual([expect.stringMatching(/^a.yaml:\d/), 'b.json:1:10']);
  });
});
