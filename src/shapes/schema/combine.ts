import {
  ANY,
  type Declaration,
  type DeclaredType,
  type ListType,
  NEVER,
  type ObjectType,
  type ScalarType,
} from './types.ts';

// Unions and intersections of types. The same parts always give the same object, which ends a walk of a recursive one.

/** Joins the declarations that several parts have for one field or item. */
type Join = (parts: readonly (Declaration | undefined)[]) => Declaration | undefined;

const ids = /* @__PURE__ */ new WeakMap<object, number>();
const combinations = /* @__PURE__ */ new WeakMap<DeclaredType, Map<string, DeclaredType>>();
let idCount = 0;

/** A text that is the same only for the same objects in the same order. */
export function keyOf(objects: readonly object[]): string {
  return objects.map((object) => ids.get(object) ?? ids.set(object, idCount++).get(object)).join();
}

function once(operator: string, types: readonly DeclaredType[], make: () => DeclaredType): DeclaredType {
  const first = types[0] as DeclaredType;
  const known = combinations.get(first) ?? new Map<string, DeclaredType>();
  const key = operator + keyOf(types);
  if (!known.has(key)) combinations.set(first, known.set(key, make()));
  return known.get(key) as DeclaredType;
}

/** The type of the values that fit one of some types, none of which is a union. */
export function unite(types: readonly DeclaredType[]): DeclaredType {
  const options = [...new Set(types)].filter(({ kind }) => kind !== 'never');
  if (options.some(({ kind }) => kind === 'any')) return ANY;
  return options.length > 1 ? once('|', options, () => ({ kind: 'union', options })) : (options[0] ?? NEVER);
}

/** The type of the values that fit all of some types, none of which is a union or `any`. */
export function intersect(types: readonly DeclaredType[], join: Join): DeclaredType {
  if (types.length < 2) return types[0] ?? ANY;
  if (types.includes(NEVER)) return NEVER;
  return once('&', types, () => {
    const { kind } = types.find(({ isImplied }) => !isImplied) ?? (types[0] as DeclaredType);
    const parts = types.filter((type) => type.kind === kind);
    // Two kinds may well share values, as a class and an object do, but no one type describes those.
    if (types.some((type) => type.kind !== kind && !type.isImplied)) return types.some(isInstance) ? ANY : NEVER;
    if (parts.length === 1) return parts[0] as DeclaredType;
    const keywords = Object.assign({}, ...parts.map((part) => part.keywords));
    if (kind === 'object') return { ...mergeObjects(parts as ObjectType[], join), keywords };
    if (kind === 'list') return { ...mergeLists(parts as ListType[], join), keywords };
    return kind === 'scalar' ? { ...mergeScalars(parts as ScalarType[]), keywords } : (parts[0] as DeclaredType);
  });
}

const isInstance = ({ kind }: DeclaredType): boolean => kind === 'class';

function mergeObjects(parts: readonly ObjectType[], join: Join): ObjectType {
  const byName = new Map<string, Declaration[]>();
  for (const { fields } of parts) {
    for (const [name, field] of fields) if (!byName.get(name)?.push(field)) byName.set(name, [field]);
  }
  const has = (rule: ObjectType['otherKeys']): boolean => parts.some(({ otherKeys }) => otherKeys === rule);
  const rest = join(parts.map((part) => part.rest));
  return {
    kind: 'object',
    fields: new Map(Array.from(byName, ([name, fields]) => [name, join(fields) as Declaration])),
    rest,
    otherKeys: rest ? 'keep' : has('refuse') ? 'refuse' : has('keep') ? 'keep' : 'strip',
  };
}

function mergeLists(parts: readonly ListType[], join: Join): ListType {
  const length = parts.reduce((most, { items }) => Math.max(most, items.length), 0);
  const at = (index: number): Declaration | undefined => join(parts.map(({ items, rest }) => items[index] ?? rest));
  return {
    kind: 'list',
    items: Array.from({ length }, (_, index) => at(index) as Declaration),
    rest: parts.every(({ rest }) => rest) ? at(length) : undefined,
  };
}

/** In a JSON Schema, one part may say `string` and another `date-time`. The tag says more. */
function mergeScalars(parts: readonly ScalarType[]): DeclaredType {
  const tagged = parts.filter(({ type }) => !/^(?:string|number|boolean)$/.test(type));
  const [first, ...others] = (tagged.length ? tagged : parts) as [ScalarType, ...ScalarType[]];
  if (others.some(({ type }) => type !== first.type)) return tagged.length ? ANY : NEVER;
  if (tagged.length) return first;
  const lists = parts.flatMap(({ values }) => (values ? [values] : []));
  const values = lists[0]?.filter((value) => lists.every((list) => list.includes(value)));
  return { ...first, values, isInteger: parts.some(({ isInteger }) => isInteger) };
}
