import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';
import { readPage } from './page.ts';
import { toJavaScript } from './run.ts';

/** The code of the block on a page that holds some words. */
export const codeOf = (page: string, words: string): string =>
  readPage(page).blocks.find(({ code }) => code.includes(words))!.code;

/** The exports of a sample. It runs on the source, as the tests do. */
export async function importSample(sample: string): Promise<any> {
  const code = toJavaScript(sample);
  const folder = mkdtempSync(join(tmpdir(), 'tmc-sample-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  symlinkSync(resolve('peers/node_modules'), join(folder, 'node_modules'), 'junction');
  const file = join(folder, 'sample.mjs');
  const toSource = (_: string, entry: string) => JSON.stringify(resolve(`src/entries/${entry || 'index'}.ts`));
  writeFileSync(file, code.replace(/"typed-map-codec\/?(\w*)"/g, toSource));
  return import(file);
}
