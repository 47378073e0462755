import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { readPage } from '../docs/page.ts';
import { writeInto } from '../docs/project.ts';
import { PORT } from '../docs/run.ts';

/** Saves the files of a page in docs/recipes into a new folder of a project, and gives that folder. */
export function saveRecipe(project: string, recipe: string, port = '4567'): string {
  const folder = mkdtempSync(join(project, `${recipe}-`));
  for (const { kind, name, code } of readPage(`docs/recipes/${recipe}.md`).blocks) {
    if (kind === 'file') writeInto(folder, name!, code.replace(PORT, port));
  }
  return folder;
}

/** Bundles a module for a browser. Its exports become the page's global `app`. */
export async function bundle(folder: string, contents: string): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: folder, loader: 'ts' },
    define: { 'process.env.NODE_ENV': '"production"' },
    bundle: true,
    globalName: 'app',
    write: false,
  });
  return `${outputFiles[0]!.text}\nglobalThis.app = app;`;
}
