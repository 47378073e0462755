import { intersect, keyOf, unite } from './combine.ts';
import { ANY, type Declaration, type DeclaredType, type Notes, type Outline } from './types.ts';

/** One way to fit a declaration: all of `types`, and a branch of each of `unions`, which are yet to be chosen. */
interface Choice {
  readonly types: readonly DeclaredType[];
  readonly unions: readonly Outline[];
  /** The union whose branch led here, and the choice that had it. */
  readonly from?: readonly [union: Outline, choice: Choice];
}

/** An intersection of n unions has 2^n branches. Past this many, its unions are not followed. */
const MOST_COMBINATIONS = 2048;

/**
 * A declaration that reads the schema only when it is asked, and only as far as the next object or list. So recursion
 * costs nothing, and no answer depends on an earlier question.
 */
class LazyDeclaration implements Declaration {
  readonly #read: () => Outline;
  #outline: Outline | undefined;
  #known: Omit<Declaration, 'outline'> | undefined;

  constructor(read: () => Outline) {
    this.#read = read;
  }

  get outline(): Outline {
    this.#outline ??= this.#read();
    return this.#outline;
  }

  get #resolved(): Omit<Declaration, 'outline'> {
    this.#known ??= resolve(this);
    return this.#known;
  }

  get type(): Declaration['type'] {
    return this.#resolved.type;
  }

  get isOptional(): Declaration['isOptional'] {
    return this.#resolved.isOptional;
  }

  get isNullable(): Declaration['isNullable'] {
    return this.#resolved.isNullable;
  }

  get isLenient(): Declaration['isLenient'] {
    return this.#resolved.isLenient;
  }

  get default(): Declaration['default'] {
    return this.#resolved.default;
  }

  get description(): Declaration['description'] {
    return this.#resolved.description;
  }

  get annotations(): Declaration['annotations'] {
    return this.#resolved.annotations;
  }
}

/** The outline of a declaration and those of all that it wraps, the outermost first. */
function layersOf(declaration: Declaration): Outline[] {
  const layers = new Set<Outline>();
  const pending = [declaration];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (layers.has(next.outline)) continue;
    layers.add(next.outline);
    for (const part of next.outline.allOf?.toReversed() ?? []) pending.push(part);
  }
  return [...layers];
}

function resolve(declaration: Declaration): Omit<Declaration, 'outline'> {
  const layers = layersOf(declaration);
  const inBranches: Outline[] = [];
  const type = typeOf(layers, inBranches);
  const note = <Name extends keyof Notes>(name: Name): Notes[Name] =>
    layers.find((layer) => layer[name] !== undefined)?.[name];
  const flag = (name: 'isOptional' | 'isNullable' | 'isLenient'): boolean =>
    note(name) ?? inBranches.some((layer) => layer[name]);
  return {
    type,
    isOptional: flag('isOptional'),
    isNullable: flag('isNullable'),
    isLenient: flag('isLenient'),
    default: note('default'),
    description: note('description'),
    annotations: note('annotations'),
  };
}

/** Multiplies out unions and intersections, to one flat union. The layers of each branch are added to `visited`. */
function typeOf(layers: readonly Outline[], visited: Outline[]): DeclaredType {
  const first = extend({ types: [], unions: [] }, layers);
  const pending = [first];
  const seen = new Set<string>();
  const opened = new Set<Outline>();
  const options: DeclaredType[] = [];
  let combinations = 0;
  for (let choice = pending.pop(); choice; choice = pending.pop()) {
    const key = keyOf([...choice.types, ...choice.unions]);
    if (seen.has(key)) continue;
    seen.add(key);
    const [union, ...unions] = choice.unions;
    if (!union) {
      options.push(intersect(choice.types, allOf));
      continue;
    }
    opened.add(union);
    const branches = union.anyOf ?? [];
    if (choice.types.length || unions.length) combinations += branches.length;
    if (combinations > MOST_COMBINATIONS) return intersect(first.types, allOf);
    for (const branch of branches.toReversed()) {
      const own = layersOf(branch);
      for (const layer of own) visited.push(layer);
      const start: Choice = { types: choice.types, unions, from: [union, choice] };
      // In OpenAPI, `Pet` is often one of `Cat` and `Dog`, each of which extends `Pet`. That union is chosen only once.
      const fresh = own.filter((layer) => !opened.has(layer) || !isWithin(start, layer));
      const next = extend(start, fresh);
      // A branch that is only its own union again adds no values to it.
      if (fresh.length === own.length || next.types.length || next.unions.length) pending.push(next);
    }
  }
  return unite(options);
}

/** What several declarations of one field or item say together. */
function allOf(given: readonly (Declaration | undefined)[]): Declaration | undefined {
  const parts = [...new Set(given)].filter((part) => part !== undefined);
  if (parts.length < 2) return parts[0];
  return new LazyDeclaration(() => ({ allOf: parts, isOptional: parts.every((part) => part.isOptional) }));
}

/** Whether a choice came by way of a union. */
function isWithin(choice: Choice, union: Outline): boolean {
  for (let step = choice.from; step; step = step[1].from) if (step[0] === union) return true;
  return false;
}

/** Adds what some layers ask for to a choice. */
function extend(choice: Choice, layers: readonly Outline[]): Choice {
  const types = layers.flatMap(({ type }) => (type && type.kind !== 'any' ? [type] : []));
  const unions = layers.filter((layer) => layer.anyOf);
  return {
    ...choice,
    types: [...new Set([...choice.types, ...types])],
    unions: [...new Set([...choice.unions, ...unions])],
  };
}

/** A declaration whose outline is known already. */
export function declared(outline: Outline = { type: ANY }): Declaration {
  return new LazyDeclaration(() => outline);
}

/** Makes a reader, which gives one declaration for each part of a schema, however often that part is used. */
export function readerOf<Source>(
  outlineOf: (source: Source, read: (part: Source) => Declaration) => Outline,
): (source: Source) => Declaration {
  const known = new Map<Source, Declaration>();
  function read(source: Source): Declaration {
    const declaration = known.get(source) ?? new LazyDeclaration(() => outlineOf(source, read));
    known.set(source, declaration);
    return declaration;
  }
  return read;
}
