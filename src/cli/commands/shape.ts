import { type CodecError, relocate } from '../../core/errors/error.ts';
import type { Rules } from '../../core/rules.ts';
import { TypeCollector } from '../../shapes/samples.ts';
import type { Command } from '../context.ts';
import { Input } from '../io/input.ts';
import { outputKind } from '../io/kinds.ts';
import { printableLines } from '../io/terminal.ts';
import { Writer } from '../io/writer.ts';

/** What the text of each type looks like. A match counts only if the type's adapter can read it too. */
const PATTERNS: Readonly<Record<string, RegExp>> = {
  'time.Time': /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d|$)/,
  'time.Duration': /^-?\d[\da-z\u00b5. ]*[a-z]$|^P(?:T|\d)/,
  '*url.URL': /^[a-z][a-z\d+.-]*:\/\/[^\s{}$]+$/,
};

/** Keys under which `500m` is no duration. In Kubernetes, `cpu: 500m` is half a core. */
const QUANTITY_KEY = /cpu|mem|size|storage|bytes|distance|length|height|width/i;

function guess(value: unknown, key: string | undefined, { registry }: Rules): string | undefined {
  if (typeof value === 'number')
    return Number.isInteger(value) && !Number.isSafeInteger(value) && Math.abs(value) < 2 ** 63 ? 'int' : undefined;
  if (typeof value !== 'string' || value.length > 2000) return undefined;
  const tag = Object.keys(PATTERNS).find((each) => PATTERNS[each]?.test(value));
  if (!tag || (tag === 'time.Duration' && /^[\d.]+m$/.test(value) && QUANTITY_KEY.test(key ?? ''))) return undefined;
  try {
    registry.byTag.get(tag)?.read(value);
    return tag;
  } catch {
    return undefined;
  }
}

/** `tmc shape FILE...` */
export const shape: Command = async (names, context) => {
  const { flags, io, out } = context;
  const inputs = names.map((name) => Input.open(name, context));
  const { rules } = (inputs[0] as Input).file;
  // `whole` is a placeholder for a small integer, whose type depends on the other values at its path.
  const guessing = (value: unknown, key: string | undefined): string | undefined =>
    guess(value, key, rules) ?? (Number.isSafeInteger(value) ? 'whole' : undefined);
  const survey = new TypeCollector(rules, flags.guess ? guessing : undefined);
  for (const input of inputs) {
    for await (const value of input.values()) {
      try {
        survey.add(value);
      } catch (error) {
        throw relocate(error as CodecError, { file: input.file.file });
      }
    }
  }
  // Small integers beside large ones are integers, and text that only sometimes looks like more is text.
  const definition = survey.definition((types) => {
    const all = (...allowed: string[]): boolean => [...types].every((type) => allowed.includes(type));
    if (all('whole', 'number')) return 'number';
    if (all('whole', 'int', '*big.Int')) return types.has('*big.Int') ? '*big.Int' : 'int';
    return flags.guess && all('string', ...Object.keys(PATTERNS)) ? 'string' : undefined;
  });
  const types = Object.entries(definition).map(([path, type]) => [path, type === 'whole' ? 'number' : type]);
  const writer = new Writer(outputKind('-', context), context, !!io.stdout.isTTY);
  const text = writer.document(Object.fromEntries(types));
  await out.write(io.stdout.isTTY ? printableLines(text as string) : text);
  return 0;
};
