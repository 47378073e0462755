import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Duration } from '../../../src/entries/index.ts';
import { loadConfigSync, openConfig } from '../../../src/entries/node.ts';
import { rejectionOf } from '../../support/assert.ts';
import { env, setEnv, textOf, workspace } from './support.ts';

const { file, files } = workspace();
const s = Duration.seconds;

describe('set', () => {
  const defaults = { telemetry: false, port: 1, wait: s(1), ups: [{ name: 'a', n: 1 }], db: { host: 'a', pool: 1 } };

  test.each<[string, unknown, string]>([
    ['telemetry', false, 'telemetry: false\n'],
    ['port', 9, 'port: 9\n'],
    ['port', '9', 'port: 9\n'],
    ['wait', s(1), 'wait: 1s\n'],
    ['wait', '2 min', 'wait: 2m0s\n'],
    ['db.pool', 1, 'db:\n  pool: 1\n'],
    ['db', { pool: 2 }, 'db:\n  pool: 2\n'],
    ['ups[name=a].n', 2, 'ups:\n  - name: a\n    "n": 2\n'],
    ['ups[1].name', 'b', 'ups:\n  - name: a\n    "n": 1\n  - name: b\n'],
  ])('writes %s as %o, whatever the other layers give', async (path, value, expected) => {
    setEnv({ PORT: '9', UPS_0_N: '5' });
    const local = file('a.yaml', '# mine\n');
    const config = await openConfig(local, { defaults, env });
    expect(await config.set(path, value)).toBe(config.value);
    expect(textOf(local)).toBe(`# mine\n${expected}`);
  });

  test.each<[string, unknown, RegExp]>([
    ['port', 'many', /Expected a number/],
    ['port', true, /Expected a number/],
    ['prot', 1, /did you mean "port"/],
    ['ups[5].n', 1, /no item 1/],
    ['ups[*].n', 1, /one setting/],
    ['', 1, /one setting/],
  ])('refuses %s as %j', async (path, value, message) => {
    const local = file('a.yaml');
    const config = await openConfig(local, { defaults, unknownKeys: 'error' });
    expect((await rejectionOf(config.set(path, value))).message).toMatch(message);
    expect(existsSync(local)).toBe(false);
  });

  test("takes a schema's input, and refuses what that would drop or rescale", async () => {
    const path = file('a.yaml', 'at: http://a/\nms: 1\n');
    const schema = z.object({
      at: z.string().transform((text) => new URL(text)),
      ms: z.number().transform((n) => n * 1000),
      wait: z.instanceof(Duration).optional(),
    });
    const config = await openConfig(path, { schema });
    expect((await config.set('at', 'http://b/')).at).toEqual(new URL('http://b/'));
    await config.set('wait', s(2));
    await expect(config.set('ms', 2000)).rejects.toThrow(/transforms it/);
    await expect(config.set('other', 1)).rejects.toThrow(/Unknown key/);
    expect(textOf(path)).toBe('at: http://b/\nms: 1\nwait: 2s\n');
  });
});

describe('migrate', () => {
  const defaults = { timeout: s(1), port: 1, app: { release: '' } };
  const migrate = ({ seconds, release, ...rest }: any) => ({
    ...rest,
    ...(seconds && { timeout: s(seconds) }),
    ...(release && { app: { release } }),
  });
  const OLD = '# mine\nport: 2 # kept\nseconds: 30\nrelease: 1.10\n';
  const options = { defaults, migrate, unknownKeys: 'error' } as const;

  test('sees each file without types, and moved values keep their spellings and lines', async () => {
    const paths = files({ 'a.yaml': OLD, 'b.json': '{"seconds": 5}', 'c.yaml': undefined });
    const config = await openConfig(paths, options);
    expect(config.value).toEqual({ timeout: s(5), port: 2, app: { release: '1.10' } });
    expect(loadConfigSync(paths, options)).toEqual(config.value);
    expect(config.originOf('app.release')).toEqual({ from: 'file', file: paths[0], line: 4 });
    expect(textOf(paths[0])).toBe(OLD);
  });

  test('is written with the first change', async () => {
    const path = file('a.yaml', OLD);
    const config = await openConfig(path, options);
    await config.update(() => {});
    expect(textOf(path)).toBe(OLD);
    await config.update((value) => void value.port++);
    expect(textOf(path)).toBe('# mine\nport: 3 # kept\ntimeout: 30s\napp:\n  release: 1.10\n');
  });

  test('may change its argument, and stamp a version that a new file then gets', async () => {
    const versioned = (old: any) => {
      if (!old.version) Object.assign(old, { version: 2, timeout: old.timeout && `${old.timeout}s` });
    };
    const [old, fresh] = files({ 'a.yaml': 'timeout: 30\n', 'b.yaml': undefined });
    for (const path of [old, fresh] as string[]) {
      const config = await openConfig(path, { defaults: { version: 2, timeout: s(1) }, migrate: versioned });
      expect((await config.set('timeout', config.value.timeout.add(s(1)))).timeout).toEqual(s(path === old ? 31 : 2));
    }
    expect([old, fresh].map(textOf)).toEqual(['timeout: 31s\nversion: 2\n', 'version: 2\ntimeout: 2s\n']);
  });

  test('that would change the file at each reading stops an update', async () => {
    const path = file('a.yaml', 'port: 1\n');
    const config = await openConfig(path, { defaults, migrate: (old) => ({ port: Number(old.port) * 2 }) });
    await expect(config.set('port', 5)).rejects.toThrow(/would change the updated file again/);
    expect(textOf(path)).toBe('port: 1\n');
  });

  test.each<[() => unknown, RegExp]>([
    [() => JSON.parse('{'), /a.yaml.*: The option migrate threw/],
    [async () => ({}), /must be synchronous/],
    [() => 5, /must give a map/],
  ])('is refused if it is %s', async (broken, message) => {
    await expect(openConfig(file('a.yaml', OLD), { defaults, migrate: broken })).rejects.toThrow(message);
  });
});
