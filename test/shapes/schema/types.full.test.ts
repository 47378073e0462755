import { readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parsePage } from '../../docs/page.ts';
import { createProject } from '../../docs/project.ts';
import { typeErrors } from '../../docs/type-check.ts';

test('a schema’s type reaches everything that takes its shape', () => {
  const project = createProject();
  try {
    const code = readFileSync(new URL('types.fixture.ts', import.meta.url), 'utf8');
    const page = parsePage('docs/types.md', `\`\`\`ts\n${code}\`\`\`\n`);
    expect(page.blocks).toHaveLength(1);
    expect(typeErrors(project, [page]).get(page)).toEqual([]);
  } finally {
    rmSync(project, { recursive: true });
  }
}, 180_000);
