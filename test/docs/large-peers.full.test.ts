// The code of the pages whose libraries `npm test` does not install.
import { rmSync } from 'node:fs';
import { afterAll, describe } from 'vitest';
import { testCode } from './code.ts';
import { allPages, needsLargePeers, type Page } from './page.ts';
import { createProject } from './project.ts';
import { typeErrors } from './type-check.ts';

const project = createProject();
afterAll(() => rmSync(project, { recursive: true }));

// Next.js resolves imports in its own way. Its build in apps/nextjs.full.test.ts checks that page's types.
const pages = allPages().filter((page) => needsLargePeers(page) && !page.path.endsWith('/nextjs.md'));

let errors: Map<Page, string[]> | undefined;
function typeErrorsOf(page: Page): string {
  errors ??= typeErrors(project, pages);
  return errors.get(page)!.join('\n\n');
}

for (const page of pages) describe(page.path, () => testCode(project, page, typeErrorsOf));
