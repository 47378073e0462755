import { type Handling, TIMEOUT_MS, timedOut } from '../files/handling.ts';
import { clearTimeout, now, setTimeout } from '../task.ts';

/** Past this, Node runs a timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The calls that wait for one file, and since when the running one has had it. */
interface Line {
  readonly waiting: Set<() => void>;
  since: number;
}

/** Gives this process's calls their turns at each file, in order. */
export class Queue {
  readonly #lines = new Map<string, Line>();
  readonly #holdUp: string;

  /** `holdUp` says in an error what a call was waiting for. */
  constructor(holdUp: string) {
    this.#holdUp = holdUp;
  }

  /** Waits for the turn at a file, and gives the function that ends it. */
  async enter(target: string, handling: Handling): Promise<() => void> {
    const found = this.#lines.get(target);
    const line = found ?? { waiting: new Set<() => void>(), since: now() };
    this.#lines.set(target, line);
    if (found) await this.#turn(line, handling);
    return () => {
      const [next] = line.waiting;
      line.since = now();
      if (next) next();
      else this.#lines.delete(target);
    };
  }

  /** Only a line that stands still runs out of time, however long it is. */
  #turn(line: Line, handling: Handling): Promise<void> {
    const { timeout = TIMEOUT_MS } = handling;
    return new Promise((resolve, reject) => {
      const wait = (ms: number): NodeJS.Timeout => setTimeout(check, Math.min(ms, LONGEST_TIMER_MS));
      const check = (): void => {
        const left = line.since + timeout - now();
        if (left > 0) timer = wait(left);
        else {
          line.waiting.delete(start);
          reject(timedOut(this.#holdUp, handling));
        }
      };
      const start = (): void => {
        clearTimeout(timer);
        line.waiting.delete(start);
        resolve();
      };
      let timer = wait(timeout);
      line.waiting.add(start);
    });
  }
}
