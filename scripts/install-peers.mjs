// Installs the libraries that only tests and benchmarks use, unless they are there already. They stand apart from the
// project's own, all of which an install from a git URL must fetch.
// With `--light` it leaves out the devDependencies of peers/package.json, which `npm test` does not need.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs';

const light = process.argv.includes('--light');
const packagesOf = (lock) => (existsSync(lock) ? JSON.parse(readFileSync(lock, 'utf8')).packages : {});

// npm records what it has installed in a lock file of its own. An optional package may be for another platform.
const installed = packagesOf('peers/node_modules/.package-lock.json');
const wanted = Object.entries(packagesOf('peers/package-lock.json')).filter(
  ([path, { dev, optional, devOptional }]) => path && !optional && !(light && (dev || devOptional)),
);
if (wanted.some(([path, { version }]) => installed[path]?.version !== version)) {
  console.log(`Installing about ${wanted.length} packages for tests and benchmarks into peers/node_modules`);
  // `npm run --silent` passes its log level on, which would hide npm's progress and its errors.
  const flags = `--${light ? 'omit' : 'include'}=dev --loglevel=notice --no-audit --no-fund`;
  execSync(`npm ci ${flags}`, { cwd: 'peers', stdio: 'inherit' });
}

const target = realpathSync('peers/node_modules');
for (const link of ['test/node_modules', 'bench/node_modules', 'examples/kafka/node_modules']) {
  if (existsSync(link) && realpathSync(link) === target) continue;
  rmSync(link, { force: true, recursive: true });
  symlinkSync(target, link, 'junction');
}
