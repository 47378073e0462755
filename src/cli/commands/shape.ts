import { type CodecError, relocate } from '../../core/errors/error.ts';
import type { Shape } from '../../core/options.ts';
import type { Definition } from '../../shapes/patterns.ts';
import { TypeCollector } from '../../shapes/samples.ts';
import { shapeWith } from '../../shapes/shape.ts';
import { bareTypes } from '../../shapes/spellings/spelling.ts';
import { printJsonSchema } from '../arguments/declared.ts';
import type { Command, Context } from '../context.ts';
import { guessing, printNotices } from '../io/guess.ts';
import { Input } from '../io/input.ts';
import { outputKind } from '../io/kinds.ts';
import { itemPath, mapPaths } from '../io/shaping.ts';
import { printableLines } from '../io/terminal.ts';
import { Writer } from '../io/writer.ts';

/** The types that the values of some files have. */
async function typesIn(names: readonly string[], context: Context): Promise<Definition> {
  const inputs = names.map((name) => Input.open(name, context));
  const collector = new TypeCollector((inputs[0] as Input).file.rules);
  for (const input of inputs) {
    for await (const value of input.values()) {
      try {
        collector.add(value);
      } catch (error) {
        throw relocate(error as CodecError, { file: input.file.file });
      }
    }
  }
  return collector.definition();
}

/** The guessed types, and those that the values have by their tags or by `--shape`. */
function guessedTypes(names: readonly string[], given: Context): Promise<Definition> {
  return guessing(names, given, async (guess, context) => {
    printNotices(guess, context);
    const guessed = context.flags.split ? mapPaths(guess.definition, itemPath) : guess.definition;
    const isTyped = guess.hasTags || context.shaping || !guess.columns.length;
    const own = isTyped ? await typesIn(names, context) : {};
    const tags = Object.entries(own).filter(([, type]) => context.shaping && type !== 'string');
    return { ...own, ...guessed, ...Object.fromEntries(tags) };
  });
}

/** `tmc shape FILE...` */
export const shape: Command = async (names, context) => {
  const { flags, io, out } = context;
  if (!names.length) return printJsonSchema(context.options.shape as Shape, context);
  const types = await (flags.guess ? guessedTypes : typesIn)(names, context);
  if (flags['json-schema']) return printJsonSchema(shapeWith(bareTypes(types)), context);
  const writer = new Writer(outputKind('-', context), context, !!io.stdout.isTTY);
  const text = writer.document(types);
  await out.write(io.stdout.isTTY ? printableLines(text as string) : text);
  return 0;
};
