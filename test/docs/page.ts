import { readdirSync, readFileSync } from 'node:fs';

/** A fenced block that the tests use. CONTRIBUTING.md says how a page marks each kind. */
export interface Block {
  /** A program of its own; a file, command or server among the page's steps; or signatures. */
  readonly kind: 'sample' | 'file' | 'command' | 'server' | 'signatures';
  readonly language: string;
  readonly code: string;
  /** The line of the opening fence. */
  readonly line: number;
  /** The name of a file, or the entry point of signatures. */
  readonly name?: string | undefined;
  readonly output?: string | undefined;
}

export interface Page {
  readonly path: string;
  /** The text outside the fences. */
  readonly prose: string;
  readonly blocks: readonly Block[];
}

const FENCED = /^```(\w*)(.*)\n([\s\S]*?)^```$(?:\n\n?```text\n([\s\S]*?)^```$)?/gm;

function classify(
  language: string,
  mark: string,
  code: string,
  lead: string,
): Pick<Block, 'kind' | 'name'> | undefined {
  const file = /\b[Ss]ave\s[^.:]*?\bas\s`([^`]+)`[^`]*:$/.exec(lead)?.[1];
  if (file) return { kind: 'file', name: file };
  const entry = /^\/\/ From (typed-map-codec\S*)\n/.exec(code)?.[1];
  if (language === 'ts' && entry) return { kind: 'signatures', name: entry };
  if (language === 'ts' || language === 'js') return { kind: 'sample' };
  if (language !== 'sh' || mark === 'setup') return undefined;
  return { kind: mark === 'server' ? 'server' : 'command' };
}

export function parsePage(path: string, text: string): Page {
  const blocks = [...text.matchAll(FENCED)].flatMap(({ 1: language, 2: mark, 3: code, 4: output, index }) => {
    const before = text.slice(0, index);
    const role = classify(language!, mark!.trim(), code!, before.trimEnd().split('\n\n').at(-1)!);
    return role ? { ...role, language: language!, code: code!, output, line: before.split('\n').length } : [];
  });
  return { path, prose: text.replace(FENCED, ''), blocks };
}

const LARGE_PEERS = Object.keys(JSON.parse(readFileSync('peers/package.json', 'utf8')).devDependencies);

/** Whether a page's code imports a library that `npm test` does not install. */
export function needsLargePeers({ blocks }: Page): boolean {
  const imported = blocks.flatMap(({ code }) => [...code.matchAll(/(?:from|import) '((?:@[\w-]+\/)?[\w.-]+)/g)]);
  return imported.some(([, name]) => LARGE_PEERS.includes(name!));
}

export const readPage = (path: string): Page => parsePage(path, readFileSync(path, 'utf8'));

/** The Markdown files at the top of the project, and all of those under docs/. */
export function allPages(): Page[] {
  const docs = readdirSync('docs', { recursive: true, encoding: 'utf8' }).map((name) => `docs/${name}`);
  return [...readdirSync('.'), ...docs].filter((name) => name.endsWith('.md')).map(readPage);
}
