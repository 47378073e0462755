import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, vi } from 'vitest';
import { scratch } from '../support.ts';

/** The prefix of the tests' variables. */
export const env = 'TMC_TEST_';

/** Gives the helpers of a test file. Variables and spies are restored after each test. */
export function workspace() {
  const file = scratch();
  afterEach(() => {
    vi.unstubAllEnvs();
    vi.restoreAllMocks();
  });
  return {
    file,
    /** Makes files in one folder, and gives their paths. One without a text is missing. */
    files<const Texts extends Record<string, string | undefined>>(texts: Texts): string[] {
      const folder = dirname(file('folder'));
      return Object.entries(texts).map(([name, text]) => {
        if (text !== undefined) writeFileSync(join(folder, name), text);
        return join(folder, name);
      });
    },
  };
}

/** Sets variables that have the prefix. */
export function setEnv(variables: Record<string, string>): void {
  for (const [name, text] of Object.entries(variables)) vi.stubEnv(env + name, text);
}

export const textOf = (path: string | undefined): string => readFileSync(path as string, 'utf8');

/** A message or an explanation without the scratch folder and the prefix's first word. */
export const tidy = (text: string): string => text.replace(/\S*\/case-\w+\//g, '').replaceAll(env, 'APP_');

/** Gathers the process's warnings. */
export function warnings(): unknown[] {
  const seen: unknown[] = [];
  vi.spyOn(process, 'emitWarning').mockImplementation((warning) => void seen.push(warning));
  return seen;
}
