import { type Handling, TIMEOUT_MS, timedOut } from '../files/handling.ts';
import { clearTimeout, now, setTimeout } from '../task.ts';

/** Past this, Node runs a timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The calls that wait for one file, and since when the running one has had it. */
interface Waiters {
  readonly starts: Set<() => void>;
  since: number;
}

/** Makes the calls of this process take turns at each file, in order. */
export class Queue {
  readonly #byFile = new Map<string, Waiters>();
  readonly #obstacle: string;

  /** `obstacle` says in an error what a call was waiting for. */
  constructor(obstacle: string) {
    this.#obstacle = obstacle;
  }

  /** Waits for the turn at a file, and gives the function that ends it. */
  async enter(target: string, handling: Handling): Promise<() => void> {
    const found = this.#byFile.get(target);
    const waiters = found ?? { starts: new Set<() => void>(), since: now() };
    this.#byFile.set(target, waiters);
    if (found) await this.#turn(waiters, handling);
    return () => {
      const [next] = waiters.starts;
      waiters.since = now();
      if (next) next();
      else this.#byFile.delete(target);
    };
  }

  /** Waits for a turn. The timeout starts anew whenever the queue moves, so a long queue alone is no error. */
  #turn(waiters: Waiters, handling: Handling): Promise<void> {
    const { timeout = TIMEOUT_MS } = handling;
    return new Promise((resolve, reject) => {
      const wait = (ms: number): NodeJS.Timeout => setTimeout(check, Math.min(ms, LONGEST_TIMER_MS));
      const check = (): void => {
        const left = waiters.since + timeout - now();
        if (left > 0) timer = wait(left);
        else {
          waiters.starts.delete(start);
          reject(timedOut(this.#obstacle, handling));
        }
      };
      const start = (): void => {
        clearTimeout(timer);
        waiters.starts.delete(start);
        resolve();
      };
      let timer = wait(timeout);
      waiters.starts.add(start);
    });
  }
}
