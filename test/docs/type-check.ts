import { existsSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import type { Block, Page } from './page.ts';
import { writeInto } from './project.ts';
import { signatureCheck } from './signatures.ts';

const OPTIONS = {
  strict: true,
  target: 'es2022',
  lib: ['es2023', 'dom', 'dom.iterable', 'dom.asynciterable'],
  module: 'nodenext',
  types: ['node'],
  allowImportingTsExtensions: true,
  experimentalDecorators: true,
  skipLibCheck: true,
  noEmit: true,
};

/** Writes a page's TypeScript to files. Where a step saves a file again, all of them start over in a new folder. */
function writeSources(project: string, { blocks }: Page): Map<string, Block> {
  const written = new Map<string, Block>();
  const saved = new Map<string, Block>();
  const flush = () => {
    const folder = mkdtempSync(join(project, 'types-'));
    for (const [name, block] of saved) {
      written.set(writeInto(folder, name, block.kind === 'signatures' ? signatureCheck(block) : block.code), block);
    }
  };
  for (const block of blocks.filter(({ language }) => language === 'ts')) {
    const name = block.kind === 'file' ? block.name! : `line-${block.line}.ts`;
    if (saved.has(name)) flush();
    saved.set(name, block);
  }
  flush();
  return written;
}

/** Compiles the TypeScript of all pages at once, against the declarations in dist/, and gives each page's errors. */
export function typeErrors(project: string, pages: readonly Page[]): Map<Page, string[]> {
  if (!existsSync('dist/index.d.ts')) throw new Error('dist/ has no declarations: run `npm run build`');
  const sources = new Map(pages.map((page) => [page, [...writeSources(project, page)]]));
  const { options } = ts.convertCompilerOptionsFromJson(OPTIONS, project);
  const files = [...sources.values()].flat().map(([file]) => file);
  const program = ts.createProgram(files, { ...options, typeRoots: [join(project, 'node_modules/@types')] });
  const errorsIn = ([file, block]: [string, Block]) => {
    const source = program.getSourceFile(file)!;
    return [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)].map((error) => {
      const { line } = source.getLineAndCharacterOfPosition(error.start!);
      const where = `Line ${block.line + (line < block.code.split('\n').length ? line + 1 : 0)}`;
      return `${where}: ${source.text.split('\n')[line]!.trim()}\n${ts.flattenDiagnosticMessageText(error.messageText, '\n')}`;
    });
  };
  return new Map([...sources].map(([page, written]) => [page, [...new Set(written.flatMap(errorsIn))]]));
}
