import { version } from '../../package.json';
import { printable } from '../core/errors/describe.ts';
import { CodecError } from '../core/errors/error.ts';
import type { Preset } from '../core/preset.ts';
import { addedLinesOf } from '../node/errors.ts';
import { type OptionName, SHARED } from './arguments/flags.ts';
import { help, type Usage } from './arguments/help.ts';
import { loadModule } from './arguments/modules.ts';
import { operandsOf, swapHint } from './arguments/operands.ts';
import { codecOptions, configuredFormats, parse, usageOf, wholeNumber } from './arguments/parse.ts';
import { inputsOf, prepare } from './arguments/prepare.ts';
import { withFlags } from './arguments/table-flags.ts';
import { type Context, type Io, UsageError } from './context.ts';
import { kindsOf, namesOf } from './io/kinds.ts';
import { ClosedPipe, headlineOf, Output } from './io/output.ts';
import { onInterrupt } from './io/signals.ts';
import { painter } from './io/terminal.ts';

const FLAG_NAMES = { inPlace: '--in-place', timeout: '--timeout' };

/** The arguments, as far as they have been understood. The report of an error draws on it. */
interface Call {
  name?: string | undefined;
  usage?: Usage | undefined;
  operands: readonly string[];
}

async function dispatch(args: readonly string[], io: Io, out: Output, preset: Preset, call: Call): Promise<number> {
  const names = namesOf(kindsOf(Object.values(preset.formats)));
  const { flags, operands: all } = parse(args);
  const asksHelp = all[0] === 'help';
  const [name, ...given] = all.slice(Number(asksHelp));
  const usage = name === undefined ? name : usageOf(name, given);
  if (flags.help || asksHelp || flags.version) {
    await out.write(flags.version ? `${version}\n` : help(name, names));
    return 0;
  }
  if (!usage || !name) {
    io.stderr.write(help(undefined, names));
    return 2;
  }
  const misplaced = (Object.keys(flags) as OptionName[]).find((key) => ![...SHARED, ...usage.options].includes(key));
  if (misplaced) throw new UsageError(`${name} does not take --${misplaced}`);
  const modules = await Promise.all((flags.adapters ?? []).map(loadModule));
  const adapters = modules.flatMap((module) => module.adapters);
  const options = codecOptions(flags, adapters);
  const ownFormats = modules.flatMap((module) => module.formats);
  const timeout = wholeNumber(flags, 'timeout');
  const handling = { inPlace: flags['in-place'], timeout, onInterrupt, names: FLAG_NAMES };
  const said = new Set<string>();
  const notice = (kind: string, message: string): void => {
    if (!said.has(kind)) io.stderr.write(`${painter(io, io.stderr)('yellow', 'tmc:')} ${printable(message)}\n`);
    said.add(kind);
  };
  const warn: Context['warn'] = (kind, message) => notice(kind, withFlags(message));
  const formats = [...configuredFormats(flags, preset, warn), ...ownFormats] as unknown as Context['formats'];
  const context: Context = { io, out, flags, options, handling, formats, notice, warn };
  const needsNoInput = flags['json-schema'] && flags.shape !== undefined && !given.length;
  const operands = needsNoInput ? [] : operandsOf(name, usage, given, context);
  Object.assign(call, { name, usage, operands });
  if (!usage.load) {
    await out.write((await import('./commands/completion.ts')).completion(operands[0] as string, names));
    return 0;
  }
  const command = await usage.load();
  const prepared = await prepare(usage, operands, context);
  // `tmc shape` prints its guess, where the other commands apply it.
  if (flags.guess && name !== 'shape') {
    if (prepared.shaping) throw new UsageError('Give --guess or --shape, not both');
    const { withGuess } = await import('./io/guess.ts');
    const hasSchema = name === 'append' || flags.schema !== undefined;
    return withGuess(inputsOf(usage, operands), prepared, hasSchema, (guessed) => command(operands, guessed));
  }
  const code = await command(operands, prepared);
  prepared.shaping?.report?.();
  return code;
}

/** Runs `tmc` with these arguments, and gives its exit code: 0 if all is fine, 1 for bad data, 2 for bad usage. */
export async function run(args: readonly string[], io: Io, preset: Preset): Promise<number> {
  const out = new Output(io.stdout);
  // A closed standard error must not crash the command, and cannot be reported anywhere.
  io.stderr.on('error', () => {});
  const call: Call = { operands: [] };
  let code = 0;
  try {
    code = await dispatch(args, io, out, preset, call);
    await out.flush();
    return code;
  } catch (error) {
    if (error instanceof ClosedPipe) return code;
    if (!(error instanceof UsageError || error instanceof CodecError)) throw error;
    await out.flush().catch(() => {});
    const isUsage = error instanceof UsageError || error.code === 'invalid-option';
    const { file, code: errorCode } = error as Partial<CodecError>;
    const hint = errorCode === 'not-found' ? swapHint(call.name, call.operands) : '';
    const headline = painter(io, io.stderr)('red', `${file ? '' : 'tmc: '}${headlineOf(error)}${hint}`);
    io.stderr.write(`${headline}${addedLinesOf(error)}\n${isUsage ? 'Try tmc --help.\n' : ''}`);
    return isUsage ? 2 : (call.usage?.errorCode ?? 1);
  }
}
