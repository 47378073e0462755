/** A number as spreadsheets and people write it, with a decimal point. */
export const NUMBER: RegExp = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/;
/** The floats that have no digits. */
export const NOT_FINITE: RegExp = /^[-+]?(?:nan|inf|infinity)$/i;
/** The types whose text may have a decimal mark, or marks between the thousands. */
export const NUMBER_TYPE: RegExp =
  /^(?:number|float(?:32|64)|u?int(?:8|16|32|64)?|decimal\.Decimal|\*big\.(?:Int|Rat))$/;

/** The characters that each mark between the thousands stands for. */
const GROUP_MARKS: Readonly<Record<string, string>> = { ' ': ' \u00a0\u202f', "'": "'\u2019" };

/** Gives a function that respells a number with a decimal point and no other mark. For other text it gives nothing. */
export function numberReader(decimal: string, thousands?: string): (text: string) => string | undefined {
  const mark = thousands ? `[${GROUP_MARKS[thousands] ?? thousands}]` : '(?!)';
  // In India the groups before the last have two digits: 12,34,567.
  const lakhs = thousands === ',' ? '|[1-9]\\d?(?:,\\d\\d){1,9},\\d{3}' : '';
  const whole = `\\d*|[1-9]\\d{0,2}(?:${mark}\\d{3}){1,99}${lakhs}`;
  const pattern = new RegExp(`^[-+]?(?=[${decimal}]?\\d)(?:${whole})(?:[${decimal}]\\d*)?(?:[eE][-+]?\\d+)?$`);
  const marks = new RegExp(mark, 'g');
  return (text) => (pattern.test(text) ? text.replace(marks, '').replace(',', '.') : undefined);
}

const significantDigits = (text: string): string =>
  text
    .replace(/e.*|\D/gi, '')
    .replace(/^0+/, '')
    .replace(/(?<!0)0+$/, '');

/** Whether a double keeps the digits of a `NUMBER`. Programs print the shortest that will do, or 17 and more. */
export function keepsDigits(text: string): boolean {
  const value = Number(text);
  if (String(value) === text) return true;
  const digits = significantDigits(text);
  if (!value || !Number.isFinite(value)) return !digits;
  if (digits === significantDigits(String(value))) return true;
  return digits.length <= 100 && digits === significantDigits(value.toPrecision(digits.length));
}
