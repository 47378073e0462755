import { quote } from '../../core/errors/describe.ts';
import { fail, prefixed, type Reason } from '../../core/errors/error.ts';
import type { Rules } from '../../core/rules.ts';
import { numberReader } from '../../shapes/spellings/numbers.ts';
import { joinSpellings, type Spelling, USUAL_MARKERS } from '../../shapes/spellings/spelling.ts';
import { INSTANT, isTimeType, timeReader } from '../../shapes/spellings/times.ts';
import type { Column } from './columns.ts';
import type { Settings } from './options.ts';

/** How the cells of one column are spelt, by the options and the shape. It is worked out once for a table. */
export interface CellSpelling {
  /** The cells that read as `null`, if there are any. */
  readonly missing: readonly string[] | undefined;
  /** The decimal mark to write. */
  readonly decimal: string;
  /** For numbers, times and booleans: gives a cell as the text of its type. */
  readonly respell: ((text: string) => string) | undefined;
}

/** A number with a decimal comma, and perhaps with points or spaces between the thousands. */
const WITH_COMMA = /^[-+]?(?:\d*|[1-9]\d{0,2}(?:[. \u00a0\u202f]\d{3}){1,99})(?:,\d+)?(?:[eE][-+]?\d+)?$/;
/** A number such as `1.234`: a fraction in some countries, and thousands in others. */
const AMBIGUOUS = /^[-+]?[1-9]\d{0,2}\.\d{3}$/;

const refuse = (text: string, reason: Reason): never => fail('invalid-payload', prefixed(`${quote(text)} `, reason));

/** Respells a number that may have a decimal comma. Spreadsheets save with semicolons just where they use one. */
function withDecimalPoint(text: string, delimiter: string, decimal: string | undefined): string {
  const hasComma = text.includes(',');
  if (decimal === ',' || (!decimal && delimiter === ';' && hasComma)) {
    if (WITH_COMMA.test(text)) return text.replace(/[.\s]/g, '').replace(',', '.');
    if (/[.,]/.test(text)) refuse(text, 'is no number with a decimal comma');
  } else if (hasComma) {
    const asDecimal = decimal ? '' : "set the option decimal to ',' if that is its decimal mark, or ";
    refuse(text, ['has a comma', `${asDecimal}set the option thousands to ',' if it divides the thousands`]);
  } else if (!decimal && delimiter === ';' && AMBIGUOUS.test(text)) {
    refuse(text, ['may be a fraction or thousands', "set the option decimal to '.' or ','"]);
  }
  return text;
}

function numbersReader({ decimal, thousands }: Spelling, delimiter: string): (text: string) => string {
  if (!thousands) return (text) => withDecimalPoint(text, delimiter, decimal);
  const mark = decimal ?? '.';
  const read = numberReader(mark, thousands);
  const problem = `is no number with the decimal mark "${mark}" and "${thousands}" between its thousands`;
  return (text) => read(text) ?? (/[.,]/.test(text) ? refuse(text, problem) : text);
}

/** The spelling of a column. */
export function cellSpelling(column: Column, delimiter: string, settings: Settings, rules: Rules): CellSpelling {
  const { type, kind, hasNumbers, wire, name } = column;
  const joined = joinSpellings(settings, column.spelling);
  const { missing, thousands, dateFormat, timeZone } = joined;
  const decimal = joined.decimal ?? (thousands && (thousands === '.' ? ',' : '.'));
  // Under a header's own `temporal.` tag, any text has always come back as it was written.
  const hasTimes =
    isTimeType(type) && kind === 'string' && (wire === name || type === INSTANT || dateFormat || timeZone);
  const read = hasNumbers
    ? numbersReader({ decimal, thousands }, delimiter)
    : hasTimes
      ? timeReader(type, joined, rules)
      : type === 'boolean' && String;
  const takesNan = /number|float|Decimal/.test(type ?? '');

  function respell(text: string): string {
    const first = text.charCodeAt(0);
    if ((first < 0x30 || first > 0x39) && USUAL_MARKERS.has(text) && !(takesNan && /nan/i.test(text)))
      refuse(text, [`is no ${type}`, `if it stands for a missing value, set the option missing to '${text}'`]);
    return (read as (text: string) => string)(text);
  }
  return {
    missing: missing?.length ? missing : undefined,
    decimal: decimal ?? (delimiter === ';' ? ',' : '.'),
    respell: read ? respell : undefined,
  };
}

/** Whether a cell with this text reads back as the same text. */
export function keepsText({ respell }: CellSpelling, text: string): boolean {
  try {
    return !respell || respell(text.trim()) === text;
  } catch {
    return false;
  }
}
