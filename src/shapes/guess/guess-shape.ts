import type { BuiltinFormat } from '../../builtin-format.ts';
import { codecFrom, type Input } from '../../core/codec.ts';
import { CodecError, fail } from '../../core/errors/error.ts';
import type { Limits } from '../../core/limits/limits.ts';
import { checkOptions, type Shape } from '../../core/options.ts';
import { type Preset, resolveFormat } from '../../core/preset.ts';
import { createRules } from '../../core/rules.ts';
import type { Source } from '../../core/streams/sources.ts';
import { speltShape } from '../spellings/shaper.ts';
import { SPELLING_CHECKS, type Spelling } from '../spellings/spelling.ts';
import { guessFrom } from './guess.ts';
import { Survey } from './survey.ts';

/** The options of `guessShape`. Those of a spelling settle what the data leaves in doubt. */
export interface GuessOptions<F> extends Spelling {
  /** A format's name, or a `Format` object. Default: `'json'`. */
  readonly format?: F | undefined;
  /** The limits on a document, or on each record of a stream. Default: those of a codec. */
  readonly limits?: Partial<Limits> | undefined;
  /** Hears of each column that stays text although it looks like more, and of the option that decides. Default: none. */
  readonly onNotice?: ((message: string) => void) | undefined;
}

/** A whole document, or the chunks of a stream. */
export type Guessable = Input<string> | Source<Input<string>>;

async function surveyOf(data: Guessable, format: BuiltinFormat, options: GuessOptions<unknown>): Promise<Survey> {
  const { format: _, onNotice: __, limits, ...spelling } = options;
  const start = () => {
    const survey = new Survey(spelling);
    return {
      survey,
      codec: codecFrom(
        survey.watching(format),
        createRules({ limits }, () => [], format),
      ),
    };
  };
  const isWhole = typeof data === 'string' || data instanceof ArrayBuffer || ArrayBuffer.isView(data);
  if (isWhole && !format.rows) {
    const { survey, codec } = start();
    try {
      codec.decode(data as Input<string>);
      return survey;
    } catch (error) {
      // The text may hold several records, as JSON Lines does.
      if (!(error instanceof CodecError && /^(?:trailing|several)-/.test(error.topic ?? '') && format.streams))
        throw error;
    }
  }
  const { survey, codec } = start();
  for await (const _ of codec.decodeStream((isWhole ? [data] : data) as Source<string>));
  return survey;
}

/** Guesses a shape with an entry point's formats. */
export async function guessShapeWith(data: Guessable, given: GuessOptions<unknown>, preset: Preset): Promise<Shape> {
  const any = (): boolean => true;
  const checks = {
    ...SPELLING_CHECKS,
    format: any,
    limits: any,
    onNotice: (value: unknown) => typeof value === 'function',
  };
  const options = checkOptions(given, checks);
  const named: BuiltinFormat = resolveFormat(options.format ?? 'json', preset);
  if (named.shapes?.isTyped)
    fail('invalid-option', `The values of ${named.name} have their types, so there is nothing to guess`);
  const guess = guessFrom(await surveyOf(data, named, options));
  const spell = (option: string, value: string): string =>
    `${option}: ${JSON.stringify(option === 'missing' ? [value] : value)}`;
  if (options.onNotice) for (const notice of guess.notices(spell)) options.onNotice(notice);
  return speltShape(guess.definition);
}
