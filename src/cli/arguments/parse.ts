import { parseArgs } from 'node:util';
import type { BuiltinFormat } from '../../builtin-format.ts';
import type { Adapter } from '../../core/adapters/adapter.ts';
import { clip, quote } from '../../core/errors/describe.ts';
import { didYouMean } from '../../core/errors/suggest.ts';
import type { Preset } from '../../core/preset.ts';
import type { FileCodecOptions } from '../../node/files/file-codec.ts';
import { type Flags, UsageError } from '../context.ts';
import { REPEATED } from './flags.ts';
import { COMMANDS, OPTIONS, type OptionName, type Usage } from './help.ts';

/** The options that were given. */
export type Values = Flags & { [Name in Exclude<OptionName, keyof Flags | 'adapters' | 'raw-strings'>]?: string } & {
  adapters?: string[];
  'raw-strings'?: boolean;
  help?: boolean;
  version?: boolean;
};

/** Hides a negative number from the parser, which would take it for options. No real argument holds a NUL. */
const MASK = '\0';

/** What other tools call our commands. */
const OTHER_NAMES: Readonly<Record<string, string>> = {
  delete: 'del',
  remove: 'del',
  rm: 'del',
  unset: 'del',
  cat: 'convert',
  validate: 'check',
  compare: 'diff',
};

/** Sorts the arguments into options and the rest. */
export function parse(args: readonly string[]): { values: Values; operands: string[] } {
  const options = Object.entries(OPTIONS).map(([name, [value]]) => [
    name,
    { type: value ? 'string' : 'boolean', multiple: ['adapters', 'where', ...REPEATED].includes(name) },
  ]);
  const known = [...Object.keys(OPTIONS), 'help', 'version'];
  const flags = args
    .slice(0, args.includes('--') ? args.indexOf('--') : undefined)
    .map((arg) => /^--([^=]+)/s.exec(arg)?.[1]);
  const unknown = flags.find((flag) => flag !== undefined && !known.includes(flag));
  if (unknown !== undefined)
    throw new UsageError(`Unknown option '--${clip(unknown)}'${didYouMean(unknown, known, '--')}`);
  try {
    const { values, positionals } = parseArgs({
      args: args.map((arg) => (/^-(?:\.?\d|\.?Inf)/i.test(arg) ? MASK + arg : arg)),
      options: {
        ...Object.fromEntries(options),
        help: { type: 'boolean', short: 'h' },
        version: { type: 'boolean', short: 'v' },
      },
      allowPositionals: true,
    });
    return { values: values as Values, operands: positionals.map((operand) => operand.replace(MASK, '')) };
  } catch (error) {
    throw new UsageError(clip((error as Error).message.replace(/\.\s.*/s, ''), 200));
  }
}

/** The value of an option that takes a number. */
export function wholeNumber(
  values: Values,
  name: 'indent' | 'timeout' | 'skip-lines' | `max-${'bytes' | 'depth' | 'digits'}`,
): number | undefined {
  const text = values[name];
  if (text !== undefined && !/^\d+$/.test(text)) throw new UsageError(`--${name} takes a whole number`);
  return text === undefined ? text : Number(text);
}

/** The codec's options that the flags give. */
export function codecOptions(values: Values, adapters: readonly Adapter[]): FileCodecOptions {
  return {
    // What the command reads, it can write again as it came.
    exact: true,
    references: true,
    unknownTags: values.strict ? 'error' : 'keep',
    encoding: values.encoding,
    separator: values.separator,
    integers: values.integers as FileCodecOptions['integers'],
    indent: wholeNumber(values, 'indent'),
    limits: {
      maxBytes: wholeNumber(values, 'max-bytes'),
      maxDepth: wholeNumber(values, 'max-depth'),
      maxDigits: wholeNumber(values, 'max-digits'),
    },
    adapters,
  };
}

/** The built-in formats, with the options that the flags give them. */
export function configured(values: Values, preset: Preset): BuiltinFormat[] {
  const { native, 'raw-strings': rawStrings, 'yaml-version': version } = values;
  if (version !== undefined && version !== '1.1' && version !== '1.2')
    throw new UsageError('--yaml-version takes 1.1 or 1.2');
  const { delimiter, decimal, ragged } = values;
  const table = {
    delimiter,
    decimal,
    ragged,
    skipLines: wholeNumber(values, 'skip-lines'),
    columns: values.columns?.split(','),
  };
  const choices = { native, rawStrings, version, table } as const;
  const isPlain = [native, rawStrings, version, ...Object.values(table)].every((choice) => choice === undefined);
  return Object.values(preset.formats).map(
    (format: BuiltinFormat) => (!isPlain && format.files?.configure?.(choices)) || format,
  );
}

/** How a command is called. One that does not exist is an error. */
export function usageOf(name: string, operands: readonly string[]): Usage {
  const names = Object.keys(COMMANDS);
  if (Object.hasOwn(COMMANDS, name)) return COMMANDS[name] as Usage;
  const later = operands.find((operand) => names.includes(operand));
  const other = Object.hasOwn(OTHER_NAMES, name) ? OTHER_NAMES[name] : undefined;
  const hint = later
    ? `; the command comes first: did you mean tmc ${later} ${clip(name)}?`
    : didYouMean(other ?? name, names);
  throw new UsageError(`Unknown command ${quote(name)}${hint ? `${hint} Use` : '; use'} ${names.join(', ')}`);
}
