import type { Jobs } from '../messages.ts';

const MOST_SECONDS = 30;
/** How long a job that nobody waits for may go on. Most end sooner than a new worker would start. */
const GRACE_MILLISECONDS = 500;

interface TrustedTypes {
  createPolicy(name: string, rules: { createScriptURL(): string }): { createScriptURL(url: string): string };
}

// The page's Content-Security-Policy lets no string become a script, but through this policy, which knows one address.
const { trustedTypes } = globalThis as { trustedTypes?: TrustedTypes };
const policy = trustedTypes?.createPolicy('worker', { createScriptURL: () => 'worker.js' });

type Reply = { answer: unknown } | { failure: string };

let worker: Worker | undefined;
let running: { readonly done: Promise<Reply>; stop(failure: string): void } | undefined;
let latest = 0;

function start(job: keyof Jobs, argument: unknown): NonNullable<typeof running> {
  worker ??= new Worker(policy?.createScriptURL('') ?? 'worker.js', { type: 'module' });
  const own = worker;
  let settle: (reply: Reply) => void;
  const done = new Promise<Reply>((resolve) => {
    settle = (reply) => {
      clearTimeout(timer);
      running = undefined;
      resolve(reply);
    };
  });
  const stop = (failure: string): void => {
    own.terminate();
    worker = undefined;
    settle({ failure });
  };
  const timer = setTimeout(stop, MOST_SECONDS * 1000, `The work was stopped after ${MOST_SECONDS} seconds.`);
  own.onmessage = ({ data }) => settle(data);
  own.onerror = () => stop('The worker could not run. Is npm run playground still running?');
  own.postMessage({ job, argument });
  return { done, stop };
}

/** Runs a job in the worker, so that no document can freeze the page. Gives `undefined` once a later job is asked for. */
export async function ask<Job extends keyof Jobs>(
  job: Job,
  argument: Parameters<Jobs[Job]>[0],
): Promise<Awaited<ReturnType<Jobs[Job]>> | undefined> {
  const ticket = ++latest;
  if (running) {
    const timer = setTimeout(running.stop, GRACE_MILLISECONDS, 'Replaced by a later job.');
    await running.done;
    clearTimeout(timer);
  }
  if (ticket !== latest) return undefined;
  running = start(job, argument);
  const reply = await running.done;
  if (ticket !== latest) return undefined;
  if ('failure' in reply) throw new Error(reply.failure);
  return reply.answer as Awaited<ReturnType<Jobs[Job]>>;
}

/** Gives up the job that is under way, whose answer would be out of date. */
export function cancel(): void {
  latest++;
}
