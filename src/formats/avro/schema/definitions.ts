import type { Path } from '../../../core/errors/describe.ts';
import { isPlainObject } from '../../../core/model/objects.ts';
import { namespaceOf, shortName } from './types.ts';

/** The most characters of a namespace, which becomes part of the name of each type inside it. */
export const MAX_NAMESPACE_LENGTH = 512;

/** The path from a schema's root to a type, as a linked list from the last step back. */
interface Trail {
  readonly steps: Path;
  readonly before: Trail | undefined;
}

/** Where a named type is defined. */
export interface Definition {
  readonly json: Record<string, unknown>;
  /** The namespace that it inherits. */
  readonly namespace: string;
  readonly trail: Trail | undefined;
  /** The schema that holds it. */
  readonly schema: unknown;
}

/** The path of a definition in its schema. */
export function pathOf({ trail }: Definition): (string | number)[] {
  const parts: Path[] = [];
  for (let at = trail; at; at = at.before) parts.push(at.steps);
  return parts.reverse().flat();
}

/** Finds the named types of some schemas, by full name. It passes over what is malformed, which the parser refuses. */
export function findDefinitions(schemas: readonly unknown[]): Map<string, Definition> {
  const found = new Map<string, Definition>();
  let schema: unknown;

  function visit(json: unknown, namespace: string, trail: Trail | undefined): void {
    const child = (part: unknown, inherited: string, ...steps: Path): void =>
      visit(part, inherited, { steps, before: trail });
    if (Array.isArray(json)) for (const [index, branch] of json.entries()) child(branch, namespace, index);
    if (!isPlainObject(json)) return;
    const { type, name, fields } = json;
    if (type === 'array') child(json.items, namespace, 'items');
    else if (type === 'map') child(json.values, namespace, 'values');
    else if (type !== 'record' && type !== 'error' && type !== 'enum' && type !== 'fixed')
      child(type, namespace, 'type');
    else {
      const own = typeof name === 'string' && name.includes('.') ? namespaceOf(name) : (json.namespace ?? namespace);
      if (typeof own !== 'string' || own.length > MAX_NAMESPACE_LENGTH) return;
      const full = typeof name === 'string' ? (own && `${own}.`) + shortName(name) : undefined;
      if (full !== undefined && !found.has(full)) found.set(full, { json, namespace, trail, schema });
      if (type === 'enum' || type === 'fixed' || !Array.isArray(fields)) return;
      for (const [index, field] of fields.entries()) child(field?.type, own, 'fields', index, 'type');
    }
  }

  for (schema of schemas) visit(schema, '', undefined);
  return found;
}
