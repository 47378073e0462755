import assert from 'node:assert';
import { inspect } from 'node:util';
import { parentPort, workerData } from 'node:worker_threads';
import { CodecError } from '../../src/entries/index.ts';
import { costCases } from './cost.ts';
import { randomFor } from './mutate.ts';
import { TARGETS } from './targets.ts';

const { costs, slowest, cases, seed, from, picked, progress } = workerData;
const PROTOTYPES = [Object, Array, Function, Error, Map, Set, Date, String].map((type) => type.prototype);
const prototypeKeys = () => PROTOTYPES.map((prototype) => Reflect.ownKeys(prototype).length).join();

/** A fault of our own must not pass by being wrapped. */
function assertRefusal(error: unknown): void {
  if (!(error instanceof CodecError)) throw error;
  for (let cause: any = error; cause; cause = cause.cause) {
    if (
      /Cannot (read|set) propert|is not (a function|iterable)|Cannot convert|outside the bounds|Invalid (typed )?array length/.test(
        cause.message,
      )
    )
      throw cause;
  }
}

/** Decodes large inputs, and reports those that take too long or too much memory. */
function searchForCost(): void {
  parentPort!.postMessage({ start: 'cost' });
  const nextCase = costCases();
  let most = 0;
  for (let index = from; index < from + costs; index++) {
    progress[0] = index;
    const { format, data, decode } = nextCase(randomFor(seed, index));
    const start = process.cpuUsage();
    try {
      decode();
    } catch (error) {
      assertRefusal(error);
    }
    const { user, system } = process.cpuUsage(start);
    const [ms, megabytes] = [Math.round((user + system) / 1000), Math.round(process.memoryUsage.rss() / 1e6)];
    most = Math.max(most, ms);
    if (ms > slowest || megabytes > 400) {
      parentPort!.postMessage({
        over: `Case ${index}: ${ms} ms, ${megabytes} MB for ${format} that starts ${inspect(data.toString('latin1', 0, 400))}`,
      });
    }
    // One case's garbage must not count against the next.
    globalThis.gc?.();
  }
  parentPort!.postMessage({ done: `cost: ${costs} inputs, the slowest in ${most} ms` });
}

async function main(): Promise<void> {
  const keysBefore = prototypeKeys();
  for (const name of picked.length ? picked.filter((one: string) => one !== 'cost') : Object.keys(TARGETS)) {
    parentPort!.postMessage({ start: name });
    const nextCase = await TARGETS[name]!();
    let accepted = 0;
    for (let index = from; index < from + cases; index++) {
      progress[0] = index;
      const { input, read, check, stillWorks } = nextCase(randomFor(seed, index));
      try {
        let value: [unknown] | undefined;
        try {
          value = [await read()];
        } catch (error) {
          assertRefusal(error);
        }
        if (value) await check(value[0]);
        accepted += Number(!!value);
        assert.equal(prototypeKeys(), keysBefore);
        if (index % 8 === 0) await stillWorks();
      } catch (error) {
        throw new Error(`${(error as Error).stack}\nInput: ${inspect(input, { depth: 9, maxStringLength: 2000 })}`);
      }
    }
    // Mutations that are nearly all refused, or nearly all accepted, would test little.
    if (cases >= 1000) assert(accepted > cases / 100 && accepted < cases * 0.99, `${name} accepted ${accepted}`);
    parentPort!.postMessage({ done: `${name}: ${cases} cases, ${accepted} accepted` });
  }
  if (!picked.length || picked.includes('cost')) searchForCost();
}

void main();
