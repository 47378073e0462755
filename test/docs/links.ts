import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Page, readPage } from './page.ts';

/** The anchors that GitHub gives to a page's headings. */
function anchorsOf({ prose }: Page): Set<string> {
  const anchors = new Set<string>();
  for (const [, heading] of prose.matchAll(/^#+ (.*)$/gm)) {
    const words = heading!.replace(/\]\([^)]*\)/g, '').toLowerCase();
    const slug = words.replace(/[^\p{L}\p{N}_ -]/gu, '').replaceAll(' ', '-');
    let anchor = slug;
    for (let repeat = 1; anchors.has(anchor); repeat++) anchor = `${slug}-${repeat}`;
    anchors.add(anchor);
  }
  return anchors;
}

/** The links within the project that lead to no file, or to no heading in it. */
export function brokenLinks(page: Page): string[] {
  const links = [...page.prose.replace(/`[^`\n]*`/g, '').matchAll(/\]\((?!https?:)([^)\s]+)/g)].map((link) => link[1]!);
  return links.filter((link) => {
    const [file, anchor] = link.split('#');
    const target = join(dirname(page.path), file!);
    if (!existsSync(target)) return true;
    return anchor !== undefined && !anchorsOf(file ? readPage(target) : page).has(anchor);
  });
}
