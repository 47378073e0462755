import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { version } from '../../package.json';
import type { Adapter } from '../core/adapter.ts';
import { clip, quote } from '../core/describe.ts';
import { CodecError } from '../core/error.ts';
import type { FileCodecOptions } from '../node/file-codec.ts';
import { type Flags, type Io, UsageError } from './context.ts';
import { COMMANDS, help, OPTIONS, type OptionName, SHARED } from './help.ts';
import { ClosedPipe, messageOf, Output } from './output.ts';

type Values = Flags & { [Name in Exclude<OptionName, keyof Flags | 'adapters'>]?: string } & {
  adapters?: string[];
  help?: boolean;
  version?: boolean;
};

/** Hides a negative number from the parser, which would take it for options. No real argument holds a NUL. */
const MASK = '\0';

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

function wholeNumber(values: Values, name: 'indent' | `max-${'bytes' | 'depth' | 'digits'}`): number | undefined {
  const text = values[name];
  if (text !== undefined && !/^\d+$/.test(text)) throw new UsageError(`--${name} takes a whole number`);
  return text === undefined ? text : Number(text);
}

/** The adapters that a module exports: singly or in lists, by name or as its default. */
async function loadAdapters(path: string): Promise<Adapter[]> {
  const module = await import(pathToFileURL(resolve(path)).href).catch((error) => {
    const problem = existsSync(path) ? clip(String(error?.message ?? error), 200) : 'there is no such file';
    throw new UsageError(`Cannot load ${quote(path)}: ${problem}`);
  });
  // CommonJS exports arrive as the properties of the default.
  const exported = [...Object.values(module), ...Object.values(module.default ?? {})].flat() as Partial<Adapter>[];
  const adapters = new Set(exported.filter((item) => typeof item === 'object' && typeof item?.tag === 'string'));
  if (!adapters.size) throw new UsageError(`${quote(path)} exports no adapters`);
  return [...adapters] as Adapter[];
}

async function codecOptions(values: Values): Promise<FileCodecOptions> {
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
    adapters: (await Promise.all((values.adapters ?? []).map(loadAdapters))).flat(),
  };
}

async function dispatch(args: readonly string[], io: Io, out: Output): Promise<number | undefined> {
  const { values, operands: all } = parse(args);
  const asksHelp = all[0] === 'help';
  const [name, ...operands] = all.slice(Number(asksHelp));
  const usage = name !== undefined && Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  if (name !== undefined && !usage) {
    throw new UsageError(`Unknown command ${quote(name)}; use ${Object.keys(COMMANDS).join(', ')}`);
  }
  if (values.help || asksHelp || values.version) {
    await out.write(values.version ? `${version}\n` : help(name));
    return 0;
  }
  if (!usage) {
    io.stderr.write(help(undefined));
    return 2;
  }
  const foreign = (Object.keys(values) as OptionName[]).find((key) => ![...SHARED, ...usage.options].includes(key));
  if (foreign) throw new UsageError(`${name} does not take --${foreign}`);
  const repeats = usage.operands.at(-1)?.endsWith('...');
  if (repeats ? !operands.length : operands.length !== usage.operands.length) {
    throw new UsageError(`${name} takes ${usage.operands.join(' ')}`);
  }
  const [command, options] = await Promise.all([usage.load(), codecOptions(values)]);
  return command(operands, { io, out, flags: values, options });
}

/** Runs `tmc` with these arguments, and gives its exit code: 0 if all is fine, 1 for bad data, 2 for bad usage. */
export async function run(args: readonly string[], io: Io): Promise<number> {
  const out = new Output(io.stdout);
  // There is nobody to tell that standard error has closed.
  io.stderr.on('error', () => {});
  let code: number | undefined;
  try {
    code = await dispatch(args, io, out);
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
