import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { z as zod3 } from 'zod/v3';
import { loadConfigSync, openConfig } from '../../../src/entries/node.ts';
import { env, setEnv, warnings, workspace } from './support.ts';

workspace();

describe('a variable that is meant for something else', () => {
  test('adds no key to an empty map of defaults', () => {
    setEnv({ PLUGINS_DIR: '/opt/plugins' });
    expect(loadConfigSync([], { defaults: { plugins: {} }, env })).toEqual({ plugins: {} });
  });

  test('adds no key to a loose object, or beside the settings at the top', () => {
    setEnv({ ENV: 'production', DB_NAME: '/app/db' });
    const loose = z.looseObject({ db: z.looseObject({ pool: z.number().default(4) }) });
    expect(loadConfigSync([], { schema: loose, env })).toEqual({ db: { pool: 4 } });
    expect(loadConfigSync([], { schema: z.record(z.string(), z.any()), defaults: { a: 1 }, env })).toEqual({ a: 1 });
  });

  test('adds a key to a record only if there is a prefix', () => {
    const schema = z.object({ tool: z.record(z.string(), z.string()).default({}) });
    vi.stubEnv('TOOL_TOKEN', 'theirs');
    setEnv({ TOOL_TEAM: 'ours' });
    expect(loadConfigSync([], { schema, env: '' })).toEqual({ tool: {} });
    expect(loadConfigSync([], { schema, env })).toEqual({ tool: { team: 'ours' } });
  });

  test('is not taken for a misspelt item of a list, or for the file of a secret', () => {
    const seen = warnings();
    const options = { defaults: { hosts: ['a'] }, env, unknownKeys: 'error' } as const;
    setEnv({ HOSTS_FILE: '/etc/hosts' });
    expect([loadConfigSync([], options), seen]).toEqual([{ hosts: ['a'] }, []]);
    setEnv({ HOST_0: 'b' });
    expect(() => loadConfigSync([], options)).toThrow(/did you mean TMC_TEST_HOSTS/);
  });
});

test('explain does not call a default unset that a transform has moved', async () => {
  const schema = z.object({ port: z.number().default(80) }).transform(({ port }) => ({ listen: port }));
  expect((await openConfig([], { schema })).explain()).toBe('Settings:\n  listen  80  schema');
});

test('unknownKeys says so if the schema does not show its keys', () => {
  const seen = warnings();
  loadConfigSync([], { schema: zod3.object({ port: zod3.number().default(80) }), unknownKeys: 'error' });
  expect(seen).toEqual([expect.stringContaining('unknownKeys refuses no key')]);
});
