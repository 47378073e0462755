// Times the built package beside its peers. Arguments pick workloads, groups of groups.mjs,
// `real`, `real-yaml` or `first-call`. With none it runs all. Progress goes to stderr, and results to stdout.
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { GROUPS } from './groups.mjs';
import { figure, printTable } from './measure.mjs';
import { workloads } from './workloads.mjs';

const SCRIPTS = ['real', 'real-yaml', 'first-call'];
const ALL_WORKLOADS = Object.keys(workloads(1, 0));
const given = process.argv.slice(2);
const known = [...ALL_WORKLOADS, ...Object.keys(GROUPS), ...SCRIPTS];
if (given.some((name) => !known.includes(name))) {
  console.error(`Choose among ${known.join(', ')}`);
  process.exit(2);
}
const among = (names) =>
  given.some((name) => names.includes(name)) ? given.filter((name) => names.includes(name)) : names;
const names = among(ALL_WORKLOADS);
const parts = among([...Object.keys(GROUPS), ...SCRIPTS]);

// A process for each, so that what the engine has learnt from one format does not slow the next.
function measure(part, script, args, stdout) {
  console.error(`Timing ${part} (${parts.indexOf(part) + 1} of ${parts.length})`);
  const file = fileURLToPath(new URL(`${script}.mjs`, import.meta.url));
  return execFileSync(process.execPath, [file, ...args], { stdio: ['ignore', stdout, 'inherit'] });
}
const groups = parts
  .filter((name) => name in GROUPS)
  .map((name) => ({ ...GROUPS[name], results: JSON.parse(measure(name, 'time-group', [name, ...names], 'pipe')) }));

function printResults(title, cell) {
  const lines = groups.flatMap(({ results }) =>
    Object.keys(Object.values(results)[0] ?? {}).map((label) => [
      label,
      ...names.map((workload) => (results[workload] ? cell(results[workload][label]) : '')),
    ]),
  );
  printTable([[title, ...names], ...lines]);
}

const rows = groups.flatMap(({ rows, results }) =>
  rows.map((row) => ({
    ...row,
    against: row.peers.length > 1 ? 'fastest peer' : row.peers[0],
    ratios: names.map((workload) => {
      const time = (label) => results[workload]?.[label].time;
      return time(row.ours) / Math.min(...row.peers.map(time));
    }),
  })),
);

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}\n`);
if (groups.length) {
  printResults('Microseconds for a round trip', ({ time }) => figure(time));
  printResults('Bytes', ({ bytes }) => bytes.toLocaleString('en'));
  console.log("Our round-trip time as a share of the peer's:\n");
  printTable([
    ['Ours', 'Against', ...names],
    ...rows.map(({ ours, against, ratios }) => [
      ours,
      against,
      ...ratios.map((ratio) => (ratio ? ratio.toFixed(2) : '')),
    ]),
  ]);
}
for (const script of parts.filter((name) => SCRIPTS.includes(name))) measure(script, script, [], 'inherit');
