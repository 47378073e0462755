const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Has a signal run a clean-up before it ends the process. Gives the function that calls this off. */
export function onInterrupt(cleanUp: () => void): () => void {
  const callOff = (): void => {
    for (const name of SIGNALS) process.off(name, end);
  };
  const end = (signal: NodeJS.Signals): void => {
    cleanUp();
    callOff();
    process.kill(process.pid, signal);
  };
  for (const name of SIGNALS) process.on(name, end);
  return callOff;
}

/** Runs a task and then its clean-up, which also runs if the process is interrupted. */
export async function cleaningUp<T>(task: () => Promise<T>, cleanUp: () => void): Promise<T> {
  const callOff = onInterrupt(cleanUp);
  try {
    return await task();
  } finally {
    cleanUp();
    callOff();
  }
}
