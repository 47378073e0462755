import { version } from '../../package.json';
import { printable } from '../core/errors/describe.ts';
import { CodecError } from '../core/errors/error.ts';
import type { Preset } from '../core/preset.ts';
import { help, type OptionName, SHARED, type Usage } from './arguments/help.ts';
import { loadModule } from './arguments/modules.ts';
import { operandsOf, swapHint } from './arguments/operands.ts';
import { codecOptions, configured, parse, usageOf, wholeNumber } from './arguments/parse.ts';
import { prepare } from './arguments/prepare.ts';
import { type Context, type Io, UsageError } from './context.ts';
import { kindsOf, namesOf } from './io/kinds.ts';
import { ClosedPipe, messageOf, Output } from './io/output.ts';
import { painter } from './io/terminal.ts';

const FLAG_NAMES = { inPlace: '--in-place', timeout: '--timeout' };

/** The arguments, as far as they have been understood. The report of an error draws on it. */
interface Call {
  name?: string | undefined;
  usage?: Usage | undefined;
  operands: readonly string[];
}

async function dispatch(
  args: readonly string[],
  io: Io,
  out: Output,
  preset: Preset,
  call: Call,
): Promise<number | undefined> {
  const names = namesOf(kindsOf(Object.values(preset.formats)));
  const { values, operands: all } = parse(args);
  const asksHelp = all[0] === 'help';
  const [name, ...given] = all.slice(Number(asksHelp));
  const usage = name === undefined ? name : usageOf(name, given);
  if (values.help || asksHelp || values.version) {
    await out.write(values.version ? `${version}\n` : help(name, names));
    return 0;
  }
  if (!usage || !name) {
    io.stderr.write(help(undefined, names));
    return 2;
  }
  const foreign = (Object.keys(values) as OptionName[]).find((key) => ![...SHARED, ...usage.options].includes(key));
  if (foreign) throw new UsageError(`${name} does not take --${foreign}`);
  const modules = await Promise.all((values.adapters ?? []).map(loadModule));
  const options = codecOptions(
    values,
    modules.flatMap(({ adapters }) => adapters),
  );
  const formats = [
    ...configured(values, preset),
    ...modules.flatMap((module) => module.formats),
  ] as unknown as Context['formats'];
  const handling = { inPlace: values['in-place'], timeout: wholeNumber(values, 'timeout'), names: FLAG_NAMES };
  const said = new Set<string>();
  const notice = (kind: string, message: string): void => {
    if (said.size < said.add(kind).size)
      io.stderr.write(`${painter(io, io.stderr)('yellow', 'tmc:')} ${printable(message)}\n`);
  };
  const context: Context = { io, out, flags: values, options, handling, formats, notice };
  const operands = operandsOf(name, usage, given, context);
  Object.assign(call, { name, usage, operands });
  if (!usage.load) {
    await out.write((await import('./commands/completion.ts')).completion(operands[0] as string, names));
    return 0;
  }
  return (await usage.load())(operands, await prepare(usage, operands, values, context));
}

/** Runs `tmc` with these arguments, and gives its exit code: 0 if all is fine, 1 for bad data, 2 for bad usage. */
export async function run(args: readonly string[], io: Io, preset: Preset): Promise<number> {
  const out = new Output(io.stdout);
  // There is nobody to tell that standard error has closed.
  io.stderr.on('error', () => {});
  const call: Call = { operands: [] };
  let code: number | undefined;
  try {
    code = await dispatch(args, io, out, preset, call);
    await out.flush();
    return code ?? 0;
  } catch (error) {
    if (error instanceof ClosedPipe) return code ?? 0;
    if (!(error instanceof UsageError || error instanceof CodecError)) throw error;
    await out.flush().catch(() => {});
    const isUsage = error instanceof UsageError || error.code === 'invalid-option';
    const [first, ...excerpt] = `${(error as CodecError).file ? '' : 'tmc: '}${messageOf(error)}`.split('\n');
    const hint = (error as CodecError).code === 'not-found' ? swapHint(call.name, call.operands) : '';
    const lines = [painter(io, io.stderr)('red', first + hint), ...excerpt, ...(isUsage ? ['Try tmc --help.'] : [])];
    io.stderr.write(`${lines.join('\n')}\n`);
    return isUsage ? 2 : (call.usage?.trouble ?? 1);
  }
}
