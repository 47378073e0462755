import { formatPath, type Path } from '../errors/describe.ts';
import { CodecError, fail, type Reason } from '../errors/error.ts';
import { isObject, isPlainArray, isPlainObject } from '../model/objects.ts';
import { adapterFor, type Rules } from '../rules.ts';

/** Tracks the objects that an encoder is inside, to find cycles, and under `references` all that it has met. */
export class CycleTracker {
  readonly #rules: Rules;
  /** The encoder's path, which changes as it goes. */
  readonly #path: Path;
  /** The objects that the walk is inside, each followed by the length of its path. */
  readonly #open: (object | number)[] = [];
  readonly #firstSeen: Map<object, Path> | undefined;

  constructor(rules: Rules, path: Path) {
    this.#rules = rules;
    this.#path = path;
    this.#firstSeen = rules.references ? new Map() : undefined;
  }

  /** Goes into an object. Only every eighth level looks for a cycle, which spares most walks the cost. */
  enter(value: object): void {
    const open = this.#open;
    open.push(value, this.#path.length);
    if (open.length % 16 === 0 && !this.#firstSeen && open.indexOf(value) < open.length - 2) throw this.cycle();
  }

  /** Comes out of the last object. */
  leave(): void {
    this.#open.pop();
    this.#open.pop();
  }

  /** The pointer to an object's first occurrence. If this is the first, and it has a path of its own, it is noted. */
  pointerTo(value: object, hasPath: boolean): string | undefined {
    const first = this.#firstSeen?.get(value);
    if (!first) {
      if (hasPath) this.#firstSeen?.set(value, this.#path.slice());
      return undefined;
    }
    const adapter = adapterFor(value, this.#rules);
    const isBuiltFirst = adapter ? adapter.empty : isPlainArray(value) || isPlainObject(value);
    if (!isBuiltFirst && this.#open.includes(value)) {
      const builder = adapter?.tag ?? 'a pin or a fallback';
      const reason = `A cycle leads back to ${formatPath(first)}, which ${builder} cannot build before its data`;
      fail('cycle', reason, { path: this.#path });
    }
    return first.map((step) => `/${String(step).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
  }

  /** Whether any of these values would be written as a reference. */
  hasRepeat(values: Iterable<unknown>): boolean {
    const objects = [...values].filter(isObject);
    return new Set(objects).size < objects.length || objects.some((item) => this.#firstSeen?.has(item));
  }

  /** The error for the first object that the walk is inside twice, if there is one. */
  cycle(): CodecError | undefined {
    const depths = new Map<unknown, number>();
    for (let index = 0; index < this.#open.length; index += 2) {
      const first = depths.get(this.#open[index]);
      const depth = this.#open[index + 1] as number;
      if (first !== undefined) {
        const reason: Reason = [
          `A cycle leads back to ${formatPath(this.#path.slice(0, first))}`,
          'set references: true to keep it',
        ];
        return new CodecError('cycle', reason, { path: this.#path.slice(0, depth) });
      }
      depths.set(this.#open[index], depth);
    }
    return undefined;
  }
}
