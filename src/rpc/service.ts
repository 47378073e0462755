import { CodecError, fail } from '../core/errors/error.ts';
import { INSTANCE } from '../core/limits/budget.ts';
import type { Methods } from './handlers.ts';
import type { Message, Messages } from './messages.ts';
import type { Outbox } from './outbox.ts';
import { Queue } from './queue.ts';
import type { Strikes } from './strikes.ts';

/** How much memory the calls that wait for their turn may take. */
const MAX_BACKLOG = 2 ** 24;
/** If no call finishes for this many milliseconds, the running ones are taken to wait for input that is still unread. */
const STALL_TIME = 1000;
/** How many refusals may wait to be written, to a side that sends and does not read. */
const MAX_REFUSALS = 2 ** 14;

const costOf = ({ size }: Message): number => size + INSTANCE * 4;

/** What a service works with. */
interface ServiceOptions {
  readonly methods: Methods;
  readonly messages: Messages;
  readonly outbox: Outbox;
  readonly strikes: Strikes;
  readonly maxRunning: number;
  /** Takes a failure that no response will carry. */
  report(error: unknown): void;
  /** Is called whenever `mustPause`, `isIdle` or `owesResponse` may have changed. */
  changed(): void;
}

/** The side of a connection that serves. A call counts against `maxRunning` until its response is written. */
export class Service {
  readonly #options: ServiceOptions;
  readonly #backlog = new Queue<Message>();
  #backlogSize = 0;
  #running = 0;
  #refusals = 0;
  /** How many calls are running or wait to, without the notifications. */
  #calls = 0;
  #isStalled = false;
  #isMute = false;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(options: ServiceOptions) {
    this.#options = options;
  }

  get isIdle(): boolean {
    return !this.#running && !this.#refusals;
  }

  get owesResponse(): boolean {
    return this.#calls + this.#refusals > 0;
  }

  /**
   * Whether to stop reading, which slows the other side down while its calls queue up. Reading goes on in two cases,
   * to avoid a deadlock. If we await a response, which comes by the same input, calls are queued until the backlog is
   * full, and refused after a stall. If there is a stall alone, the running calls may wait for the end of the input.
   */
  mustPause(awaitsOther: boolean): boolean {
    const hasRoom = this.#backlogSize < MAX_BACKLOG;
    if (!this.#backlogSize || (awaitsOther ? hasRoom || this.#isStalled : hasRoom && this.#isStalled)) return false;
    this.#timer ??= setTimeout(() => {
      this.#isStalled = true;
      this.#options.changed();
    }, STALL_TIME);
    return true;
  }

  receive(message: Message): void {
    const canRun = this.#running < this.#options.maxRunning;
    if (!canRun && this.#isStalled && this.#backlogSize >= MAX_BACKLOG) return void this.#refuse(message);
    if (message.id !== undefined) this.#calls++;
    if (canRun) void this.#work(message);
    else {
      this.#backlogSize += costOf(message);
      this.#backlog.push(message);
    }
  }

  /** Drops the calls that have not started. */
  stop(): void {
    this.#resetStall();
    while (this.#next());
  }

  /** From now on only notifications run, since no call could be answered. */
  mute(): void {
    this.#isMute = true;
  }

  async #work(first: Message): Promise<void> {
    this.#running++;
    for (let message: Message | undefined = first; message; message = this.#next()) {
      const response = await this.#answer(message);
      if (response) await new Promise<void>((done) => this.#options.outbox.send(response, done));
      if (message.id !== undefined) this.#calls--;
      this.#resetStall();
      this.#options.changed();
    }
    this.#running--;
    this.#options.changed();
  }

  async #answer(message: Message): Promise<Uint8Array | undefined> {
    const { messages, report } = this.#options;
    const { id } = message;
    if (this.#isMute && id !== undefined) return undefined;
    try {
      const [name, run] = this.#prepare(message);
      const result = await run();
      return id === undefined ? undefined : messages.result(id, name, result);
    } catch (thrown) {
      return id === undefined ? void report(thrown) : messages.failure(id, thrown);
    }
  }

  /** Finds a call's method and reads its arguments. A failure here is the other side's, unlike one in the handler. */
  #prepare(message: Message): [method: string, run: () => unknown] {
    const { methods, messages, strikes } = this.#options;
    try {
      const [name, readArguments] = messages.readCall(message);
      const method = methods(name);
      const args = readArguments();
      strikes.forgive();
      return [name, () => method(args)];
    } catch (error) {
      strikes.add(error);
      throw error;
    }
  }

  #refuse({ id }: Message): void {
    const { messages, outbox, maxRunning, report, changed } = this.#options;
    const what = id === undefined ? 'notification' : 'call';
    const error = new CodecError('limit', `The ${what} was not run: too many wait behind maxRunning (${maxRunning})`);
    if (id === undefined) return void report(error);
    if (this.#refusals === MAX_REFUSALS) fail('limit', 'The other side keeps calling, and reads no responses');
    this.#refusals++;
    outbox.send(messages.failure(id, error), () => {
      this.#refusals--;
      changed();
    });
  }

  #next(): Message | undefined {
    const message = this.#backlog.shift();
    if (message) this.#backlogSize -= costOf(message);
    return message;
  }

  #resetStall(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#isStalled = false;
  }
}
