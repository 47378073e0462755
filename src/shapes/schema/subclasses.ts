import { Time } from '../../../adapters/time.ts';
import { isExactly } from '../../core/model/brand.ts';
import { isObject, isPlainObject, kindOf, toObject } from '../../core/model/objects.ts';
import { declared } from './declaration.ts';
import { type ClassType, type Declaration, type DeclaredType, type ObjectType, optionsOf, partsOf } from './types.ts';

// A `Time` shares its tag with `Date`, and a `Buffer` with `Uint8Array`, so reading may give the base class. Where the
// subclass is declared, the value is converted after it has been read, which serves every format alike.

type Class = ClassType['class'];

/** A function that makes a new schema each time it calls itself has no end, so a search has these bounds. */
const MOST_TYPES = 2000;
const MOST_LEVELS = 16;
/** Each item of a sample's list is compared with each item of the value, so only the first few count. */
const MOST_ITEMS = 8;

/** Whether a class is Node's `Buffer`. It does not name the global, which browsers lack. */
export const isBufferClass = ({ prototype }: Class): boolean =>
  prototype instanceof Uint8Array && Object.hasOwn(prototype, 'readUInt8');

/** Whether a class is `Time`, of any copy of this package. */
const isTimeClass = ({ prototype }: Class): boolean => isObject(prototype) && isExactly(Time)(Object.create(prototype));

/** For `Time` and `Buffer`, the kind of value that their `from` takes. */
const baseOf = (type: Class): string | undefined =>
  isTimeClass(type) ? 'Date' : isBufferClass(type) ? 'Uint8Array' : undefined;

/** The classes that a declaration names, at any depth. `isWhole` is false if the search was cut short. */
export function classesIn(root: Declaration): { classes: Class[]; isWhole: boolean } {
  const depths = new Map(optionsOf(root.type).map((type) => [type, 0]));
  let isWhole = true;
  for (const [type, depth] of depths) {
    isWhole = depths.size <= MOST_TYPES && depth <= MOST_LEVELS;
    if (!isWhole) break;
    const inner = partsOf(type).flatMap((part) => (part ? optionsOf(part.type) : []));
    for (const option of inner) if (!depths.has(option)) depths.set(option, depth + 1);
  }
  return { classes: [...depths.keys()].flatMap((type) => (type.kind === 'class' ? [type.class] : [])), isWhole };
}

/** Gives a function that converts the values which are declared as `Time` or `Buffer`. It copies only what changes. */
export function subclassConverter(root: Declaration): (value: unknown) => unknown {
  const { classes, isWhole } = classesIn(root);
  if (isWhole && !classes.some(baseOf)) return (value) => value;
  return (value) => convert(value, [root], { open: new Set(), made: new Map() });
}

/** What a sample shows of where `Time` and `Buffer` stand. */
export function declarationOfSample(sample: unknown): Declaration {
  return declared({
    get type(): DeclaredType | undefined {
      if (isPlainObject(sample)) {
        const fields = Object.entries(sample).map(([key, field]) => [key, declarationOfSample(field)] as const);
        return { kind: 'object', fields: new Map(fields), otherKeys: 'keep' };
      }
      const kind = kindOf(sample);
      if (kind !== 'Array' && kind !== 'Set' && kind !== 'Map')
        return isObject(sample) && sample.constructor ? { kind: 'class', class: sample.constructor } : undefined;
      const item = declared({
        anyOf: [...(sample as unknown[]).values()].slice(0, MOST_ITEMS).map(declarationOfSample),
      });
      if (kind === 'Map') return { kind: 'map', key: declared(), value: item };
      return kind === 'Set' ? { kind: 'set', item } : { kind: 'list', items: [], rest: item };
    },
  });
}

interface Walk {
  /** The collections that lead to the value, by which a cycle is seen. */
  readonly open: Set<unknown>;
  /** What each value has become, so that one which stands in two places stays one. */
  readonly made: Map<unknown, unknown>;
}

/** `declarations` has one entry for each branch of a union that may hold the value. */
function convert(value: unknown, declarations: readonly (Declaration | undefined)[], walk: Walk): unknown {
  if (!isObject(value) || walk.open.has(value)) return value;
  const branches = [...new Set(declarations)].map((each) => (each ? optionsOf(each.type) : []));
  const kind = kindOf(value);
  if (kind === 'Date' || kind === 'Uint8Array') return convertOne(value, branches, walk);
  const types = branches.flat();
  if (types.every((type) => type.kind === 'any' || type.kind === 'scalar' || type.kind === 'class')) return value;
  walk.open.add(value);
  const converted = convertParts(value, types, walk);
  walk.open.delete(value);
  return converted;
}

function convertOne(value: object, branches: readonly (readonly DeclaredType[])[], { made }: Walk): unknown {
  const kind = kindOf(value);
  const takesAsItIs = (type: DeclaredType): boolean =>
    type.kind === 'class'
      ? {}.isPrototypeOf.call(type.class.prototype, value)
      : type.kind === 'scalar' && type.type === (kind === 'Date' ? 'time.Time' : '[]uint8');
  const wanted = branches
    .flatMap((types) => (types.some(takesAsItIs) ? [] : types))
    .find((type): type is ClassType => type.kind === 'class' && baseOf(type.class) === kind);
  // No `Time` is invalid, so an invalid date is left for the validator to refuse.
  if (!wanted || (kind === 'Date' && Number.isNaN(+value))) return value;
  if (!made.has(value)) made.set(value, (wanted.class as Class & { from(base: object): object }).from(value));
  return made.get(value);
}

function convertParts(value: object, types: readonly DeclaredType[], walk: Walk): unknown {
  let hasChanged = false;
  function part(old: unknown, declarationIn: (type: DeclaredType) => Declaration | false | undefined): unknown {
    if (!isObject(old)) return old;
    const declarations = types.map((type) => declarationIn(type) || undefined);
    const next = convert(old, declarations, walk);
    hasChanged ||= next !== old;
    return next;
  }
  if (Array.isArray(value)) {
    const items = value.map((item, at) => part(item, (type) => type.kind === 'list' && (type.items[at] ?? type.rest)));
    return hasChanged ? items : value;
  }
  if (isPlainObject(value)) {
    const fitting = new Set(
      types.length > 1 ? types.filter((type) => type.kind === 'object' && mayFit(value, type)) : types,
    );
    const entries = Object.entries(value).map(([key, field]): [string, unknown] => [
      key,
      part(field, (type) => type.kind === 'object' && fitting.has(type) && (type.fields.get(key) ?? type.rest)),
    ]);
    return hasChanged ? toObject(entries) : value;
  }
  if (kindOf(value) === 'Set') {
    const items = Array.from(value as Set<unknown>, (item) => part(item, (type) => type.kind === 'set' && type.item));
    return hasChanged ? new Set(items) : value;
  }
  if (kindOf(value) !== 'Map') return value;
  const pairs = Array.from(value as Map<unknown, unknown>, ([key, item]): [unknown, unknown] => [
    part(key, (type) => type.kind === 'map' && type.key),
    part(item, (type) => type.kind === 'map' && type.value),
  ]);
  return hasChanged ? new Map(pairs) : value;
}

/** Whether an object may be of one branch of a union, judging by its required keys and by literals such as `kind: 'a'`. */
function mayFit(value: Record<string, unknown>, { fields }: ObjectType): boolean {
  return [...fields].every(([key, { type, isOptional, isLenient }]) => {
    if (value[key] == null) return isOptional || key in value;
    return isLenient || type.kind !== 'scalar' || !type.values || type.values.includes(value[key]);
  });
}
