import { expect, test } from 'vitest';
import { query, typed } from '../../src/entries/index.ts';

const value = {
  containers: [
    { name: 'web', image: 'nginx', ports: [80, 443], meta: { tier: 'front end' } },
    { name: 'db', image: 'postgres', ports: [typed('uint16', 5432)] },
  ],
  'editor.fontSize': 12,
  editor: { theme: 'dark' },
  labels: { 'app.kubernetes.io/name': 'shop', '*': 'star' },
  both: { 'a.b': 'flat', a: { b: 'nested' } },
  twice: { 'a.b': { c: 1 }, 'a.b.c': 2 },
  codes: new Map([[404, 'gone']]),
  tags: new Set(['x', 'y']),
};

test.each([
  ['containers[0].name', ['web']],
  ['.containers.1.name', ['db']],
  ['containers[-1].name', ['db']],
  ['containers[].name', ['web', 'db']],
  ['.containers.[].ports[*]', [80, 443, typed('uint16', 5432)]],
  ['containers[name=web].image', ['nginx']],
  ['containers[name=="db"].image', ['postgres']],
  ["containers[meta.tier='front end'].name", ['web']],
  ['containers[ports.*=5432].name', ['db']],
  ['containers[name=none].image', []],
  ['containers[+]', []],
  ['editor.fontSize', [12]],
  ['editor.theme', ['dark']],
  ['["editor"].fontSize', []],
  ['labels.app.kubernetes.io/name', ['shop']],
  ['labels["*"]', ['star']],
  ['both.a.b', ['nested']],
  ['both["a.b"]', ['flat']],
  ['codes.404', ['gone']],
  ['codes[404]', ['gone']],
  ['tags[1]', ['y']],
  ['constructor', []],
  ['editor.theme.length', []],
  ['.', [value]],
])('%s', (path, found) => {
  expect(query(value, path)).toEqual(found);
});

test.each(['a..b', 'a[', 'a[b]', 'a["\\q"]', 'twice.a.b.c', 7])('%s is refused', (path) => {
  expect(() => query(value, path as string)).toThrow(expect.objectContaining({ code: 'invalid-option' }));
});
