import { type ParseArgsConfig, parseArgs } from 'node:util';
import type { BuiltinFormat } from '../../builtin-format.ts';
import type { Adapter } from '../../core/adapters/adapter.ts';
import { clip, quote } from '../../core/errors/describe.ts';
import { didYouMean } from '../../core/errors/suggest.ts';
import type { Preset } from '../../core/preset.ts';
import type { FileCodecOptions } from '../../node/files/file-codec.ts';
import { type Context, UsageError } from '../context.ts';
import { type Flags, OPTIONS } from './flags.ts';
import { COMMANDS, type Usage } from './help.ts';
import { tableOptions } from './table-flags.ts';

/** Hides a negative number from the parser, which would take it for options. No real argument holds a NUL. */
const MASK = '\0';

/** What other tools call our commands. */
const COMMAND_SYNONYMS: Readonly<Record<string, string>> = {
  delete: 'del',
  remove: 'del',
  rm: 'del',
  unset: 'del',
  cat: 'convert',
  validate: 'check',
  compare: 'diff',
};

/** Sorts the arguments into options and operands. */
export function parse(args: readonly string[]): { flags: Flags & { help?: true; version?: true }; operands: string[] } {
  const options: ParseArgsConfig['options'] = {};
  for (const [name, [value, , repeats]] of Object.entries(OPTIONS))
    options[name] = { type: value ? 'string' : 'boolean', multiple: !!repeats };
  Object.assign(options, { help: { type: 'boolean', short: 'h' }, version: { type: 'boolean', short: 'v' } });
  const masked = args.map((arg) => (/^-(?:\.?\d|\.?Inf)/i.test(arg) ? MASK + arg : arg));
  // The loop makes the checks of Node's strict mode, whose messages are long and suggest no other option.
  const { values, positionals, tokens } = parseArgs({ args: masked, options, strict: false, tokens: true });
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { name, rawName, value, inlineValue } = token;
    if (!Object.hasOwn(options, name))
      throw new UsageError(`Unknown option '${clip(rawName)}'${didYouMean(name, Object.keys(options), '--')}`);
    if (options[name]?.type === 'boolean') {
      if (value !== undefined) throw new UsageError(`${rawName} takes no value`);
    } else if (value === undefined) throw new UsageError(`${rawName} needs a value`);
    else if (!inlineValue && /^-./s.test(value))
      throw new UsageError(`${rawName} needs a value; if that is ${quote(value)}, write ${rawName}=${clip(value)}`);
  }
  const unmask = (text: string): string => text.replace(MASK, '');
  const flags: Record<string, unknown> = values;
  for (const [name, value] of Object.entries(flags)) {
    if (typeof value === 'string') flags[name] = unmask(value);
    else if (Array.isArray(value)) flags[name] = (value as string[]).map(unmask);
  }
  return { flags: flags as Flags, operands: positionals.map(unmask) };
}

type NumberOption = 'indent' | 'timeout' | 'skip-lines' | `max-${'bytes' | 'depth' | 'digits'}`;

/** The value of an option that takes a number. */
export function wholeNumber(flags: Flags, name: NumberOption): number | undefined {
  const text = flags[name];
  if (text !== undefined && !/^\d+$/.test(text)) throw new UsageError(`--${name} takes a whole number`);
  return text === undefined ? text : Number(text);
}

/** The codec's options that the flags give. */
export function codecOptions(flags: Flags, adapters: readonly Adapter[]): FileCodecOptions {
  return {
    // These keep each value's wire type, shared references and unknown tags, so that the output can have them too.
    exact: true,
    references: true,
    unknownTags: flags.strict ? 'error' : 'keep',
    encoding: flags.encoding,
    separator: flags.separator,
    integers: flags.integers as FileCodecOptions['integers'],
    mapStyle: flags['map-style'] as FileCodecOptions['mapStyle'],
    indent: wholeNumber(flags, 'indent'),
    limits: {
      maxBytes: wholeNumber(flags, 'max-bytes'),
      maxDepth: wholeNumber(flags, 'max-depth'),
      maxDigits: wholeNumber(flags, 'max-digits'),
    },
    adapters,
  };
}

/** The built-in formats, with the options that the flags give them. */
export function configuredFormats(flags: Flags, preset: Preset, warn: Context['warn']): BuiltinFormat[] {
  const { native, 'raw-strings': rawStrings, 'yaml-version': version } = flags;
  if (version !== undefined && version !== '1.1' && version !== '1.2')
    throw new UsageError('--yaml-version takes 1.1 or 1.2');
  const table = { ...tableOptions(flags), skipLines: wholeNumber(flags, 'skip-lines') };
  const choices = { native, rawStrings, version, table, warn } as const;
  const isDefault = [native, rawStrings, version, ...Object.values(table)].every((choice) => choice === undefined);
  return Object.values(preset.formats).map(
    (format: BuiltinFormat) => ((!isDefault || format.rows) && format.files?.configure?.(choices)) || format,
  );
}

/** Looks up a command by its name, and refuses an unknown one. */
export function usageOf(name: string, operands: readonly string[]): Usage {
  const names = Object.keys(COMMANDS);
  if (Object.hasOwn(COMMANDS, name)) return COMMANDS[name] as Usage;
  const later = operands.find((operand) => names.includes(operand));
  const other = Object.hasOwn(COMMAND_SYNONYMS, name) ? COMMAND_SYNONYMS[name] : undefined;
  const hint = later
    ? `; the command comes first: did you mean tmc ${later} ${clip(name)}?`
    : didYouMean(other ?? name, names);
  throw new UsageError(`Unknown command ${quote(name)}${hint ? `${hint} Use` : '; use'} ${names.join(', ')}`);
}
