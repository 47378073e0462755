import { CodecError, fail } from '../core/errors/error.ts';
import { INSTANCE } from '../core/limits/budget.ts';
import type { Methods } from './handlers.ts';
import type { Message, Messages } from './messages.ts';
import type { Outbox } from './outbox.ts';
import { Queue } from './queue.ts';

/** How much memory the calls that wait for their turn may take. */
const ROOM = 2 ** 24;
/** How many milliseconds without a finished call show that the running ones wait for what lies unread. */
const STALL = 1000;
/** How many refusals may wait to be written, to a side that sends and does not read. */
const MOST_REFUSALS = 2 ** 14;

const weightOf = ({ size }: Message): number => size + INSTANCE * 4;

/** What a service works with. */
interface Parts {
  readonly methods: Methods;
  readonly messages: Messages;
  readonly outbox: Outbox;
  readonly maxRunning: number;
  /** Takes a failure that no caller will hear of. */
  report(error: unknown): void;
  /** Hears that there may be room to read on. */
  changed(): void;
}

/** The side of a connection that serves. A call has its place until its response is written. */
export class Service {
  readonly #parts: Parts;
  readonly #backlog = new Queue<Message>();
  #held = 0;
  #running = 0;
  #refusals = 0;
  #isStalled = false;
  #isMute = false;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  get isIdle(): boolean {
    return !this.#running && !this.#refusals;
  }

  /**
   * Whether to leave the input unread, which holds the other side back. Responses come by the same input, so while
   * one is awaited, calls are read ahead. If there is no room for them either, and none finishes, they are refused.
   * They are also read ahead when none finishes, since the running ones may wait for the end of the input.
   */
  mustPause(awaitsOther: boolean): boolean {
    const hasRoom = this.#held < ROOM;
    if (!this.#held || (awaitsOther ? hasRoom || this.#isStalled : hasRoom && this.#isStalled)) return false;
    this.#timer ??= setTimeout(() => {
      this.#isStalled = true;
      this.#parts.changed();
    }, STALL);
    return true;
  }

  receive(message: Message): void {
    if (this.#running < this.#parts.maxRunning) void this.#work(message);
    else if (this.#isStalled && this.#held >= ROOM) this.#refuse(message);
    else {
      this.#held += weightOf(message);
      this.#backlog.push(message);
    }
  }

  /** Drops all that has not started. */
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
      if (response) await new Promise<void>((done) => this.#parts.outbox.send(response, done));
      this.#resetStall();
      this.#parts.changed();
    }
    this.#running--;
    this.#parts.changed();
  }

  async #answer(message: Message): Promise<Uint8Array | undefined> {
    const { methods, messages, report } = this.#parts;
    const { id } = message;
    if (this.#isMute && id !== undefined) return undefined;
    try {
      const [name, args] = messages.readCall(message);
      const result = await methods(name)(args());
      return id === undefined ? undefined : messages.result(id, name, result);
    } catch (thrown) {
      return id === undefined ? void report(thrown) : messages.failure(id, thrown);
    }
  }

  #refuse({ id }: Message): void {
    const { messages, outbox, maxRunning, report, changed } = this.#parts;
    const what = id === undefined ? 'notification' : 'call';
    const error = new CodecError('limit', `The ${what} was not run: too many wait behind maxRunning (${maxRunning})`);
    if (id === undefined) return void report(error);
    if (this.#refusals === MOST_REFUSALS) fail('limit', 'The other side keeps calling, and reads no responses');
    this.#refusals++;
    outbox.send(messages.failure(id, error), () => {
      this.#refusals--;
      changed();
    });
  }

  #next(): Message | undefined {
    const message = this.#backlog.shift();
    if (message) this.#held -= weightOf(message);
    return message;
  }

  #resetStall(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#isStalled = false;
  }
}
