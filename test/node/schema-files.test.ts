import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { loadSchemas, loadSchemasSync } from '../../src/entries/node.ts';
import { errorOf, rejectionOf } from '../support/assert.ts';
import { scratch } from './support.ts';

const file = scratch();

function folderOf(files: Record<string, string | Uint8Array>): string {
  const root = file('schemas');
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}

test('a folder is read with those below it, and each file once', async () => {
  const root = folderOf({
    'a.avsc': '{"type":"record","name":"A","fields":[{"name":"b","type":"B"}]}',
    'deep/b.AVDL': Buffer.from('\ufeffimport protocol "c.avpr"; record B { C c; }', 'utf16le'),
    'c.avpr': '{"protocol":"P","types":[{"type":"fixed","name":"C","size":1}]}',
    'README.md': 'no schema',
    '._a.avsc': '\0',
    'node_modules/x.avsc': '{',
  });
  symlinkSync(root, join(root, 'deep/again'));
  symlinkSync(join(root, 'a.avsc'), join(root, 'link.avsc'));
  for (const set of [await loadSchemas(pathToFileURL(root)), loadSchemasSync([join(root, 'a.avsc'), root])]) {
    expect([...set.names].sort()).toEqual(['A', 'B', 'C']);
    expect(set.schema()).toMatchObject({ name: 'A', fields: [{ type: { fields: [{ type: { size: 1 } }] } }] });
  }
});

test('an error names the imported file and shows its line', async () => {
  const root = folderOf({ 'a.avdl': 'import idl "b.avdl";', 'b.avdl': 'record B {\n  strng a;\n}' });
  expect((await rejectionOf(loadSchemas(join(root, 'a.avdl')))).message).toBe(
    `${join(root, 'b.avdl')}:2:3: The type "strng" is not defined\n  2 |   strng a;\n    |   ^`,
  );
});

test('what is missing, too large or in a code page is refused', () => {
  const root = folderOf({
    'one/a.avdl': 'record A {}',
    'one/b.avdl': 'record B {}',
    'none/a.txt': '',
    'folder.avdl': 'import idl "one";',
    'old.avdl': Buffer.from('/** größe */ record A {}', 'latin1'),
  });
  const codeOf = (name: string, options = {}) => errorOf(() => loadSchemasSync(join(root, name), options)).code;
  expect(['gone', 'none', 'folder.avdl'].map((name) => codeOf(name))).toEqual(Array(3).fill('not-found'));
  expect([codeOf('one', { limits: { maxBytes: 15 } }), codeOf('old.avdl')]).toEqual(['limit', 'encoding']);
  expect(loadSchemasSync(join(root, 'old.avdl'), { encoding: 'windows-1252' }).schema()).toMatchObject({
    doc: 'größe',
  });
});
