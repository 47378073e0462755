import type { BuiltinFormat } from '../builtin-format.ts';
import { spellScalar } from '../core/errors/describe.ts';
import type { CodecError } from '../core/errors/error.ts';
import { Literal, type Node } from '../core/model/tree.ts';
import type { Rules } from '../core/rules.ts';
import type { EditSupport } from '../edit/capability.ts';
import type { Choices } from '../node/capability.ts';
import type { Dialect, Make, Times } from './dialect.ts';
import { withFastPaths } from './fast-path/bind.ts';
import { Kind } from './items/heads.ts';
import { ItemReader } from './items/item-reader.ts';
import { writingNatively } from './native/to-native.ts';
import { withOriginals } from './splice/originals.ts';
import { ByteSplicer } from './splice/splice.ts';

/** A dialect whose reader keeps the float `1.0` apart from the integer `1`, except inside a CBOR tag. */
function keepingFloats(dialect: Dialect): Dialect {
  class Reader extends dialect.Reader {
    #openTags = 0;

    override node(): Node {
      const kind = this.input.peek();
      if (kind === Kind.Tag) this.#openTags++;
      const node = super.node();
      if (kind === Kind.Tag) this.#openTags--;
      const isWholeFloat = kind === Kind.Float && !this.#openTags && Number.isSafeInteger(node);
      return isWholeFloat ? new Literal(`${spellScalar(node)}.0`, node as number) : node;
    }
  }
  return { ...dialect, Reader };
}

/** Whether bytes parse as maps or lists. MessagePack is hardly ever valid CBOR, or the reverse. */
function recognise({ heads, Reader }: Dialect, head: Uint8Array, isWhole: boolean, rules: Rules): boolean {
  const input = new ItemReader(head, heads);
  try {
    do {
      const start = input.position;
      while (input.peek() === Kind.Tag) input.argument(input.head());
      if (input.peek() !== Kind.Map && input.peek() !== Kind.List) return false;
      input.position = start;
      new Reader(input, rules).node();
    } while (input.remaining);
    return true;
  } catch (error) {
    // The head of a long file is cut short. Other data also fails so, by a bogus length, but within its first bytes.
    return !isWhole && (error as CodecError).code === 'truncated' && input.position > 1024;
  }
}

/** MessagePack or CBOR with all that files need. */
export function asFile(
  dialectOf: (choices: Choices) => Dialect,
  times: Times,
  make: Make,
  choices: Choices = {},
): BuiltinFormat<Uint8Array> {
  const plain = dialectOf(choices);
  const dialect = choices.spelling ? keepingFloats(plain) : plain;
  // The fast paths read floats and strings themselves, so they would bypass a reader that these options choose.
  const base = choices.spelling || choices.rawStrings ? make(dialect) : withFastPaths(dialect, times, make);
  const format = choices.native ? writingNatively(base) : base;
  const openBytes: EditSupport['openBytes'] = (data, rules) => {
    const { tree, root } = withOriginals(make(plain).read(data, rules) as Node, data, plain.heads, rules);
    return {
      tree,
      splice: (plan, isForeign) =>
        new ByteSplicer(data, plain, rules, isForeign || !!choices.native).document(plan, root),
    };
  };
  return Object.assign(format, {
    editing: { openBytes },
    native: {
      ...format.native,
      literal: (text: string, value: unknown) => typeof value === 'number' && /^-?\d+\.0$/.test(text),
    },
    files: {
      configure: (more: Choices) => asFile(dialectOf, times, make, { ...choices, ...more }),
      recognise: (head: Uint8Array, isWhole: boolean, rules: Rules) =>
        recognise(plain, head, isWhole, rules) ? ('document' as const) : undefined,
    },
  });
}
