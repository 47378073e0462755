import type { Path } from '../../../../core/errors/describe.ts';
import type { Rules } from '../../../../core/rules.ts';
import type { Shaper } from '../../../../core/shaper.ts';
import { parsePath } from '../../../../query/steps.ts';
import type { Objects, ValueStats } from '../value-stats.ts';
import { addScalar } from './scalars.ts';

/** The steps of a shape's path that lie beneath some place. `*` is `ANY_KEY`, and `[*]` is `ANY_ITEM`. */
type Rest = readonly (string | number)[];

// No shape names this key or this index, so only a wildcard matches them.
const ANY_KEY = '\0';
const ANY_ITEM = 2 ** 32;

/** The steps of a path up to its first `**`, after which it matches only what the samples have. */
function stepsOf(path: string): Rest {
  // A parsed path does not tell `[*]` from `*`.
  const indexed = parsePath(path.replace(/\[\*?\]/g, '[0]'));
  const steps = parsePath(path).map((step, at) => {
    if (step.kind === 'key') return step.name;
    return indexed[at]?.kind === 'index' ? ANY_ITEM : ANY_KEY;
  });
  return steps.includes('**') ? steps.slice(0, steps.indexOf('**')) : steps;
}

const isWildcard = (step: unknown): boolean => step === ANY_KEY || step === ANY_ITEM;

/** The paths that go on through a wildcard. */
const throughAny = (rests: readonly Rest[]): Rest[] =>
  rests.flatMap((rest) => (isWildcard(rest[0]) ? [rest.slice(1)] : []));

/** Applies a shape that is a list of paths. Such a shape requires nothing, so the samples say what may be missing. */
export class PathShape {
  /** Whether the result depends on the values of the samples, and not only on their structure. */
  usedValues = false;
  readonly #shaper: Shaper;
  readonly #rules: Rules;
  readonly #holdsSamples: boolean;

  /** With `holdsSamples`, a place where some sample contradicts the shape keeps the types of the samples. */
  constructor(shaper: Shaper, rules: Rules, holdsSamples: boolean) {
    this.#shaper = shaper;
    this.#rules = rules;
    this.#holdsSamples = holdsSamples;
  }

  /** The statistics of the samples, with the shape's types. With `isTable`, no samples stand for no rows. */
  apply(samples: ValueStats, isTable: boolean): ValueStats {
    const root = samples.blank().merge(samples);
    const rests = Object.keys(this.#shaper.definition).map(stepsOf);
    // As in a CSV file, a shape for a list of rows is one for a row too.
    const isRow = root.objects ? !root.lists : isTable && !root.kinds().length;
    const rows = isRow ? rests.filter((rest) => rest[0] === ANY_ITEM && rest.length > 1) : [];
    const own = rests.filter((rest) => !rows.includes(rest));
    this.#visit(root, rows.length ? [[], [ANY_ITEM]] : [[]], [...own, ...throughAny(rows)]);
    return root;
  }

  /** `outer` is the text tag of the list or Map around the place, which is the type of its items. */
  #visit(stats: ValueStats, paths: readonly Path[], rests: readonly Rest[], outer?: string): void {
    const type = paths.map((path) => this.#shaper.typeAt(path)).find(Boolean) ?? outer;
    const isData = this.#rules.registry.byTag.get(type as string)?.isText === false;
    if (!stats.kinds().length) {
      // `**` matches at every depth, so it alone makes no collection where the samples have nothing.
      if (isData && !stats.count && !rests.length) return;
      if (type === 'js.Map') stats.maps = stats.newCollection();
      else if (isData) stats.payloads.set(type as string, stats.inner());
      else if (type === undefined) addContainer(stats, rests);
    }
    const payload = isData ? stats.payloads.get(type as string) : undefined;
    if (payload && !payload.kinds().length) addContainer(payload, type === 'js.Set' ? [[ANY_ITEM]] : rests);

    const isText = type !== undefined && !isData;
    if (isText && !stats.objects && !stats.lists && !stats.maps) this.#retype(stats, type);
    else this.#parts(stats, paths, rests, isText && !/^(string|number|boolean)$/.test(type) ? type : undefined);
  }

  #retype(stats: ValueStats, type: string): void {
    const declared = stats.withoutKinds();
    const held = addScalar(declared, type, stats, this.#rules);
    const isContradicted = stats.kinds().some((kind) => !held.includes(kind));
    this.usedValues ||= isContradicted || stats.logicalChoices.size > 0;
    if (!isContradicted || !this.#holdsSamples) Object.assign(stats, declared);
  }

  #parts(stats: ValueStats, paths: readonly Path[], rests: readonly Rest[], tag?: string): void {
    const { lists, maps, objects, payloads } = stats;
    const visitAll = (values: ValueStats, step: string | number, outer?: string): void =>
      this.#visit(values, down(paths, step), throughAny(rests), outer);
    if (lists) visitAll(lists.items, ANY_ITEM, tag);
    if (maps) visitAll(maps.items, ANY_KEY, tag);
    // The data of an adapter stands at the place of its value.
    for (const payload of payloads.values()) this.#parts(payload, paths, rests);
    if (!objects) return;
    if (!objects.fields.size && rests.some((rest) => rest[0] === ANY_KEY)) objects.values ??= stats.inner();
    if (objects.values) {
      visitAll(objects.values, ANY_KEY);
      return;
    }
    const named = byKey(rests, objects);
    addFields(stats, objects, [...named.keys()]);
    const others = throughAny(rests);
    for (const [key, field] of objects.fields)
      this.#visit(field.stats, down(paths, key), [...(named.get(key) ?? []), ...others]);
  }
}

const down = (paths: readonly Path[], step: string | number): Path[] => paths.map((path) => [...path, step]);

/** Gives a place that no sample shows the list or the object that the shape's paths lead through. */
function addContainer(stats: ValueStats, rests: readonly Rest[]): void {
  const steps = rests.flatMap((rest) => rest.slice(0, 1));
  if (steps.some((step) => step !== ANY_ITEM)) stats.objects = stats.newObjects(1);
  else if (steps.length) stats.lists = stats.newCollection();
}

/** The paths that name a key, by that key. The steps `a.b` name the one key `a.b`, where the samples have it. */
function byKey(rests: readonly Rest[], { fields }: Objects): Map<string, Rest[]> {
  const named = new Map<string, Rest[]>();
  for (const rest of rests) {
    if (!rest.length || isWildcard(rest[0])) continue;
    const length = rest.findIndex((_, last) => fields.has(rest.slice(0, last + 1).join('.'))) + 1 || 1;
    const key = rest.slice(0, length).join('.');
    if (!named.get(key)?.push(rest.slice(length))) named.set(key, [rest.slice(length)]);
  }
  return named;
}

/** Adds the keys that only the shape has. If it names every key, its order counts; else they follow their neighbours. */
function addFields(parent: ValueStats, { fields }: Objects, keys: readonly string[]): void {
  const namesAll = keys.filter((key) => fields.has(key)).length === fields.size;
  let last = fields.size;
  for (const [index, key] of keys.entries()) {
    const field = fields.get(key) ?? { stats: parent.inner(), position: last + 1 / (keys.length + 1) };
    if (namesAll) field.position = index;
    fields.set(key, field);
    last = field.position;
  }
}
