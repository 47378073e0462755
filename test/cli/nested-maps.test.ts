import { expect, test } from 'vitest';
import { tmc } from './support.ts';

const FILE = `labels|js.Map:
  env: prod
timeouts|time.Duration:
  web:
    read: 5s
  db:
    retries:
      - 1s
ports|uint16:
  web:
    http: "80"
`;

const run = async (command: string, ...args: string[]) => {
  const { stdout, stderr } = await tmc([command, '-', ...args, '--from', 'yaml'], { stdin: FILE });
  return stdout + stderr;
};

test('convert keeps the form of each Map', async () => {
  expect(await run('convert', '--to', 'yaml')).toBe(FILE);
  expect(JSON.parse(await run('convert', '--to', 'json'))).toEqual({
    'labels|js.Map': { env: 'prod' },
    'timeouts|time.Duration': { web: { read: '5s' }, db: { retries: ['1s'] } },
    'ports|uint16': { web: { http: '80' } },
  });
});

test('get finds a leaf', async () => {
  expect([await run('get', 'timeouts.db.retries[0]'), await run('get', 'ports.web.http')]).toEqual(['1s\n', '80\n']);
});

test.each([
  ['labels.env', 'dev', 'prod', 'dev'],
  ['labels', '{"a": 1}', 'env: prod', 'a: 1'],
  ['timeouts.web.read', '1m', '5s', '1m0s'],
  ['timeouts.web.write', '9s', '5s\n', '5s\n    write: 9s\n'],
  ['timeouts.web', '{"idle": "2s"}', 'read: 5s', 'idle: 2s'],
  ['timeouts.db.retries[1]', '2s', '- 1s\n', '- 1s\n      - 2s\n'],
  ['timeouts.cache.read', '3s', '- 1s\n', '- 1s\n  cache:\n    read: 3s\n'],
  ['ports.db.pg', '5432', '"80"\n', '"80"\n  db:\n    pg: "5432"\n'],
])('set %s %s keeps the form and the type', async (path, value, from, to) => {
  expect(await run('set', path, value)).toBe(FILE.replace(from, to));
});

test('set refuses a leaf of another type, and del leaves the tag', async () => {
  expect(await run('set', 'timeouts.cache.read', 'soon')).toMatch(/"soon" as time.Duration/);
  expect(await run('del', 'timeouts.web.read')).toBe(FILE.replace('\n    read: 5s', ' {}'));
});
