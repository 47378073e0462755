import type { BuiltinFormat } from '../builtin-format.ts';
import type { Heads } from '../bytes/items/heads.ts';
import { type Codec, codecFrom } from '../core/codec.ts';
import { fail } from '../core/errors/error.ts';
import type { Limits } from '../core/limits/limits.ts';
import type { Node } from '../core/model/tree.ts';
import type { CodecSettings } from '../core/options.ts';
import { type Builtins, createRules, type Rules } from '../core/rules.ts';
import { codecErrorAdapter, withContext } from './codec-error.ts';
import { listHead, splitList } from './lists.ts';
import { withoutStacks } from './stacks.ts';
import { rulesAndViews, type ViewOptions, type Views } from './views.ts';

/** Arguments are passed on the engine's stack, so a call with very many would overflow it. */
const MAX_ARGUMENTS = 4096;

/**
 * Writes and reads the parts of messages, each as a document of its own. As one document, a list of two dates would
 * be tagged as a whole, and other programs would find no list of arguments.
 */
export class Values {
  readonly heads: Heads;
  readonly limits: Limits;
  readonly views: Views;
  /** Reads arguments, results and errors. */
  readonly decode: (bytes: Uint8Array) => unknown;
  /** Writes an argument or a result. */
  readonly encode: (value: unknown) => Uint8Array;
  /** Writes what a method throws. */
  readonly encodeStackless: (value: unknown) => Uint8Array;
  /** For the protocol's own numbers and names, which no option may tag or pin. */
  readonly plain: Codec<Uint8Array>;
  readonly #rules: Rules;

  constructor(format: BuiltinFormat, heads: Heads, settings: CodecSettings, builtins: Builtins, viewing: ViewOptions) {
    const [rules, views] = rulesAndViews(viewing, settings, (given) => [codecErrorAdapter, ...builtins(given)], format);
    const write: BuiltinFormat['write'] = (tree) => format.write(withoutStacks(tree) as Node, views.rules);
    const { bind: _, ...slow } = format;
    const reader = codecFrom(format, rules);
    const writer = views.rules === rules ? reader : codecFrom(format, views.rules);
    const stackless = codecFrom({ ...slow, write }, views.rules);
    this.heads = heads;
    this.limits = rules.limits;
    this.views = views;
    this.decode = reader.decode;
    this.encode = (value) => writer.encode(views.toPublic(value)) as Uint8Array;
    this.encodeStackless = (value) => stackless.encode(views.toPublic(value)) as Uint8Array;
    // However low the limit, the text that says so must fit.
    const limits = { maxBytes: Math.max(rules.limits.maxBytes, 2 ** 14) };
    this.plain = codecFrom(format, createRules({ limits }, builtins, format)) as Codec<Uint8Array>;
    this.#rules = rules;
  }

  /** The pieces of a list of arguments. They share one memory budget. */
  writeArguments(args: readonly unknown[], what: string): Uint8Array[] {
    checkCount(args.length, what);
    const write = (arg: unknown, index: number): Uint8Array => withContext(what, () => this.encode(arg), index);
    return [listHead(this.heads, args.length), ...this.views.rules.budget.run((all) => Array.from(all, write), args)];
  }

  readArguments(bytes: Uint8Array, what: string): unknown[] {
    const list = splitList(this.heads, bytes, MAX_ARGUMENTS);
    checkCount(list?.length ?? 0, what);
    if (!list || list.items.length < list.length) return fail('syntax', `Cannot ${what}: they are not a whole list`);
    const read = (item: Uint8Array, index: number): unknown => withContext(what, () => this.decode(item), index);
    return this.#rules.budget.run((items) => items.map(read), list.items);
  }
}

function checkCount(count: number, what: string): void {
  if (count > MAX_ARGUMENTS)
    fail('limit', [`Cannot ${what}: there are over ${MAX_ARGUMENTS}`, 'pass them as one list']);
}
