import { parseArgs } from 'node:util';
import { version } from '../../package.json';
import type { Adapter } from '../core/adapter.ts';
import { clip, quote } from '../core/describe.ts';
import { CodecError } from '../core/error.ts';
import type { Preset } from '../core/preset.ts';
import type { FileCodecOptions } from '../node/file-codec.ts';
import { type Context, type Flags, type Io, UsageError } from './context.ts';
import { COMMANDS, help, OPTIONS, type OptionName, SHARED } from './help.ts';
import { kindsOf, namesOf } from './kinds.ts';
import { loadModule } from './modules.ts';
import { ClosedPipe, messageOf, Output } from './output.ts';

type Values = Flags & { [Name in Exclude<OptionName, keyof Flags | 'adapters'>]?: string } & {
  adapters?: string[];
  help?: boolean;
  version?: boolean;
};

/** Hides a negative number from the parser, which would take it for options. No real argument holds a NUL. */
const MASK = '\0';

const FLAG_NAMES = { inPlace: '--in-place', timeout: '--timeout' };

function parse(args: readonly string[]): { values: Values; operands: string[] } {
  const options = Object.entries(OPTIONS).map(([name, [value]]) => [
    name,
    { type: value ? 'string' : 'boolean', multiple: name === 'adapters' },
  ]);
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

function wholeNumber(
  values: Values,
  name: 'indent' | 'timeout' | `max-${'bytes' | 'depth' | 'digits'}`,
): number | undefined {
  const text = values[name];
  if (text !== undefined && !/^\d+$/.test(text)) throw new UsageError(`--${name} takes a whole number`);
  return text === undefined ? text : Number(text);
}

function codecOptions(values: Values, adapters: readonly Adapter[]): FileCodecOptions {
  return {
    // What the command reads, it can write again as it came.
    exact: true,
    references: true,
    unknownTags: values.strict ? 'error' : 'keep',
    encoding: values.encoding,
    separator: values.separator,
    indent: wholeNumber(values, 'indent'),
    limits: {
      maxBytes: wholeNumber(values, 'max-bytes'),
      maxDepth: wholeNumber(values, 'max-depth'),
      maxDigits: wholeNumber(values, 'max-digits'),
    },
    adapters,
  };
}

async function dispatch(args: readonly string[], io: Io, out: Output, preset: Preset): Promise<number | undefined> {
  const builtin = Object.values(preset.formats);
  const names = namesOf(kindsOf(builtin));
  const { values, operands: all } = parse(args);
  const asksHelp = all[0] === 'help';
  const [name, ...operands] = all.slice(Number(asksHelp));
  const usage = name !== undefined && Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  if (name !== undefined && !usage) {
    throw new UsageError(`Unknown command ${quote(name)}; use ${Object.keys(COMMANDS).join(', ')}`);
  }
  if (values.help || asksHelp || values.version) {
    await out.write(values.version ? `${version}\n` : help(name, names));
    return 0;
  }
  if (!usage) {
    io.stderr.write(help(undefined, names));
    return 2;
  }
  const foreign = (Object.keys(values) as OptionName[]).find((key) => ![...SHARED, ...usage.options].includes(key));
  if (foreign) throw new UsageError(`${name} does not take --${foreign}`);
  const repeats = usage.operands.at(-1)?.endsWith('...');
  if (repeats ? !operands.length : operands.length !== usage.operands.length) {
    throw new UsageError(`${name} takes ${usage.operands.join(' ')}`);
  }
  const modules = await Promise.all((values.adapters ?? []).map(loadModule));
  const options = codecOptions(
    values,
    modules.flatMap(({ adapters }) => adapters),
  );
  const formats = [...builtin, ...modules.flatMap((module) => module.formats)] as unknown as Context['formats'];
  const handling = { inPlace: values['in-place'], timeout: wholeNumber(values, 'timeout'), names: FLAG_NAMES };
  return (await usage.load())(operands, { io, out, flags: values, options, handling, formats });
}

/** Runs `tmc` with these arguments, and gives its exit code: 0 if all is fine, 1 for bad data, 2 for bad usage. */
export async function run(args: readonly string[], io: Io, preset: Preset): Promise<number> {
  const out = new Output(io.stdout);
  // There is nobody to tell that standard error has closed.
  io.stderr.on('error', () => {});
  let code: number | undefined;
  try {
    code = await dispatch(args, io, out, preset);
    await out.flush();
    return code ?? 0;
  } catch (error) {
    if (error instanceof ClosedPipe) return code ?? 0;
    if (!(error instanceof UsageError || error instanceof CodecError)) throw error;
    await out.flush().catch(() => {});
    const isUsage = error instanceof UsageError || error.code === 'invalid-option';
    const lead = (error as CodecError).file ? '' : 'tmc: ';
    io.stderr.write(`${lead}${messageOf(error)}\n${isUsage ? 'Try tmc --help.\n' : ''}`);
    return isUsage ? 2 : 1;
  }
}
