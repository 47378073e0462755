import { byKey } from '../../../core/model/typed.ts';
import { printExactly } from './text.ts';
import { namespaceOf, type Type } from './types.ts';

type Keeps = (attribute: string) => boolean;

/** Parsing Canonical Form, as the specification defines it. It keeps only what decides the bytes. */
export function parsingForm(type: Type): string {
  return print(type, '', new Set(), undefined);
}

/** Parsing Canonical Form, plus the other attributes that `keeps` allows, sorted. With all, it is an equal schema. */
export function fullForm(type: Type, keeps: Keeps = () => true): string {
  return print(type, '', new Set(), keeps);
}

function print(type: Type, namespace: string, seen: Set<Type>, keeps: Keeps | undefined): string {
  const inner = 'name' in type ? namespaceOf(type.name) : namespace;
  const child = (part: Type): string => print(part, inner, seen, keeps);
  const object = (parts: Record<string, string>, attributes: Type['attributes'], isNamed = false): string => {
    const members = Object.entries(parts).map(([name, text]) => `"${name}":${text}`);
    for (const [name, value] of keeps ? Object.entries(attributes).sort(byKey) : []) {
      if (Object.hasOwn(parts, name) || (isNamed && name === 'namespace') || !keeps?.(name)) continue;
      members.push(`${JSON.stringify(name)}:${printExactly(value, true)}`);
    }
    return members.length === 1 ? (parts.type as string) : `{${members.join(',')}}`;
  };

  if (type.kind === 'union') return `[${type.branches.map(child).join(',')}]`;
  const parts: Record<string, string> = {};
  if ('name' in type) {
    parts.name = JSON.stringify(type.name);
    if (seen.has(type)) return parts.name;
    seen.add(type);
    if (keeps && namespace && !inner) parts.namespace = '""';
  }
  parts.type = `"${type.kind}"`;
  if (type.kind === 'record') {
    const fields = type.fields.map((field) =>
      object({ name: JSON.stringify(field.name), type: child(field.type) }, field.attributes),
    );
    parts.fields = `[${fields.join(',')}]`;
  } else if (type.kind === 'enum') parts.symbols = JSON.stringify(type.symbols);
  else if (type.kind === 'fixed') parts.size = String(type.size);
  else if ('items' in type) parts[type.kind === 'array' ? 'items' : 'values'] = child(type.items);
  return object(parts, type.attributes, 'name' in type);
}
