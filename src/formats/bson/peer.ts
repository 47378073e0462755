import { fail } from '../../core/errors/error.ts';
import type { BsonClasses } from './classes.ts';

/** Loads a module at once, in Node. It imports nothing, so that bundlers have nothing to follow. */
export function requireFrom(parent: string, name: string): BsonClasses | undefined {
  const { getBuiltinModule } = (globalThis.process ?? {}) as Partial<NodeJS.Process>;
  return getBuiltinModule?.('node:module').createRequire(parent)(name);
}

/** The package has one copy of its classes for `import` and one for `require`. An ES module's user holds the first. */
function asImported(): BsonClasses | undefined {
  try {
    if (!import.meta.url?.includes('/for-node/')) return undefined;
    const url = globalThis.process.getBuiltinModule('node:url');
    return requireFrom(import.meta.url, url.fileURLToPath(import.meta.resolve('bson')));
  } catch {
    // Older versions of Node cannot load an ES module at once.
    return undefined;
  }
}

/** Makes a function that gives the package's classes, or says what to install. */
export function peerLoader(otherwise: () => BsonClasses | undefined): () => BsonClasses {
  let classes: BsonClasses | undefined;
  return () => {
    let cause: unknown;
    try {
      classes ??= asImported() ?? otherwise();
    } catch (error) {
      cause = error;
    }
    return classes ?? fail('unsupported-format', ["MongoDB's types need a package", 'run npm install bson'], { cause });
  };
}
