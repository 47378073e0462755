// The fuzzer: `npm run fuzz -- [--cases N] [--costs N] [--slowest MS] [--seed N] [--from N] [target...]`.
// Each target runs in a worker with a 256 MB heap, which this thread watches for hangs.
// A case depends only on its target, the seed and its number.
import { parseArgs } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { buildSync } from 'esbuild';

setFlagsFromString('--expose-gc');

const HANG_SECONDS = 20;
const NOTICE_SECONDS = 10;
const number = (fallback) => ({ type: 'string', default: String(fallback) });
const { values, positionals } = parseArgs({
  options: { cases: number(50_000), costs: number(500), slowest: number(1000), seed: number(1), from: number(0) },
  allowPositionals: true,
});

const entryPoints = [new URL('worker.ts', import.meta.url).pathname];
const [bundle] = buildSync({ entryPoints, bundle: true, platform: 'node', write: false }).outputFiles;
/** The number of the case that is running. */
const progress = new Int32Array(new SharedArrayBuffer(4));
const worker = new Worker(bundle.text, {
  eval: true,
  resourceLimits: { maxOldGenerationSizeMb: 256, stackSizeMb: 1 },
  workerData: {
    cases: Number(values.cases),
    costs: Number(values.costs),
    slowest: Number(values.slowest),
    seed: Number(values.seed),
    from: Number(values.from),
    picked: positionals,
    progress,
  },
});

let target;
function stop(reason) {
  console.error(
    `${reason}\nRepeat it with: npm run fuzz -- --seed ${values.seed} --from ${progress[0]} --cases 1 --costs 1 ${target}`,
  );
  process.exit(1);
}

setInterval(() => console.error(`  ${target} is at case ${progress[0]}`), NOTICE_SECONDS * 1000).unref();

let last;
setInterval(() => {
  if (last === `${target} ${progress[0]}`) stop(`No progress for ${HANG_SECONDS} s`);
  last = `${target} ${progress[0]}`;
}, HANG_SECONDS * 1000).unref();

worker.on('error', (error) => stop(error.stack));
worker.on('message', ({ start, over, done }) => {
  if (over) process.exitCode = 1;
  if (start) target = start;
  else console.log(over ?? done);
});
