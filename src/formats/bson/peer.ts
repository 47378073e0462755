import { fail } from '../../core/errors/error.ts';
import type { BsonClasses } from './classes.ts';

/** Loads a module at once, in Node. It imports nothing, so that bundlers have nothing to follow. */
export function requireFrom(parent: string, name: string): BsonClasses | undefined {
  const { getBuiltinModule } = (globalThis.process ?? {}) as Partial<NodeJS.Process>;
  return getBuiltinModule?.('node:module').createRequire(parent)(name);
}

/** The package has one copy of its classes for `import` and one for `require`. This gives an ES module the first. */
function asImported(): BsonClasses | undefined {
  try {
    const url = globalThis.process.getBuiltinModule('node:url');
    return requireFrom(import.meta.url, url.fileURLToPath(import.meta.resolve('bson')));
  } catch {
    // CommonJS has no `import.meta`, and older versions of Node cannot load an ES module at once.
    return undefined;
  }
}

/** Makes a function that gives the classes that `find` finds, or says what to install. */
export function peerLoader(find: (imported: typeof asImported) => BsonClasses | undefined): () => BsonClasses {
  let classes: BsonClasses | undefined;
  return () => {
    let cause: unknown;
    try {
      classes ??= find(asImported);
    } catch (error) {
      cause = error;
    }
    return classes ?? fail('unsupported-format', ["MongoDB's types need a package", 'run npm install bson'], { cause });
  };
}
