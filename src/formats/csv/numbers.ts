import { quote } from '../../core/errors/describe.ts';
import { fail, prefixed, type Reason } from '../../core/errors/error.ts';
import type { Settings } from './options.ts';

/** A number as spreadsheets and people write it, with a decimal point. */
export const NUMBER: RegExp = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/;
/** The same with a decimal comma, and perhaps with points or spaces between the thousands. */
const WITH_COMMA = /^[-+]?(?:\d*|[1-9]\d{0,2}(?:[. \u00a0\u202f]\d{3}){1,99})(?:,\d+)?(?:[eE][-+]?\d+)?$/;
/** A number such as `1.234`: a fraction in some countries, and thousands in others. */
const AMBIGUOUS = /^[-+]?[1-9]\d{0,2}\.\d{3}$/;

/** Respells a number that has a decimal comma. Spreadsheets save with semicolons just where they use one. */
export function withDecimalPoint(cell: string, delimiter: string, settings: Settings): string {
  const { decimal } = settings;
  const text = cell.trim();
  const refuse = (reason: Reason): never => fail('invalid-payload', prefixed(`${quote(text)} `, reason));
  const hasComma = text.includes(',');
  if (decimal === ',' || (!decimal && delimiter === ';' && hasComma)) {
    if (WITH_COMMA.test(text)) return text.replace(/[.\s]/g, '').replace(',', '.');
    if (/[.,]/.test(text)) refuse('is no number with a decimal comma');
  } else if (hasComma) {
    refuse(['has a comma', "set the option decimal to ',' if that is its decimal mark, or else remove it"]);
  } else if (!decimal && delimiter === ';' && AMBIGUOUS.test(text)) {
    refuse(['may be a fraction or thousands', "set the option decimal to '.' or ','"]);
  }
  return cell;
}
