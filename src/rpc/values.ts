import type { BuiltinFormat } from '../builtin-format.ts';
import { type Codec, codecFrom } from '../core/codec.ts';
import { fail } from '../core/errors/error.ts';
import type { Limits } from '../core/limits/limits.ts';
import type { Node } from '../core/model/tree.ts';
import type { CodecSettings } from '../core/options.ts';
import { type Builtins, createRules, type Rules } from '../core/rules.ts';
import { codecErrorAdapter, explaining } from './codec-error.ts';
import type { Lists } from './lists.ts';
import { withoutStacks } from './stacks.ts';

/** An engine passes arguments on its stack, which many more would overflow. */
const MOST_ARGUMENTS = 4096;

/** Runs a step, whose error then starts with "Cannot" and `what`. */
export const doing = <T>(what: string, step: () => T, index?: number): T => explaining(`Cannot ${what}`, step, index);

/**
 * Writes and reads the parts of messages, each as a document of its own. As one document, a list of two dates would
 * be tagged as a whole, and other programs would find no list of arguments.
 */
export class Values {
  readonly lists: Lists;
  readonly limits: Limits;
  /** For arguments and results. */
  readonly codec: Codec<Uint8Array>;
  /** For what a method throws. */
  readonly stackless: Codec<Uint8Array>;
  /** For the protocol's own numbers and names, which no option may tag or pin. */
  readonly plain: Codec<Uint8Array>;
  readonly #rules: Rules;

  constructor(format: BuiltinFormat, lists: Lists, settings: CodecSettings, builtins: Builtins) {
    const rules = createRules(settings, (given) => [codecErrorAdapter, ...builtins(given)], format);
    const write: BuiltinFormat['write'] = (tree) => format.write(withoutStacks(tree) as Node, rules);
    const { bind: _, ...slow } = format;
    this.lists = lists;
    this.limits = rules.limits;
    this.codec = codecFrom(format, rules) as Codec<Uint8Array>;
    this.stackless = codecFrom({ ...slow, write }, rules) as Codec<Uint8Array>;
    // However low the limit, the text that says so must fit.
    const limits = { maxBytes: Math.max(rules.limits.maxBytes, 2 ** 14) };
    this.plain = codecFrom(format, createRules({ limits }, builtins, format)) as Codec<Uint8Array>;
    this.#rules = rules;
  }

  /** The pieces of a list of arguments. Together they draw on one budget. */
  writeArguments(args: readonly unknown[], what: string): Uint8Array[] {
    checkCount(args.length, what);
    const write = (arg: unknown, index: number): Uint8Array => doing(what, () => this.codec.encode(arg), index);
    return [this.lists.head(args.length), ...this.#rules.budget.run((all) => Array.from(all, write), args)];
  }

  readArguments(bytes: Uint8Array, what: string): unknown[] {
    const list = this.lists.open(bytes, MOST_ARGUMENTS);
    checkCount(list?.length ?? 0, what);
    if (!list || list.items.length < list.length) return fail('syntax', `Cannot ${what}: they are not a whole list`);
    const read = (item: Uint8Array, index: number): unknown => doing(what, () => this.codec.decode(item), index);
    return this.#rules.budget.run((items) => items.map(read), list.items);
  }
}

function checkCount(count: number, what: string): void {
  if (count > MOST_ARGUMENTS)
    fail('limit', [`Cannot ${what}: there are over ${MOST_ARGUMENTS}`, 'pass them as one list']);
}
