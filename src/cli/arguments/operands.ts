import { existsSync } from 'node:fs';
import { clip, quote } from '../../core/errors/describe.ts';
import { type Context, UsageError } from '../context.ts';
import { kindOfFile } from '../io/kinds.ts';
import { synopsis, type Usage } from './help.ts';

const shellWord = (text: string): string => (/^[\w./=+-]+$/.test(text) ? clip(text) : `'${clip(text)}'`);

/** A command's operands, with `-` for each input or output that is left out. */
export function operandsOf(name: string, usage: Usage, given: readonly string[], context: Context): string[] {
  const names = usage.operands;
  const [first = ''] = given;
  const isFile = (text: string): boolean => !!kindOfFile(text, context) && existsSync(text);
  const refuse = (): never => {
    throw new UsageError(`${name} takes ${synopsis(usage)}`);
  };
  const missing = names.at(-1)?.includes('...') ? Number(!given.length) : names.length - given.length;
  const optional = names.filter((each) => each[0] === '[').length;
  if (missing < 0 || missing > optional) refuse();
  if (missing) {
    const isInputLeftOut = missing === optional && names[0]?.[0] === '[';
    // Reading a document from the keyboard is a mistake, and so is `tmc get a.json`, whose PATH is missing.
    const takesInput = isInputLeftOut || optional === 1;
    if ((takesInput && context.io.stdin.isTTY) || (isInputLeftOut && isFile(first))) refuse();
    return isInputLeftOut ? ['-', ...given, ...Array(missing - 1).fill('-')] : [...given, '-'];
  }
  const at = names[1] === 'PATH' && first !== '-' && !existsSync(first) ? given.findIndex(isFile) : -1;
  if (at > 0 && !kindOfFile(first, context)) {
    const swapped = [given[at] as string, ...given.filter((_, index) => index !== at)];
    throw new UsageError(
      `There is no file ${quote(first)}; did you mean tmc ${name} ${swapped.map(shellWord).join(' ')}?`,
    );
  }
  return [...given];
}

/** A hint for `tmc convert OUT IN`, where the first file is missing and the second exists. */
export function swapHint(name: string | undefined, [from = '', to = '']: readonly string[]): string {
  const isSwapped = name === 'convert' && from !== '-' && to !== '-' && !existsSync(from) && existsSync(to);
  return isSwapped ? `; the input comes first: did you mean tmc convert ${shellWord(to)} ${shellWord(from)}?` : '';
}
