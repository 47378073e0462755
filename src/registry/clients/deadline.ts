/** Whether a value can be a wait for `setTimeout`. */
export const isMilliseconds = (value: number): boolean => typeof value === 'number' && value >= 0 && value < 2 ** 31;

/** Whether a value can be the option `timeout`. */
export const isTimeout = (value: number): boolean => isMilliseconds(value) && value > 0;

/** Gives what `work` gives, or after `timeout` milliseconds what `late` gives, even if `work` ignores its signal. */
export async function within<T>(timeout: number, work: (signal: AbortSignal) => Promise<T>, late: () => T): Promise<T> {
  const controller = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const expiry = new Promise<void>((resolve) => {
    timer = setTimeout(resolve, timeout);
  });
  try {
    const done = await Promise.race([expiry, work(controller.signal).then((value) => ({ value }))]);
    if (done) return done.value;
    controller.abort();
    return late();
  } finally {
    clearTimeout(timer);
  }
}
