import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const MANIFEST = JSON.parse(readFileSync('package.json', 'utf8'));

/** The entry points, as users import them. */
export const ENTRIES = Object.keys(MANIFEST.exports)
  .filter((path) => !path.endsWith('.json'))
  .map((path): string => MANIFEST.name + path.slice(1));

/** Packs a copy without scripts, since npm 10 runs `prepare` under `--ignore-scripts` too, and that empties dist/. */
function pack(folder: string): string {
  for (const path of MANIFEST.files) cpSync(path, join(folder, path), { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ ...MANIFEST, scripts: {} }));
  const flags = ['--silent', '--offline', '--no-update-notifier', '--cache', join(folder, 'cache')];
  return join(folder, execFileSync('npm', ['pack', ...flags], { cwd: folder, encoding: 'utf8' }).trim());
}

/** Makes a folder into a user's project, with the tarball, its dependencies and its peers, and nothing else. */
export function install(project: string): void {
  const [stage, target] = [join(project, 'stage'), join(project, 'node_modules', MANIFEST.name)];
  mkdirSync(target, { recursive: true });
  execFileSync('tar', ['-xzf', pack(stage), '-C', target, '--strip-components=1']);
  rmSync(stage, { recursive: true });

  const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));
  const dependencies = Object.keys(packages).filter((path) => path && !packages[path].dev && !packages[path].optional);
  const peers = Object.keys(MANIFEST.peerDependencies).map((name) => `node_modules/${name}`);
  // Copies, because a runtime would follow a link into the checkout, and find our development packages there.
  for (const path of new Set([...dependencies, ...peers])) cpSync(path, join(project, path), { recursive: true });
  writeFileSync(
    join(project, 'package.json'),
    JSON.stringify({ private: true, dependencies: { [MANIFEST.name]: '*', ...MANIFEST.peerDependencies } }),
  );
}
