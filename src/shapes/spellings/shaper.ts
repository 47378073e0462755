import type { BuiltinFormat } from '../../builtin-format.ts';
import { CodecError, relocate } from '../../core/errors/error.ts';
import { ESCAPE } from '../../core/model/keys.ts';
import { readNumber } from '../../core/model/numbers.ts';
import type { Node, Slot } from '../../core/model/tree.ts';
import { toWirePath } from '../../core/model/wire-paths.ts';
import type { Shape } from '../../core/options.ts';
import type { Rules } from '../../core/rules.ts';
import type { Shaper } from '../../core/shaper.ts';
import type { Definition, ShapeNode } from '../patterns.ts';
import { isPlainType, type Target } from '../scalars.ts';
import { shapeWith } from '../shape.ts';
import type { Extras } from '../shaper.ts';
import { ShapeWalk } from '../walk.ts';
import { NUMBER_TYPE, numberReader } from './numbers.ts';
import type { Spelling } from './spelling.ts';
import { partsOf } from './table-shaper.ts';
import { isTimeType, timeReader } from './times.ts';

/** One type of a shape, with its spelling. */
interface Entry {
  readonly type: string;
  readonly spelling: Spelling;
  /** The node that a text stands for. */
  read(text: string): Node;
}

function toEntry(type: string, spelling: Spelling, rules: Rules): Entry {
  const { missing = [], thousands, decimal = thousands === '.' ? ',' : undefined, dateFormat, timeZone } = spelling;
  const readTime = isTimeType(type) && (dateFormat ?? timeZone) ? timeReader(type, spelling, rules) : undefined;
  const readDigits =
    NUMBER_TYPE.test(type) && (decimal ?? thousands) ? numberReader(decimal ?? '.', thousands) : undefined;
  function read(given: string): Node {
    const text = given.trim();
    if (missing.includes(text)) return null;
    const digits = readDigits?.(text);
    if (digits) return type === 'number' ? readNumber(digits, rules.limits) : digits;
    return readTime ? readTime(text) : given;
  }
  return { type, spelling, read };
}

/** Respells the texts of a document that is read. In one that is written, it tags each text that reading would change. */
class SpellingWalk extends ShapeWalk {
  readonly #entries: readonly (Entry | undefined)[];
  readonly #isWriting: boolean;

  constructor(target: Target, entries: readonly (Entry | undefined)[], isWriting: boolean) {
    super(target);
    this.#entries = entries;
    this.#isWriting = isWriting;
  }

  protected box({ tag, node }: Slot): Node {
    return tag === undefined ? node : this.rules.keys.box(tag, node);
  }

  protected value(slot: Slot, place: ShapeNode): Slot {
    const { tag, node } = slot;
    if (tag !== undefined || typeof node !== 'string') return this.inner(slot, place);
    const entry = this.#entries[Number(place.type)];
    if (!entry) return slot;
    try {
      const read = entry.read(node);
      if (read === node) return slot;
      if (!this.#isWriting) return { node: read };
    } catch (error) {
      if (!this.#isWriting) throw error instanceof CodecError ? relocate(error, { path: this.path }) : error;
    }
    return entry.type === 'number'
      ? { tag: 'float64', node }
      : { tag: isPlainType(entry.type) ? ESCAPE : entry.type, node };
  }
}

/** Applies a definition whose types may have spellings, as in `int; missing=NA`. */
export function createSpeltShaper(definition: Definition, own: Rules, extras: Extras): Shaper {
  const { shaper, spellings, root } = partsOf(definition, own, extras);
  if (!root) return shaper;
  const types = Object.values(shaper.definition);
  const entries = spellings.map((spelling, index) => spelling && toEntry(types[index] as string, spelling, own));

  // A table respells its own cells, as it cuts them.
  const walk = (tree: unknown, rules: Rules, format: BuiltinFormat | undefined, isWriting = false): Node =>
    format?.rows ? (tree as Node) : new SpellingWalk({ rules, format }, entries, isWriting).root(tree as Node, root);

  const decode: Shaper['decode'] = (tree, rules, format, data) => {
    let respelt: Node;
    try {
      respelt = walk(tree, rules, format);
    } catch (error) {
      if (!(error instanceof CodecError && data)) throw error;
      throw relocate(error, { ...format?.locate?.(data, toWirePath(tree, error.path, rules).wirePath, rules) });
    }
    return shaper.decode(respelt, rules, format, data);
  };

  return {
    ...shaper,
    decode,
    read: (tree, rules, format) => shaper.read(walk(tree, rules, format), rules, format),
    write: (tree, rules, format) => walk(shaper.write(tree, rules, format), rules, format, true),
    bind(format: BuiltinFormat, rules) {
      if (format.rows || format.shapes?.isTyped) return shaper.bind(format, rules);
      const [untag = (tree: Node) => tree, finish = format.write] = format.shapes?.writeSteps ?? [];
      const write: BuiltinFormat['write'] = (tree) => finish.call(format, walk(tree, rules, format, true), rules);
      const shapes = { ...format.shapes, writeSteps: [untag, write] as const };
      return {
        ...shaper.bind({ ...format, shapes } as BuiltinFormat, rules),
        decode: (data) => decode(format.read(data, rules), rules, format, data),
      };
    },
  };
}

/** A shape whose spellings apply in every format. */
export const speltShape = (definition: Definition): Shape => shapeWith(definition, { create: createSpeltShaper });
