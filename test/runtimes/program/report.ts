/** Checks by name. Each throws if it fails. */
export type Checks = Record<string, () => unknown>;

/** What the program prints. */
export interface Report {
  /** How many checks of each part passed. */
  passed: Record<string, number>;
  failures: Record<string, string>;
  /** The names that each entry point exports. */
  names: Record<string, string[]>;
}

/** Runs every check, and gives the report as JSON. */
export async function report(parts: Record<string, Checks>, entries: Record<string, object>): Promise<string> {
  const { passed, failures, names }: Report = { passed: {}, failures: {}, names: {} };
  for (const [part, checks] of Object.entries(parts)) {
    for (const [name, check] of Object.entries(checks)) {
      try {
        await check();
        passed[part] = (passed[part] ?? 0) + 1;
      } catch (error: any) {
        failures[`${part}: ${name}`] = `${error}${error?.cause ? `, from ${error.cause}` : ''}`;
      }
    }
  }
  for (const [entry, exports] of Object.entries(entries))
    names[entry] = Object.keys(exports)
      .filter((name) => name !== 'default')
      .sort();
  return JSON.stringify({ passed, failures, names });
}
