import { type CodecError, fail, wrap } from '../../../core/errors/error.ts';
import { traced } from '../../../core/errors/trace.ts';
import { REFERENCE } from '../../../core/model/keys.ts';
import { isPlainObject } from '../../../core/model/objects.ts';
import { checkOptions } from '../../../core/options.ts';
import { describeType } from '../schema/logical.ts';
import { INTEGERS, partsOf, type Schema, type Type, typesIn } from '../schema/types.ts';
import { isAny } from '../values/any.ts';
import { DatumReader } from '../values/read/read.ts';
import { restOf } from '../values/rest.ts';
import { toError } from '../wire/fault.ts';
import { Output } from '../wire/output.ts';
import { prepare, type ToolOptions } from './options.ts';
import { writeRandomScalar } from './random-scalar.ts';
import { SeededRandom } from './seeded-random.ts';

/** The options of `randomValues`. */
export interface RandomOptions extends ToolOptions {
  /** A whole number. The same seed gives the same values, within one release. Default: 0. */
  readonly seed?: number | undefined;
  /** For a tag or a logical type on `string`, the texts to choose from. Default: words, for those of your own. */
  readonly texts?: Readonly<Record<string, readonly string[]>> | undefined;
}

type Texts = ReadonlyMap<unknown, readonly string[]>;

const isTextList = (list: unknown): boolean =>
  Array.isArray(list) && list.length > 0 && list.every((text) => typeof text === 'string');
const isTexts = (value: unknown): boolean => isPlainObject(value) && Object.values(value).every(isTextList);

/** Past this depth, or this many parts, a value ends as soon as it can. */
const [DEEP, LARGE] = [8, 2000];
const MAX_ITEMS = 4;
const TRIES = 100;

/** The depth of the shallowest value of each type. A type that has no value of finite size is missing. */
function heightsIn(root: Type): Map<Type, number> {
  const users = new Map([...typesIn(root)].map((type): [Type, Type[]] => [type, []]));
  /** How many more of its parts a type must know to have a value. */
  const waiting = new Map<Type, number>();
  const heights = new Map<Type, number>();
  for (const type of users.keys()) {
    // An array or a map may be empty, so it has a value whatever its items are.
    const parts = 'items' in type ? [] : partsOf(type);
    for (const part of parts) users.get(part)?.push(type);
    const isImpossible = type.tag === REFERENCE || (type.kind === 'enum' && !type.symbols.length);
    const needs = isImpossible ? Infinity : type.kind === 'union' ? 1 : parts.length;
    if (needs) waiting.set(type, needs);
    else heights.set(type, 0);
  }
  for (const [type, height] of heights) {
    for (const user of users.get(type) as Type[]) {
      waiting.set(user, (waiting.get(user) as number) - 1);
      if (!waiting.get(user)) heights.set(user, height + 1);
    }
  }
  return heights;
}

function writeRandom(output: Output, root: Type, heights: Map<Type, number>, rng: SeededRandom, texts: Texts): void {
  let parts = 0;
  function write(type: Type, depth: number): void {
    const mustEnd = ++parts > LARGE || depth >= Math.min(DEEP, output.limits.maxDepth / 2);
    output.limiter.spend(1, output.position);
    const choices = type.kind === 'string' && texts.get(type.tag ?? type.attributes.logicalType);
    if (choices) output.string(rng.pick(choices));
    else if (type.kind === 'union') {
      const most = mustEnd ? (heights.get(type) as number) : Infinity;
      const branch = rng.pick(type.branches.filter((one) => (heights.get(one) ?? Infinity) < most));
      output.long(type.branches.indexOf(branch));
      write(branch, depth);
    } else if (isAny(type)) {
      // The index of its branch for text.
      output.long(3);
      output.string(rng.text());
    } else if (type.kind === 'record') {
      for (const field of type.fields) {
        // An error's data names its class, and takes no other word there.
        if (type.tag === 'js.Error' && field.key === 'class' && field.type.kind === 'string') output.string('Error');
        // The index of its branch for no other keys.
        else if (field === restOf(type)) output.long(0);
        else write(field.type, depth + 1);
      }
    } else if ('items' in type) {
      const count = mustEnd || !heights.has(type.items) ? 0 : rng.below(MAX_ITEMS + 1);
      if (count) output.long(count);
      for (let index = 0; index < count; index++) {
        // The last letter keeps the keys apart.
        if (type.kind === 'map') output.string(rng.word() + 'aeiou'[index]);
        write(type.items, depth + 1);
      }
      output.long(0);
    } else if (type.kind === 'long' && type.attributes[INTEGERS] === 'number') output.bigint(rng.signed(53));
    else writeRandomScalar(output, type, rng);
  }
  write(root, 0);
}

/** Checks the arguments of `randomValues`, and gives a function that makes the next value. */
function createSampler<T>(schema: Schema, options: RandomOptions): () => T {
  const { seed = 0, texts = {}, ...others } = options ?? checkOptions(options, {});
  checkOptions({ seed, texts }, { seed: Number.isSafeInteger, texts: isTexts });
  const { type, rules, options: own, writerOf } = prepare(schema, others);
  const heights = heightsIn(type);
  if (!heights.has(type)) {
    const why = 'each is endless, or needs a reference or an empty choice';
    fail('invalid-schema', `Cannot make a value of ${describeType(type)}: ${why}`);
  }
  const readers = [...new Set([!!own.pinBranches, true])].map((pins) => new DatumReader(type, type, rules, pins));
  const rng = new SeededRandom(seed);
  const choices = new Map(Object.entries(texts));

  // It tries again when a datum is refused, as for a Set with equal items, or data that a user's adapter rejects.
  return () => {
    let failure: CodecError | undefined;
    for (let left = TRIES; left > 0 && failure?.code !== 'limit'; left--) {
      const output = new Output(rules.limits);
      for (const reader of readers) {
        try {
          if (reader === readers[0]) writeRandom(output, type, heights, rng, choices);
          const value = reader.readAll(output.bytes.slice(0, output.position));
          writerOf(type).toBytes(value);
          return value as T;
        } catch (error) {
          failure = toError(error, { offset: undefined });
          if (failure.code !== 'schema-mismatch') break;
        }
      }
    }
    throw wrap(failure, 'invalid-value', 'Cannot make a random value of this schema');
  };
}

function* repeat<T>(make: () => T): Generator<T, never, undefined> {
  for (;;) yield make();
}

/**
 * Gives random values of a schema, without end. They are what `decode` gives, and `encode` takes them; where it could
 * not tell the branch of a union, they have pins.
 * @example const [first, second] = randomValues({ type: 'array', items: 'int' }, { seed: 7 });
 */
export function randomValues<T = unknown>(schema: Schema, options: RandomOptions = {}): Generator<T, never, undefined> {
  const values = repeat(traced(randomValues, () => createSampler<T>(schema, options)));
  const next = values.next.bind(values);
  values.next = () => traced(values.next, next);
  return values;
}
