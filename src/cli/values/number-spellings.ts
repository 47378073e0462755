import type { BuiltinFormat } from '../../builtin-format.ts';
import { BARE } from '../../core/encode/pins.ts';
import { clip } from '../../core/errors/describe.ts';
import { NEEDS_DIGITS, staysBigint } from '../../core/model/numbers.ts';
import { Literal } from '../../core/model/tree.ts';
import { Typed } from '../../core/model/typed.ts';
import type { Rules } from '../../core/rules.ts';
import type { FileCodec } from '../../node/files/file-codec.ts';
import { keepsDigits } from '../../shapes/spellings/numbers.ts';
import type { Context } from '../context.ts';

const DECIMAL = /^([-+]?)(?=\.?\d)0*(\d*)(\.\d*)?(?:e([-+]?\d+))?$/i;
/** The end of a number that a double may not print back the same. */
const MAY_DIFFER = /(?:\.\d*0|\d[eE][-+]?\d+|[\d.]{16}|\.000000\d+)(?=[\s,\]}]|$)/;

/** A scalar that is spelt for the output's format. `source` is its spelling in the input. */
export class Respelt extends Literal {
  readonly source: string;

  constructor(text: string, { value, text: source }: Literal) {
    super(text, value);
    this.source = source;
  }
}

/** A decimal number in a form that all its spellings share: `1.50` and `15e-1` are both `15e1`, for 0.15 × 10. */
export function digitsOf(text: string): string | undefined {
  const [, sign, whole, fraction = '.', exponent = 0] = DECIMAL.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const all = whole + fraction.slice(1);
  const digits = all.replace(/^0+/, '');
  const place = Number(exponent) + whole.length - (all.length - digits.length);
  return digits ? `${sign === '-' ? '-' : ''}${digits.replace(/(?<!0)0+$/, '')}e${place}` : '0';
}

/** The spellings of a decimal number that another format might take, the nearest first. */
function respellings(text: string, value: number, target: BuiltinFormat): string[] {
  const [, sign, whole, fraction, exponent] = DECIMAL.exec(text) as string[];
  // YAML 1.1 wants a point and a sign with an exponent.
  const isForYaml = exponent !== undefined && !!target.native?.spell;
  const point = fraction === '.' || (isForYaml && !fraction) ? '.0' : (fraction ?? '');
  const power = exponent === undefined ? '' : `e${isForYaml ? exponent.replace(/^\d/, '+$&') : exponent}`;
  const isWholeFloat = (point || power) && Number.isSafeInteger(value) && keepsDigits(text);
  return [`${sign === '-' ? '-' : ''}${whole || '0'}${point}${power}`, ...(isWholeFloat ? [`${value}.0`] : [])];
}

/**
 * Gives a file whose numbers keep their spellings, such as `1.10`, as far as the target format can write them. Without
 * a target, every spelling is kept.
 */
export function keepingSpellings(file: FileCodec, target: BuiltinFormat | undefined, context: Context): FileCodec {
  // A schema's numbers have no spellings. They need one only in text, to stay floats.
  const { schemas } = file.format;
  if (schemas && (!target || target.binary)) return file;
  const source: BuiltinFormat = (!schemas && file.format.files?.configure?.({ spelling: true })) || file.format;
  const isSame = !target || target.name === source.name;
  const takes = (text: string, value: unknown): boolean =>
    !target || (!target.schemas && !!target.native?.literal?.(text, value));
  const pin = (text: string, literal: Literal): Typed => new Typed(BARE, new Respelt(text, literal));

  /**
   * Keeps an integer past 2^53 that was read as a double, since that prints the same digits: `10000000000000000000`.
   */
  function large(value: number | bigint): Typed | undefined {
    const text = String(value);
    if (Number.isSafeInteger(Number(value)) || !/^-?\d+$/.test(text) || staysBigint(BigInt(text))) return undefined;
    if (typeof value === 'number' && source.binary) return largeFloat(value);
    if (takes(text, Number(text))) return pin(text, new Literal(text, Number(text)));
    // A number that even a 32-bit float holds, such as 2^63, was most likely a float that JavaScript printed in full.
    return Math.fround(Number(value)) === value ? undefined : new Typed(BARE, BigInt(text));
  }

  /** Gives an exponent to a float whose digits `large` would take for an integer on the way back. */
  function largeFloat(value: number): Typed | undefined {
    if (!target || target.binary || Math.fround(value) === value) return undefined;
    const spelling = respellings(value.toExponential(), value, target).find((each) => takes(each, value));
    return spelling === undefined ? undefined : pin(spelling, new Literal(String(value), value));
  }

  function carry(node: unknown): unknown {
    if (schemas) return typeof node === 'number' ? large(node) : undefined;
    if (typeof node === 'number' || typeof node === 'bigint') return large(node);
    if (!(node instanceof Literal) || (typeof node.value === 'number' && !Number.isFinite(node.value)))
      return undefined;
    const { text, value } = node;
    if (isSame && takes(text, value)) return pin(text, node);
    const ambiguity = source.conversion?.ambiguity?.(node, file.rules);
    if (ambiguity) context.notice('ambiguity', `${file.file}: ${ambiguity}`);
    // Octal and the like have no digits to lose.
    if (typeof value !== 'number' || !DECIMAL.test(text) || !Object.is(Number(text), value)) return undefined;
    const spelling = respellings(text, value, target as BuiltinFormat).find((each) => takes(each, value));
    if (spelling !== undefined && (!target?.binary || keepsDigits(text))) return pin(spelling, node);
    // Without a pin, the value of a float such as `1e20` would come to `large`, and be taken for an integer.
    if (context.flags.round || keepsDigits(text))
      return /[.e]/i.test(text) && large(value) ? new Typed(BARE, value) : undefined;
    const kept = context.flags.plain ? 'text' : 'a decimal.Decimal';
    context.notice(
      'digits',
      `${file.file}: ${target?.name} has no number for ${clip(text)}, so it is written as ${kept}; use --round for the nearest float`,
    );
    return file.rules.registry.byTag.get('decimal.Decimal')?.read(text);
  }

  const { viaDoubles } = source;
  function read(data: string | Uint8Array, rules: Rules): unknown {
    if (MAY_DIFFER.test(data as string)) throw NEEDS_DIGITS;
    return viaDoubles?.read(data, rules);
  }
  const changes = { native: { ...source.native, carry }, viaDoubles: viaDoubles && { ...viaDoubles, read } };
  return file.with({}, Object.create(source, Object.getOwnPropertyDescriptors(changes)));
}
