import { CodecError, detailsOf } from './errors/error.ts';

/** Runs a step, and says in its error what was being done. `index` goes before the error's path. */
export function explaining<T>(lead: string, step: () => T, index?: number): T {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    const path = index === undefined ? error.path : [index, ...error.path];
    throw new CodecError(error.code, `${lead}: ${error.reason}`, { ...detailsOf(error), path });
  }
}
