import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Duration, shapeFrom, shapeOf, toJsonSchema } from '../../../src/entries/index.ts';
import { configExample, configJsonSchema } from '../../../src/entries/node.ts';

// This is the language service that editors run, without its server. Only the server asks a schema store.
const require = createRequire(import.meta.url);
const { getLanguageService } = require('yaml-language-server');
const { TextDocument } = require('vscode-languageserver-textdocument');

const SCHEMA_URI = 'file:///shop/settings.schema.json';
const HEAD = '# yaml-language-server: $schema=settings.schema.json\n';

function editorFor(schema: object) {
  const service = getLanguageService({
    schemaRequestService: async (uri: string) => {
      if (uri !== SCHEMA_URI) throw new Error(`Nothing is fetched: ${uri}`);
      return JSON.stringify(schema);
    },
    workspaceContext: { resolveRelativePath: (path: string, base: string) => new URL(path, base).href },
  });
  service.configure({ validate: true, completion: true, hover: true, schemas: [] });
  let version = 0;
  const open = (text: string) => TextDocument.create('file:///shop/settings.yaml', 'yaml', ++version, HEAD + text);
  return {
    /** The lines that it marks, from 1. */
    async marks(text: string): Promise<number[]> {
      const found = await service.doValidation(open(text), false);
      return [...new Set<number>(found.map(({ range }: any) => range.start.line))].sort();
    },
    /** What it offers at the end of a text. */
    async offers(text: string): Promise<string[]> {
      const document = open(text);
      const { items } = await service.doComplete(document, document.positionAt(Infinity), false);
      return items.map(({ label }: any) => label);
    },
    hover: async (text: string) => (await service.doHover(open(text), { line: 1, character: 1 }))?.contents.value,
  };
}

const defaults = { timeout: Duration.seconds(30), level: 'info', db: { host: 'a', poolSize: 4 } };
const schema = z.object({
  timeout: z.instanceof(Duration).default(defaults.timeout).describe('How long the bank may take'),
  level: z.enum(['info', 'debug']).default('info'),
  db: z.object({ host: z.string(), poolSize: z.int().min(1).default(4) }),
});

describe.each([
  ['defaults', { defaults, unknownKeys: 'error' }],
  ['a schema', { schema, unknownKeys: 'error' }],
] as const)('an editor that has the JSON Schema of %s', (_, options) => {
  const editor = editorFor(configJsonSchema(options));

  test('completes keys and defaults', async () => {
    expect(await editor.offers('level: info\n')).toEqual(expect.arrayContaining(['timeout', 'db']));
    expect(await editor.offers('db:\n  ')).toEqual(expect.arrayContaining(['host', 'poolSize']));
    expect(await editor.offers('timeout: ')).toContain('30s');
  });

  test.each(['', 'timeout: 2 min\n', 'timeout:\ndb:\n  # host: b\n', configExample(options)])(
    'accepts %j',
    async (text) => {
      expect(await editor.marks(text)).toEqual([]);
    },
  );

  test('marks a wrong type and a misspelt key', async () => {
    expect(await editor.marks('timeout: 45\nlevel: info\ndb:\n  poolSize: many\n  hots: a\n')).toEqual([1, 4, 5]);
  });
});

test("an editor shows a schema's descriptions, choices and bounds", async () => {
  const editor = editorFor(configJsonSchema({ schema }));
  expect(await editor.hover('timeout: 1s\n')).toContain('How long the bank may take');
  expect(await editor.offers('level: ')).toEqual(expect.arrayContaining(['info', 'debug']));
  expect(await editor.marks('level: loud\ndb:\n  poolSize: 0\n')).toEqual([1, 3]);
});

test.each([shapeOf(defaults), shapeFrom(schema)])("an editor also takes a shape's JSON Schema (%#)", async (shape) => {
  const editor = editorFor(toJsonSchema(shape, { partial: true }));
  expect(await editor.offers('db:\n  ')).toContain('poolSize');
  expect(await editor.marks('timeout: 1s\ndb:\n  poolSize: many\n')).toEqual([3]);
});
