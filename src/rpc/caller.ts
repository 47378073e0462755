import { quote } from '../core/errors/describe.ts';
import { CodecError } from '../core/errors/error.ts';
import type { CallOptions } from './client.ts';
import { watch } from './deadline.ts';
import { ID_COUNT, type Message, type Messages } from './messages.ts';
import { checkCall } from './options.ts';
import type { Outbox } from './outbox.ts';
import { Queue } from './queue.ts';

/** A call or a notification that has not settled. */
interface Job {
  readonly method: string;
  /** Absent from a notification. */
  readonly id: number | undefined;
  /** Settles it as this function returns or throws. Only the first time counts. */
  settle(outcome: () => unknown): void;
  /** Takes it out of the queue that it waits in. */
  withdraw(): void;
}

/** The side of a connection that calls. */
export class Caller {
  readonly #messages: Messages;
  readonly #outbox: Outbox;
  readonly #timeout: number;
  readonly #maxPending: number;
  readonly #jobs = new Set<Job>();
  /** The calls that wait because `maxPending` is reached. Notifications wait behind them, so that the order is kept. */
  readonly #waiting = new Queue<readonly [Job, Uint8Array]>();
  readonly #pending = new Map<number, Job>();
  /** How many ids have been given out. */
  #count = 0;
  #ending: { readonly cause: CodecError | undefined } | undefined;

  constructor(messages: Messages, outbox: Outbox, timeout: number, maxPending: number) {
    this.#messages = messages;
    this.#outbox = outbox;
    this.#timeout = timeout;
    this.#maxPending = maxPending;
  }

  /** Whether a call or notification has yet to settle. */
  get isWaiting(): boolean {
    return this.#jobs.size > 0;
  }

  /** Sends a call or a notification. It throws for what it finds before queueing, and rejects for later failures. */
  send(isCall: boolean, method: string, args: readonly unknown[] = [], options: CallOptions = {}): Promise<unknown> {
    const { timeout = this.#timeout, signal } = checkCall(method, args, options);
    if (this.#ending) throw this.#closedError(method);
    const id = isCall ? this.#nextId() : undefined;
    const bytes = this.#messages.request(id, method, args);
    return new Promise((resolve, reject) => {
      const settle = (outcome: () => unknown): void => {
        if (!this.#jobs.delete(job)) return;
        stopWatching();
        job.withdraw();
        if (id !== undefined) this.#pending.delete(id);
        try {
          resolve(outcome());
        } catch (error) {
          reject(error);
        }
        // The next call is sent later, so that a signal that many calls share can first abort them all.
        if (this.#waiting.first) queueMicrotask(() => this.#admit());
      };
      const job: Job = { method, id, settle, withdraw() {} };
      const stopWatching = watch(method, timeout, signal, (reason) => settle(() => raise(reason)));
      this.#jobs.add(job);
      job.withdraw = this.#waiting.push([job, bytes]);
      this.#admit();
    });
  }

  /** Settles a call by its response. One that comes after its call was given up is dropped, and gives `false`. */
  receive(message: Message): boolean {
    const id = message.id as number;
    if (id >= this.#count) throw new CodecError('not-found', `Found a response with the id ${id}, which no call had`);
    const job = this.#pending.get(id);
    job?.settle(() => this.#messages.readResponse(message, job.method));
    return !!job;
  }

  /** Rejects every call that has not settled, and every later one. */
  end(cause: CodecError | undefined): void {
    this.#ending ??= { cause };
    for (const job of this.#jobs) job.settle(() => raise(this.#closedError(job.method)));
  }

  #admit(): void {
    for (let next = this.#waiting.first; next; next = this.#waiting.first) {
      const [job, bytes] = next;
      if (job.id !== undefined && this.#pending.size >= this.#maxPending) return;
      this.#waiting.shift();
      if (job.id !== undefined) this.#pending.set(job.id, job);
      job.withdraw = this.#outbox.send(bytes, () => job.id === undefined && job.settle(() => undefined));
    }
  }

  #nextId(): number {
    while (this.#pending.has(this.#count % ID_COUNT)) this.#count++;
    return this.#count++ % ID_COUNT;
  }

  #closedError(method: string): CodecError {
    const cause = this.#ending?.cause;
    const reason = `Cannot call ${quote(method)}: the connection is closed${cause ? `. ${cause.message}` : ''}`;
    return new CodecError('io', reason, { cause });
  }
}

function raise(error: unknown): never {
  throw error;
}
