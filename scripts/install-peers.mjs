// Installs the libraries that only tests and benchmarks use, unless that has been done. They stand apart from the
// project's own, all of which an install from a git URL must fetch.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';

const wanted = readFileSync('peers/package-lock.json', 'utf8');
const stamp = 'peers/node_modules/.installed-lock.json';
if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== wanted) {
  execSync('npm ci --no-audit --no-fund', { cwd: 'peers', stdio: 'inherit' });
  writeFileSync(stamp, wanted);
}
for (const link of ['test/node_modules', 'bench/node_modules', 'examples/kafka/node_modules']) {
  rmSync(link, { force: true, recursive: true });
  symlinkSync(resolve('peers/node_modules'), link, 'junction');
}
