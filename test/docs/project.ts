import { mkdirSync, mkdtempSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

export function writeInto(folder: string, name: string, text: string, mode?: number): string {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode });
  return path;
}

function packagesIn(folder: string): [name: string, path: string][] {
  return readdirSync(folder)
    .flatMap((name) => (name.startsWith('@') ? readdirSync(join(folder, name)).map((own) => `${name}/${own}`) : name))
    .map((name) => [name, resolve(folder, name)]);
}

/** Makes a folder like a user's project, in which the built package, its command and the peers are installed. */
export function createProject(): string {
  const project = mkdtempSync(join(tmpdir(), 'tmc-docs-'));
  const packages = new Map([...packagesIn('node_modules'), ...packagesIn('peers/node_modules')]);
  // Ours are the types of the oldest Node that the package supports.
  packages.set('@types/node', resolve('node_modules/@types/node')).set('typed-map-codec', resolve('.'));
  for (const [name, path] of packages) {
    const link = join(project, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(path, link);
  }
  writeInto(project, 'package.json', '{ "type": "module" }');
  writeInto(project, 'bin/tmc', `#!/bin/sh\nexec node '${resolve('dist/tmc.cjs')}' "$@"\n`, 0o755);
  // The real npx takes half a second to find what is on the PATH already, and would download what is not.
  writeInto(project, 'bin/npx', '#!/bin/sh\nexec "$@"\n', 0o755);
  return project;
}
