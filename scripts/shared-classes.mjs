// Gives the CommonJS entry points one copy of the public classes. With a copy each, a `Duration` from `loadFile` would
// not pass for the main entry's under Jest's `toStrictEqual` or Node's `deepStrictEqual`, which compare prototypes.
import { readFileSync } from 'node:fs';
import { posix, resolve } from 'node:path';

const SOURCES = [
  'adapters/complex.ts',
  'adapters/duration.ts',
  'adapters/rat.ts',
  'adapters/time.ts',
  'src/core/errors/error.ts',
  'src/core/model/typed.ts',
].map((path) => resolve(path));

/** A name that this misses fails the build where it is imported. */
const namesOf = (path) => readFileSync(path, 'utf8').match(/(?<=^export (?:class|const|function) )\w+/gm);

/** The options of esbuild that write the shared file. */
export const classesFile = {
  stdin: {
    contents: SOURCES.map((path) => `export { ${namesOf(path)} } from ${JSON.stringify(path)};`).join(''),
    resolveDir: '.',
  },
  outfile: 'dist/classes.cjs',
};

/** A plugin for the entry points in one folder of dist/. It reads each name once, as each use would call a getter. */
export const useClassesFile = (folder) => ({
  name: 'classes',
  setup({ onLoad, onResolve }) {
    const file = `./${posix.relative(folder, 'classes.cjs')}`;
    onResolve({ filter: /\/classes\.cjs$/ }, ({ path }) => ({ path, external: true }));
    onLoad({ filter: /\.ts$/ }, ({ path }) =>
      SOURCES.includes(path) ? { contents: `export const { ${namesOf(path)} } = require('${file}');` } : undefined,
    );
  },
});
