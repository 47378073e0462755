import { hex, join, long } from '../../formats/avro/support.ts';
import { pick, type Random } from '../../fuzz/mutate.ts';

const PRIMITIVES = ['null', 'boolean', 'int', 'long', 'float', 'double', 'bytes', 'string'];
const WIDER: Record<string, string[]> = {
  int: ['long', 'float', 'double'],
  long: ['float', 'double'],
  float: ['double'],
  string: ['bytes'],
  bytes: ['string'],
};
const DEFAULTS: [unknown, unknown][] = [
  ['int', -3],
  ['double', 0.5],
  ['string', 'größe'],
  ['bytes', '\u00ff'],
  [['null', 'long'], null],
  [['long', 'null'], 7],
  [{ type: 'array', items: 'boolean' }, [true]],
];

const times = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index));

/** Makes a writer's schema, a reader's that has evolved from it for better or worse, and datums. */
export class Pairs {
  readonly #random: Random;
  #names = 0;

  constructor(random: Random) {
    this.#random = random;
  }

  schema(depth = 3, inUnion = false): any {
    const random = this.#random;
    const name = () => `${pick(random, ['a', 'b'])}.T${this.#names++}`;
    const choice = random(depth ? 11 : 5);
    if (choice < 3) return pick(random, PRIMITIVES);
    if (choice === 3) return { type: 'enum', name: name(), symbols: ['A', 'B', 'C'] };
    if (choice === 4) return { type: 'fixed', name: name(), size: 2 };
    if (choice === 5) return { type: 'array', items: this.schema(depth - 1) };
    if (choice === 6) return { type: 'map', values: this.schema(depth - 1) };
    if (choice < 9 && !inUnion) return this.#union(times(1 + random(4), () => this.schema(depth - 1, true)));
    return {
      type: 'record',
      name: name(),
      fields: times(random(4), (index) => ({ name: `f${index}`, type: this.schema(depth - 1) })),
    };
  }

  evolve(schema: any): any {
    const random = this.#random;
    const branches = [schema]
      .flat()
      .filter((_, index) => !index || random(8))
      .map((type) => this.#change(type));
    if (!random(5)) branches.push(this.schema(1, true));
    return branches.length === 1 && random(4) ? branches[0] : this.#union(branches);
  }

  /** The bytes of a value, put together here so that any branch can be taken. */
  datum(schema: any): Uint8Array {
    const random = this.#random;
    const text = (content: string) => join(long(Buffer.byteLength(content)), Buffer.from(content));
    if (Array.isArray(schema)) {
      const index = random(schema.length);
      return join(long(index), this.datum(schema[index]));
    }
    const number = pick(random, [0, -0, 5, -1.5, 0.1, 1e30, NaN, -Infinity]);
    const count = random(3);
    const block = (item: (index: number) => Uint8Array) => join(count ? long(count) : [], ...times(count, item), [0]);
    const makers: Record<string, () => Uint8Array> = {
      null: () => hex(''),
      boolean: () => Uint8Array.of(random(2)),
      int: () => long(pick(random, [0, 5, -70_000, 2 ** 31 - 1])),
      long: () => long(pick(random, [0n, 5n, 2n ** 53n + 1n, 2n ** 60n + 2n ** 36n + 1n, -(2n ** 63n)])),
      float: () => new Uint8Array(Float32Array.of(number).buffer),
      double: () => new Uint8Array(Float64Array.of(number).buffer),
      string: () => text(pick(random, ['', 'A', 'größe\n"港😀'])),
      bytes: () => text(pick(random, ['', 'ab', 'ÿ\0'])),
      enum: () => long(random(3)),
      fixed: () => Uint8Array.of(random(256), 1),
      array: () => block(() => this.datum(schema.items)),
      map: () => block((index) => join(text(`k${index}`), this.datum(schema.values))),
      record: () => join(...schema.fields.map(({ type }: any) => this.datum(type))),
    };
    return makers[schema.type ?? schema]!();
  }

  #change(type: any): any {
    const random = this.#random;
    if (!random(30)) return this.schema(1, true);
    if (typeof type === 'string') return random(2) ? type : pick(random, WIDER[type] ?? [type]);
    if (type.items) return { ...type, items: this.evolve(type.items) };
    if (type.values) return { ...type, values: this.evolve(type.values) };
    // A move to another namespace has an alias. Without one Java leaves the specification, as DIFFERENCES shows.
    const [space, short] = type.name.split('.');
    const fresh = `N${this.#names++}`;
    const named = {
      ...type,
      ...pick(random, [
        {},
        {},
        {},
        { name: `c.${fresh}`, aliases: [type.name] },
        { name: `${space}.${fresh}`, aliases: [short] },
      ]),
    };
    if (type.symbols)
      return {
        ...named,
        ...pick(random, [
          {},
          { symbols: ['D', 'C', 'B', 'A'] },
          { symbols: ['B', 'A'] },
          { symbols: ['Z', 'A'], default: 'Z' },
        ]),
      };
    if (!type.fields) return { ...named, size: random(10) ? 2 : 3 };
    const added = (name: string) => {
      const [type, fallback] = pick(random, DEFAULTS);
      return { name, type, ...(random(10) && { default: fallback }) };
    };
    const fields = type.fields.flatMap(({ name, type }: any) => {
      const field = { name, type: this.evolve(type) };
      const renamed = { ...field, name: `old_${name}`, aliases: [name] };
      return pick(random, [[field], [field], [field], [], [renamed], [renamed, added(name)]]);
    });
    return { ...named, fields: this.#shuffle([...fields, ...times(random(2), () => added('extra'))]) };
  }

  #union(branches: any[]): any[] {
    return this.#shuffle([...new Map(branches.map((type) => [type.name ?? type.type ?? type, type])).values()]);
  }

  #shuffle<T>(items: T[]): T[] {
    const left = [...items];
    return items.map(() => left.splice(this.#random(left.length), 1)[0]!);
  }
}
