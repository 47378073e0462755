import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';

const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** Where `chromium` is on the PATH, if it is. */
export const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .map((folder) => join(folder, 'chromium'))
  .find((file) => existsSync(file));

/** Starts Chromium with no window, for the screenshot and the tests. `npm run peers` installs its driver. */
export function launch() {
  if (!executablePath) throw new Error('There is no chromium on the PATH');
  const { chromium } = createRequire(new URL('../../peers/', import.meta.url))('playwright-core');
  return chromium.launch({ executablePath, headless: true, args: FLAGS });
}
