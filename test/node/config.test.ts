import { spawnSync } from 'node:child_process';
import fs, {
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { dirname, join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { Duration, defineShape, typed } from '../../src/entries/index.ts';
import { openConfig } from '../../src/entries/node.ts';
import { rejectionOf } from '../support/assert.ts';
import { scratch } from './support.ts';

const file = scratch();
const s = Duration.seconds;
const defaults = {
  timeout: s(30),
  version: '1',
  debug: false,
  hosts: ['a'],
  db: { poolSize: 4, port: typed('uint16', 5432) },
};
const plain = { ...defaults, db: { poolSize: 4, port: 5432 } };
const env = 'TMC_TEST_';
const setEnv = (variables: Record<string, string>) => {
  for (const [name, text] of Object.entries(variables)) vi.stubEnv(env + name, text);
};
afterEach(() => vi.unstubAllEnvs());

describe('the value', () => {
  test('is the defaults, then the file, then the environment', async () => {
    setEnv({ DB_POOL_SIZE: '9', DEBUG: 'yes', HOSTS: 'x, y', TIMEOUT: '' });
    const path = file('a.yaml', '# mine\ntimeout: 5 min\nversion: 1.10\ndb:\n  poolSize: 8\nextra: 1\n');
    const config = await openConfig(path, { defaults, env });
    expect(config.value).toEqual({
      timeout: s(300),
      version: '1.10',
      debug: true,
      hosts: ['x', 'y'],
      db: { poolSize: 9, port: 5432 },
      extra: 1,
    });
    expect(['timeout', 'db.poolSize', 'db.port', 'hosts[1]', 'none'].map(config.originOf)).toEqual([
      { from: 'file', file: path, line: 2 },
      { from: 'variable', variable: `${env}DB_POOL_SIZE` },
      { from: 'default' },
      { from: 'variable', variable: `${env}HOSTS` },
      undefined,
    ]);
  });

  test.each([
    ['a.yaml', ''],
    ['a.yaml', '# none\n'],
    ['a.yaml', 'db:\n  # poolSize: 1\n'],
    ['a.json', ''],
    ['a.jsonc', '// none'],
    ['a.cbor', ''],
  ])('is the defaults for %s %j', async (name, text) => {
    const config = await openConfig(file(name, text), { defaults });
    expect(config.value).toEqual(plain);
    expect((await config.update((c) => void Object.assign(c.db, { poolSize: 5 }))).db).toEqual({
      poolSize: 5,
      port: 5432,
    });
  });

  test.each([
    ['debug: true\ntimeout: 30\n', /a.yaml:2:10: .*units/],
    ['debug: true\ndb: 5\n', /a.yaml:2:5: Expected a map, found 5/],
    ['debug: true\nhosts: a\n', /a.yaml:2:8: Expected a list/],
    ['debug: true\ntimeout: [1s]\n', /a.yaml:2:10: Expected a time.Duration, found a list/],
    ['debug: true\ntimeout|any: soon\n', /a.yaml:2:14: Expected a time.Duration/],
    ['db:\n  port: 70000\n', /a.yaml:2:9: .*0 to 65535/],
    ['- 1\n', /Expected a map of settings/],
  ])('is refused for %j', async (text, message) => {
    expect((await rejectionOf(openConfig(file('a.yaml', text), { defaults }))).message).toMatch(message);
  });

  test.each([
    ['DB_POOL_SIZE', 'many'],
    ['TIMEOUT', '30'],
    ['DEBUG', 'maybe'],
    ['HOSTS', '[1'],
  ])('names the variable %s=%s', async (name, text) => {
    setEnv({ [name]: text });
    expect((await rejectionOf(openConfig(file('a.yaml'), { defaults, env }))).message).toMatch(
      new RegExp(`^${env}${name}: `),
    );
  });

  test('may refuse unknown keys and variables', async () => {
    const options = { defaults: { ...defaults, labels: {} }, env, unknownKeys: 'error' } as const;
    const { message } = await rejectionOf(
      openConfig(file('a.yaml', 'labels: {a: 1}\ndb:\n  poolsize: 1\nzzz: 1\n'), options),
    );
    expect(message).toMatch(
      /:3:13: Unknown key "poolsize"; did you mean "poolSize"\?.*\n.*a.yaml:4:6: Unknown key "zzz" /s,
    );
    setEnv({ TIMEOUTS: '1s' });
    expect((await rejectionOf(openConfig(file('a.yaml'), options))).message).toContain(`did you mean ${env}TIMEOUT?`);
  });

  test("is a schema's output, whose problems all have their places", async () => {
    const schema = z.object({
      port: z.number().max(99),
      name: z.string().min(2),
      wait: z.instanceof(Duration),
      tries: z.number().default(3),
    });
    const options = { defaults: { port: 1, name: 'ab' }, shape: defineShape({ wait: 'time.Duration' }), schema, env };
    setEnv({ WAIT: '1s' });
    expect((await openConfig(file('a.yaml'), options)).value).toEqual({ port: 1, name: 'ab', wait: s(1), tries: 3 });
    setEnv({ NAME: 'x' });
    const { message } = await rejectionOf(openConfig(file('a.yaml', '\nport: 100\n'), options));
    expect(message).toMatch(new RegExp(`a.yaml:2:7: .*\\n${env}NAME: `, 's'));
  });
});

describe('an update', () => {
  test('writes only what it changed', async () => {
    setEnv({ DEBUG: 'true' });
    const path = file('a.yaml', 'timeout: 30s # slow\nratio: 1.0\n');
    const config = await openConfig(path, { defaults, env });
    await config.update((c) => ({ ...c, timeout: s(45), db: { ...c.db, poolSize: 1 } }));
    expect(readFileSync(path, 'utf8')).toBe('timeout: 45s # slow\nratio: 1.0\ndb:\n  poolSize: 1\n');
    expect(config.value).toMatchObject({ timeout: s(45), debug: true });
    await config.update((c) => void Object.assign(c, { timeout: undefined }));
    expect(readFileSync(path, 'utf8')).toBe('ratio: 1.0\ndb:\n  poolSize: 1\n');
    expect(config.value.timeout).toEqual(s(30));
    expect(defaults.db.poolSize).toBe(4);
  });

  test('keeps the spelling and the comment of a renamed key', async () => {
    const path = file('a.yaml', 'mode: 0644 # mine\nratio: 1.0\n');
    const config = await openConfig(path, { defaults });
    await config.update(({ mode, ...rest }: any) => ({ ...rest, rights: mode }));
    expect(readFileSync(path, 'utf8')).toBe('rights: 0644 # mine\nratio: 1.0\n');
  });

  test.each<[string, (value: any) => unknown, string]>([
    ['l:\n  - 3.1 # old\n  - 3.10 # new\n', ({ l }) => l.reverse(), 'l:\n  - 3.10 # new\n  - 3.1 # old\n'],
    ['a:\n  l: [1.0, 1]\n', ({ a }) => a.l.push(a.l.shift()), 'a:\n  l: [1, 1.0]\n'],
    ['l: [{v: 1.0}, {v: 1}]\n', ({ l }) => l.reverse(), 'l: [{v: 1}, {v: 1.0}]\n'],
    ['l: [{v: [1.0, 1]}, 2]\n', ({ l }) => l[0].v.reverse(), 'l: [{v: [1, 1.0]}, 2]\n'],
    ['l: [{v: [1.0, 1]}, 2]\n', ({ l }) => [l[0].v.reverse(), l.pop()], 'l: [{v: [1, 1.0]}]\n'],
    ['m: {k: [1.0, 1]}\n', ({ m }) => m.get('k').reverse(), 'm: {k: [1, 1.0]}\n'],
    ['a: 1\n', ({ twins }) => twins.reverse(), 'a: 1\n'],
    ['a: 1\n', ({ hosts }) => hosts.reverse(), 'a: 1\n'],
  ])('swaps equal items, if the file has them: %j', async (text, change, expected) => {
    setEnv({ HOSTS: 'x,x' });
    const path = file('a.yaml', text);
    const config = await openConfig(path, { defaults: { twins: [1, 1], m: new Map(), hosts: ['a'] }, env });
    await config.update((value) => void change(value));
    expect(readFileSync(path, 'utf8')).toBe(expected);
  });

  test('makes the file and its folder only when there is something to write', async () => {
    const path = join(file('folder'), 'app', 'a.json');
    const config = await openConfig(path, { defaults, mode: 0o600 });
    await config.update(() => {});
    await rejectionOf(config.update((c) => ({ ...c, timeout: 'soon' })));
    expect(existsSync(dirname(path))).toBe(false);
    const change = vi.fn((c) => void c.hosts.push('b'));
    await config.update(change);
    expect(change).toHaveBeenCalledOnce();
    expect(JSON.parse(readFileSync(path, 'utf8'))).toEqual({ hosts: ['a', 'b'] });
    expect([path, dirname(path)].map((each) => statSync(each).mode & 0o777)).toEqual([0o600, 0o700]);
  });

  test("starts from the file as it is, and loses nobody's change", async () => {
    const path = file('a.yaml');
    const configs = await Promise.all([1, 2, 3].map(() => openConfig(path, { defaults })));
    await Promise.all(configs.map((config) => config.update((c) => void c.db.poolSize++)));
    expect(readFileSync(path, 'utf8')).toBe('db:\n  poolSize: 7\n');
  });
});

describe('watch', () => {
  async function watching(path: string) {
    const config = await openConfig(path, { defaults: { n: 0 } });
    const [seen, errors] = [[], []] as [number[], string[]];
    const stop = config.watch(
      ({ n }) => seen.push(n),
      ({ message }) => errors.push(message),
    );
    const until = (n: number) => vi.waitFor(() => expect(seen.at(-1)).toBe(n), { timeout: 10_000, interval: 10 });
    return { config, seen, errors, stop, until };
  }

  test('survives renames, deletion and bad edits', async () => {
    const path = file('a.yaml', 'n: 1\n');
    const { config, seen, errors, stop, until } = await watching(path);
    writeFileSync(`${path}~`, 'n: 2\n');
    renameSync(`${path}~`, path);
    await until(2);
    writeFileSync(path, 'n: many\n');
    await vi.waitFor(() => expect(errors).toEqual([expect.stringContaining(':1:4')]), { timeout: 10_000 });
    expect(config.value.n).toBe(2);
    rmSync(dirname(path), { recursive: true });
    await until(0);
    mkdirSync(dirname(path));
    writeFileSync(path, 'n: 3\n');
    await until(3);
    await config.update(() => ({ n: 4 }));
    stop();
    await config.update(() => ({ n: 5 }));
    expect(seen).toEqual([2, 0, 3, 4]);
  });

  test("follows a ConfigMap's swap of links", async () => {
    const folder = dirname(file('a.yaml'));
    const publish = (n: number) => {
      mkdirSync(join(folder, `..${n}`));
      writeFileSync(join(folder, `..${n}`, 'a.yaml'), `n: ${n}\n`);
      symlinkSync(`..${n}`, join(folder, '..data_tmp'));
      renameSync(join(folder, '..data_tmp'), join(folder, '..data'));
      rmSync(join(folder, `..${n - 1}`), { recursive: true, force: true });
    };
    publish(1);
    symlinkSync('..data/a.yaml', join(folder, 'a.yaml'));
    const { errors, stop, until } = await watching(join(folder, 'a.yaml'));
    for (const n of [2, 3]) {
      publish(n);
      await until(n);
    }
    stop();
    expect(errors).toEqual([]);
  });

  test('a file that is emptied between the look and the read does not give the defaults', async () => {
    const path = file('a.yaml', 'n: 1\n');
    const { seen, stop, until } = await watching(path);
    const { openSync } = fs;
    let reads = 0;
    // The first read finds the file emptied, as by a shell's `>`, and the contents come soon after.
    const spy = vi.spyOn(fs, 'openSync').mockImplementation((name, flags, mode) => {
      if (name === path && !reads++) {
        fs.truncateSync(path);
        setTimeout(() => writeFileSync(path, 'n: 2\n'), 100);
      }
      return openSync(name, flags, mode);
    });
    syncBuiltinESMExports();
    try {
      await until(2);
    } finally {
      stop();
      spy.mockRestore();
      syncBuiltinESMExports();
    }
    expect(seen).toEqual([2]);
  });

  test('the rejection of an async listener goes to onError', async () => {
    const config = await openConfig(file('a.yaml', 'n: 1\n'), { defaults: { n: 0 } });
    const [failure, errors] = [new Error('no'), [] as Error[]];
    const stop = config.watch(
      () => Promise.reject(failure),
      (error) => errors.push(error),
    );
    expect(await config.update(() => ({ n: 2 }))).toEqual({ n: 2 });
    await vi.waitFor(() => expect(errors).toEqual([failure]));
    stop();
  });

  test('does not keep the process alive', () => {
    const script =
      "require('./dist/node.cjs').openConfig(process.argv[1], { defaults: {} }).then((config) => config.watch(() => {}))";
    expect(spawnSync(process.execPath, ['-e', script, file('a.yaml', '')], { timeout: 30_000 }).status).toBe(0);
  });
});

test('the example app keeps its settings', () => {
  const path = file('timer.yaml');
  const run = (...args: string[]) =>
    spawnSync(process.execPath, ['examples/timer.mjs', path, ...args], {
      encoding: 'utf8',
      env: { ...process.env, TIMER_ALARM_VOLUME: '2' },
    });
  expect(run().stdout).toMatch(/work +25m0s +the default\n.*volume +2 +TIMER_ALARM_VOLUME/s);
  expect(run('work', '50 min').stdout).toMatch(/work +50m0s +line 1\n/);
  expect(readFileSync(path, 'utf8')).toBe('work: 50m0s\n');
  writeFileSync(path, 'wrok: 1h\n');
  expect(run()).toMatchObject({ status: 1, stderr: expect.stringContaining('did you mean "work"?') });
});

describe('an update under a schema or a variable', () => {
  const user = z.object({ name: z.string().toLowerCase(), level: z.number().default(1) });
  const USERS = 'users:\n  - name: A\n    note: x # kept\n  - name: B\n    note: z\n';

  test.each<[(users: any[]) => unknown, string]>([
    [(users) => users.push({ name: 'c' }), `${USERS}  - name: c\n`],
    [(users) => Object.assign(users[1], { level: 2 }), `${USERS}    level: 2\n`],
    [(users) => users.shift(), 'users:\n  - name: B\n    note: z\n'],
    [(users) => users.reverse(), 'users:\n  - name: B\n    note: z\n  - name: A\n    note: x # kept\n'],
  ])('of a list keeps what the schema drops, fills in or respells (%#)', async (change, expected) => {
    const path = file('a.yaml', USERS);
    const config = await openConfig(path, { schema: z.object({ users: z.array(user) }) });
    await config.update(({ users }) => void change(users));
    expect(readFileSync(path, 'utf8')).toBe(expected);
  });

  test.each<[string, object, Record<string, string>, (value: any) => unknown, RegExp]>([
    [
      'a transformed value',
      { schema: z.object({ n: z.number().transform((n) => n * 1000) }) },
      {},
      () => ({ n: 3000 }),
      /transforms it/,
    ],
    [
      'a list from a variable',
      { defaults: { hosts: ['a'] } },
      { HOSTS: 'secret' },
      ({ hosts }) => void hosts.push('b'),
      /TMC_TEST_HOSTS/,
    ],
    [
      'a bad value under a variable',
      { defaults: { n: 1 }, schema: z.object({ n: z.number().max(9) }) },
      { N: '5' },
      () => ({ n: 10 }),
      /Too big/,
    ],
    ['a slip', { defaults: { n: 1 } }, {}, (value) => value.n++, /braces/],
  ])('refuses %s, and names the file', async (_, options, variables, change, reason) => {
    const path = file('a.yaml', 'n: 2\n');
    setEnv(variables);
    const config = await openConfig(path, { defaults: {}, env, ...options });
    expect(await rejectionOf(config.update(change))).toMatchObject({
      file: path,
      message: expect.stringMatching(reason),
    });
    expect(readFileSync(path, 'utf8')).toBe('n: 2\n');
  });

  test('needs no variable to be in the file, though the schema requires its setting', async () => {
    setEnv({ TOKEN: 'secret' });
    const schema = z.object({ token: z.string().min(1), name: z.string().trim() });
    const config = await openConfig(file('a.yaml'), { defaults: { token: '', name: 'a' }, schema, env });
    expect(await config.update((value) => ({ ...value, name: ' b ' }))).toEqual({ token: 'secret', name: 'b' });
  });
});
