// What importing the main entry costs in a new Node process, beside superjson. Run `npm run bench` once first.
import { execFileSync } from 'node:child_process';
import { median, printTable } from './measure.mjs';

const ROUNDS = Number(process.argv[2] ?? 31);
const cases = ['superjson', 'typed-map-codec', 'typed-map-codec/core'].map((name) => ({ name, times: [] }));

// Interleaved, so that a busy moment slows every case alike.
for (let round = 0; round < ROUNDS; round++) {
  for (const { name, times } of cases) {
    const script = `const start = performance.now(); await import('${name}'); console.log(performance.now() - start);`;
    times.push(
      Number(execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd: import.meta.dirname })),
    );
  }
}

const peer = median(cases[0].times);
printTable([
  ['Import', 'Milliseconds', "Times superjson's"],
  ...cases.map(({ name, times }) => [name, median(times).toFixed(1), (median(times) / peer).toFixed(2)]),
]);
