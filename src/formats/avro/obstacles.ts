import { quote } from '../../core/errors/describe.ts';
import { partsOf, type Type, typesIn } from './schema/types.ts';

function isRecursive(type: Type, open = new Set<Type>(), done = new Set<Type>()): boolean {
  if (done.has(type)) return false;
  if (open.has(type)) return true;
  open.add(type);
  const found = partsOf(type).some((part) => isRecursive(part, open, done));
  done.add(type);
  return found;
}

/** What keeps Spark and the like from loading a schema as a table, if anything does. */
export function obstacleIn(root: Type): string | undefined {
  if (isRecursive(root)) return 'is recursive';
  if (root.kind !== 'record') return 'has no record at its root';
  for (const type of typesIn(root)) {
    const seen = new Map<string, string>();
    for (const { name } of type.kind === 'record' ? type.fields : []) {
      const twin = seen.get(name.toLowerCase());
      if (twin !== undefined) return `has the fields ${quote(twin)} and ${quote(name)}`;
      seen.set(name.toLowerCase(), name);
    }
  }
  return undefined;
}
