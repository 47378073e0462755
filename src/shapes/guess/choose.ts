import { quote } from '../../core/errors/describe.ts';
import { ISO_DATE } from '../spellings/dates.ts';
import type { Spelling } from '../spellings/spelling.ts';
import { DATE, INSTANT, LOCAL_TIME, TIME_OF_DAY } from '../spellings/times.ts';
import { type Look, NOTATIONS, type Size } from './looks.ts';
import type { Tally } from './survey.ts';

/** Why a column stays text, or what to know about its type. */
export interface Doubt {
  readonly problem: string;
  /** The option that decides, and each value that it may take. */
  readonly remedy?: { readonly lead: string; readonly option: keyof Spelling; readonly values: readonly string[] };
}

/** The type of a column. With none, it stays as it is. */
export interface Choice {
  readonly type?: string;
  readonly spelling?: Spelling;
  readonly doubt?: Doubt | undefined;
}

/** What is known beside a column's own values. */
export interface Setting {
  /** What the user has said. */
  readonly stated: Spelling;
  /** Whether semicolons divide the cells, as they do where spreadsheets write a decimal comma. */
  readonly hasSemicolons: boolean;
  /** Whether the values are those of a column, and not of a setting. */
  readonly isRow: boolean;
  /** The decimal marks that other columns leave no doubt of. */
  readonly decimals: ReadonlySet<string>;
}

/** Keys under which `500m` is no duration. In Kubernetes, `cpu: 500m` is half a core. */
const QUANTITY_KEY = /cpu|mem|size|storage|bytes|distance|length|height|width/i;
const DURATION_KEY = /time|duration|interval|wait|delay|ttl|elapsed|latency|retr|backoff/i;
const LONGEST_MARKER = 40;
const PAIRS = [
  ['true', 'false'],
  ['yes', 'no'],
  ['t', 'f'],
  ['y', 'n'],
];

const total = (tallies: readonly Tally[]): number => tallies.reduce((sum, { count }) => sum + count, 0);
const cite = (tally: Tally): string => `${quote(tally.text)} (${tally.where()})`;

/** The decimal marks that can read all the numbers of a column. */
export function decimalsOf(tallies: readonly Tally[]): string[] {
  const fitting = NOTATIONS.filter((_, at) =>
    tallies.every(({ look }) => look.sizes?.[at] || look.marker !== undefined),
  );
  return [...new Set(fitting.map(({ decimal }) => decimal as string))];
}

function numberType(sizes: ReadonlySet<Size | null | undefined>): string {
  if (!sizes.has('fraction') && !sizes.has('precise')) return sizes.has('huge') ? '*big.Int' : 'int';
  return sizes.has('precise') || sizes.has('long') || sizes.has('huge') ? 'decimal.Decimal' : 'number';
}

/** `fitting` are the indexes of the notations that read every value. */
function chooseNumber(values: readonly Tally[], fitting: readonly number[], setting: Setting): Choice {
  const { stated, hasSemicolons, decimals } = setting;
  const [point, comma] = ['.', ','].map((mark) => fitting.find((at) => NOTATIONS[at]?.decimal === mark));
  const marked = values.find(({ look }) => look.mark);
  let chosen = (point ?? comma) as number;
  if (marked && point !== undefined && comma !== undefined) {
    const isComma = hasSemicolons && decimals.has(',') && !decimals.has('.');
    const isPoint = marked.look.mark === '.' && !decimals.has(',') && (!hasSemicolons || decimals.has('.'));
    if (!isComma && !isPoint) {
      const remedy = { lead: 'to say which,', option: 'decimal', values: ['.', ','] } as const;
      return { doubt: { problem: `${cite(marked)} may be a fraction or thousands`, remedy } };
    }
    if (isComma) chosen = comma;
  }
  const { decimal, thousands } = NOTATIONS[chosen] as Spelling;
  const type = numberType(new Set(values.map(({ look }) => look.sizes?.[chosen])));
  const signs = new Map(values.map((tally) => [tally.look.sign, tally]));
  const plus = signs.get('+');
  if (plus && !signs.has('-') && /int/i.test(type))
    return { doubt: { problem: `${cite(plus)} would lose its plus sign` } };
  if (thousands && !stated.thousands && values.every(({ look }) => look.mayBeCode)) {
    const remedy = { lead: 'for a number,', option: 'thousands', values: [thousands] } as const;
    return { doubt: { problem: `${cite(values[0] as Tally)} may be a number or a code`, remedy } };
  }
  // The next file of a table may have marks where this one has none.
  const statesMark = decimal === '.' ? hasSemicolons && !!marked : true;
  return { type, spelling: { decimal: statesMark || stated.decimal ? decimal : undefined, thousands } };
}

/** `formats` are those that read every value. */
function chooseDate(values: readonly Tally[], formats: readonly string[], { stated }: Setting): Choice {
  const [dateFormat = ISO_DATE] = formats;
  const having = (...clocks: Look['clock'][]): Tally | undefined =>
    values.find(({ look }) => clocks.includes(look.clock));
  const lacksCentury = dateFormat !== stated.dateFormat && !dateFormat.includes('YYYY');
  if (formats.length > 1 || lacksCentury) {
    const first = values.find(({ look }) => look.formats?.includes(dateFormat)) as Tally;
    const problem = `${cite(first)} ${formats.length > 1 ? 'may have the day or the month first' : 'has no century'}`;
    const lead = lacksCentury ? 'YY stands for 1969 to 2068, and 19YY for the 1900s:' : 'to say which,';
    return { doubt: { problem, remedy: { lead, option: 'dateFormat', values: formats } } };
  }
  const [local, zoned, repeated] = [
    having('local', 'repeated', undefined),
    having('utc', 'offset'),
    having('repeated'),
  ];
  const { timeZone } = stated;
  if (local && zoned && !timeZone) {
    const remedy = { lead: 'name its zone:', option: 'timeZone', values: ['UTC', 'Europe/Oslo'] } as const;
    return { doubt: { problem: `${cite(local)} has no offset, as other times there do`, remedy } };
  }
  const type = zoned ? INSTANT : !having('local', 'repeated') ? DATE : timeZone ? INSTANT : LOCAL_TIME;
  // The command stores a time that has a format as an instant, which a column with offsets needs in a warehouse.
  const isStandard = values.every(({ look }) => look.isStandard && look.clock !== 'offset');
  return {
    type,
    spelling: { dateFormat: isStandard ? undefined : dateFormat, timeZone: type === INSTANT ? timeZone : undefined },
    doubt: repeated && { problem: `${timeZone} has the time ${cite(repeated)} twice, and the earlier one is taken` },
  };
}

/** One way to read a column: the values that it takes, and what it makes of them if it takes all. */
interface Reading {
  readonly noun: string;
  takes(look: Look): unknown;
  choose(): Choice;
}

function readingsOf(values: readonly Tally[], key: string, setting: Setting): Reading[] {
  const { stated } = setting;
  const all = (takes: Reading['takes']): boolean => values.every(({ look }) => takes(look));
  const readsDate = (format: string) => (look: Look) =>
    look.formats?.includes(format) || look.formats?.[0] === ISO_DATE;
  const named = [...new Set(values.flatMap(({ look }) => look.formats ?? []))];
  const formats = named.length > 1 ? named.filter((format) => format !== ISO_DATE) : named;
  const notations = [...NOTATIONS.keys()].filter((at) => {
    const { decimal, thousands } = NOTATIONS[at] as Spelling;
    const statedDecimal = stated.decimal ?? (stated.thousands && (stated.thousands === '.' ? ',' : '.'));
    return (statedDecimal ?? decimal) === decimal && (stated.thousands ?? thousands) === thousands;
  });
  const words = new Set(values.map(({ look }) => look.word));
  // One `5m` is a setting. In a column of them, something else must show that they are durations.
  const areDurations =
    values.some(({ look }) => look.kind === 'duration') ||
    (!QUANTITY_KEY.test(key) && (!setting.isRow || DURATION_KEY.test(key)));
  return [
    ...formats.map((format) => ({
      noun: `a date as ${format}`,
      takes: readsDate(format),
      choose: () =>
        chooseDate(
          values,
          formats.filter((each) => all(readsDate(each))),
          setting,
        ),
    })),
    ...notations.map((at) => ({
      noun: 'a number',
      takes: (look: Look) => look.sizes?.[at],
      choose: () =>
        chooseNumber(
          values,
          notations.filter((each) => all((look) => look.sizes?.[each])),
          setting,
        ),
    })),
    // Alone, `F` may be a sex and `NO` a country.
    ...PAIRS.filter((pair, at) => at === 0 || pair.every((word) => words.has(word))).map((pair) => ({
      noun: pair.join(' or '),
      takes: (look: Look) => pair.includes(look.word as string),
      choose: () => ({ type: 'boolean' }),
    })),
    {
      noun: 'a time of day',
      takes: ({ kind }) => kind === 'timeOfDay',
      choose: () => ({ type: TIME_OF_DAY, spelling: all((look) => look.isStandard) ? {} : { dateFormat: ISO_DATE } }),
    },
    {
      noun: '',
      takes: ({ kind }) => areDurations && (kind === 'duration' || kind === 'quantity'),
      choose: () => ({ type: 'time.Duration' }),
    },
    { noun: '', takes: ({ kind }) => kind === 'url', choose: () => ({ type: '*url.URL' }) },
  ];
}

/** Chooses the type of a column from its values, which are in the order of their first sight and are not missing. */
export function choose(values: readonly Tally[], key: string, setting: Setting): Choice {
  const readings = readingsOf(values, key, setting);
  const counts = readings.map(({ takes }) => total(values.filter(({ look }) => takes(look))));
  const most = Math.max(...counts);
  const best = readings[counts.indexOf(most)] as Reading;
  const odd = values.filter(({ look }) => !best.takes(look));
  const [first] = odd;
  if (!first) return best.choose();
  const padded = odd.filter(({ look }) => look.isPadded);
  if (padded[0] && most + total(padded) >= total(odd) - total(padded))
    return { doubt: { problem: `${cite(padded[0])} would lose its leading zero` } };
  const isRare = best.noun && total(odd) <= most;
  const native = values.find(({ look }) => look.isNative);
  if (!isRare)
    return native ? { doubt: { problem: `${native.text} (${native.where()}) is among values of another type` } } : {};
  const others = total(odd) > 1 ? `, and neither ${total(odd) > 2 ? `are ${total(odd) - 1} more` : 'is one more'}` : '';
  const remedy = { lead: 'if it stands for a missing value,', option: 'missing', values: [first.text.trim()] } as const;
  return {
    doubt: {
      problem: `${cite(first)} is not ${best.noun}${others}`,
      ...(first.text.length <= LONGEST_MARKER && { remedy }),
    },
  };
}
