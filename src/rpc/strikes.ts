import { CodecError } from '../core/errors/error.ts';

// A message that is refused costs far more than it took to send: the five bytes of `[0, 1, 5, 5]` ask for an error, its
// stack trace and a reply of 180 bytes. So each adds to a score, which good messages and time bring down again.
const MAX_SCORE = 10_000;
/** A message that the protocol does not allow. No working program sends one. */
const MALFORMED = 10;
/** A call that cannot run, such as one to an unknown method. A program of another version may send some. */
const REFUSED = 1;
const FORGIVEN_PER_SECOND = 100;

/** Tells a side that keeps sending nonsense from one that makes a mistake now and then. */
export class Strikes {
  readonly #cutOff: (error: CodecError) => void;
  #score = 0;
  #lastAt = 0;
  #isOut = false;

  /** `cutOff` is called once, when the other side has had too many. */
  constructor(cutOff: (error: CodecError) => void) {
    this.#cutOff = cutOff;
  }

  /** Notes a message that could not be used, and why. */
  add(cause: unknown, isMalformed = cause instanceof CodecError && cause.code === 'syntax'): void {
    const now = performance.now();
    const forgiven = ((now - this.#lastAt) / 1000) * FORGIVEN_PER_SECOND;
    this.#lastAt = now;
    this.#score = Math.max(this.#score - forgiven, 0) + (isMalformed ? MALFORMED : REFUSED);
    if (this.#score <= MAX_SCORE || this.#isOut) return;
    this.#isOut = true;
    const problem = 'The other side keeps sending messages that cannot be used';
    this.#cutOff(new CodecError('limit', [problem, 'see the cause for the last of them'], { cause }));
  }

  /** Notes a good message. */
  forgive(): void {
    if (this.#score > 0) this.#score--;
  }
}
