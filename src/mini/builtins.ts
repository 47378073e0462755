// JavaScript's own types, each with its tag. The numbers in brackets are those of the rules in spec/README.md.
import { adviceFor, fail } from './errors.ts';

/** An adapter of either kind, as the codec calls it. */
export interface AnyAdapter {
  readonly tag: string;
  readonly class?: { readonly prototype: unknown; parse?(text: string): unknown };
  test?(value: unknown): boolean;
  toText?(value: unknown): string;
  fromText?(text: string): unknown;
  toData?(value: unknown): unknown;
  fromData?(data: unknown): unknown;
}

const MAX_DIGITS = 10_000;
const { getPrototypeOf, keys, entries } = Object;

/** The built-in kind of a value, such as `Date`, whichever frame made it. */
const kindOf = (value: unknown): string => ({}).toString.call(value).slice(8, -1);

/** How many prototypes a value inherits from. A subclass has one more than its class, in any frame. */
const ancestors = (value: unknown): number => (getPrototypeOf(value) ? 1 + ancestors(getPrototypeOf(value)) : 0);

/** Whether a value is an ordinary object, or one that inherits nothing. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || !value) return false;
  const prototype = getPrototypeOf(value);
  if (prototype === Object.prototype || !prototype) return true;
  // Another frame has its own `Object.prototype`, and parsers of query strings use an empty one.
  return !getPrototypeOf(prototype) && ('isPrototypeOf' in prototype || !Reflect.ownKeys(prototype).length);
}

/** Defines an own property, past any setter. */
export function define(target: object, name: string, value: unknown, enumerable = true): void {
  Object.defineProperty(target, name, { value, enumerable, writable: true, configurable: true });
}

const expected = (what: string, advice?: string): never => fail('invalid-payload', `expected ${what}`, advice);

/** Refuses an object with properties of its own, which its payload has no room for. */
function bare<T extends object>(value: T): T {
  const [name] = keys(value);
  return name === undefined ? value : fail('invalid-value', `its property "${name}" would be lost`);
}

/** An adapter for a built-in class of any frame, but not for its subclasses, whose state would be lost. */
function builtin<T>(tag: string, type: { prototype: T; name: string }, conversions: Partial<AnyAdapter>): AnyAdapter {
  const test = (value: unknown): boolean =>
    kindOf(value) === type.name && ancestors(value) === 1 + ancestors(type.prototype);
  return { tag, class: type, test, ...conversions };
}

/** Arithmetic on a number with very many digits is slow [19]. */
function checkDigits(text: string): string {
  return text.replace(/^[-+]/, '').length > MAX_DIGITS ? fail('limit', `it has over ${MAX_DIGITS} digits`) : text;
}

/** Reads an integer such as `-7`, `1_000`, `0x1F`, `8080.0` or `1e+06` [20]. */
export function readInteger(given: string): bigint {
  if (/^-?\d{1,20}$/.test(given)) return BigInt(given);
  const text = checkDigits(given.trim()).replace(/(?<=[\da-f])_(?=[\da-f])/gi, '');
  const [, sign, prefixed, whole, fraction = '', exponent = 0] =
    /^([-+]?)(?:(0[box]\w+)|(\d+)(?:\.(\d+))?(?:e\+?(\d\d?))?)$/i.exec(text) ?? expected('a whole number');
  if (/[1-9]/.test(fraction.slice(+exponent))) expected('a whole number');
  const size = BigInt(prefixed ?? whole + fraction.padEnd(+exponent, '0').slice(0, +exponent));
  checkDigits(`${size}`);
  return sign === '-' ? -size : size;
}

const isInt64 = (value: unknown): boolean => typeof value === 'bigint' && BigInt.asIntN(64, value) === value;

/** Reads a number, with NaN and the infinities as Go, JavaScript or YAML spell them [21]. */
function readFloat(given: string): number {
  const text = given.trim();
  if (/^[-+]?\.?nan$/i.test(text)) return NaN;
  if (/^[-+]?\.?inf(inity)?$/i.test(text)) return text[0] === '-' ? -Infinity : Infinity;
  return /^[-+\d.e]+$/i.test(text) && Number.isFinite(+text) ? +text : expected('a number');
}

/** A time as `toISOString` writes it. */
const ISO = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/;
/** Any spelling of a time that a `Date` can hold: one in UTC, with whole milliseconds [25]. */
const TIME = /^((?:\d{4}|[-+]\d{6})-\d\d-\d\d)(?:[t ](\d\d:\d\d)(?::(\d\d)(?:[.,](\d{1,3})0*)?)? ?(?:z|[-+]00:?00))?$/i;

function toIso(text: string): string {
  const [, day, minute = '00:00', second = '00', fraction = ''] =
    TIME.exec(text.trim()) ?? expected('a time in UTC with whole milliseconds', `for any other, ${adviceFor('Time')}`);
  return `${day}T${minute}:${second}.${fraction.padEnd(3, '0')}Z`;
}

function readDate(text: string): Date {
  if (text === 'Invalid Date') return new Date(NaN);
  const iso = ISO.test(text) ? text : toIso(text);
  const date = new Date(iso);
  // A day that does not exist runs over into the next month.
  return date.getUTCDate() === +iso.slice(-16, -14) ? date : expected('a time that exists');
}

/** Writes a time with no zeros at the end of its fraction [25]. */
function writeDate(date: Date): string {
  if (Number.isNaN(bare(date).getTime())) return 'Invalid Date';
  const iso = date.toISOString();
  return iso.endsWith('0Z') ? iso.replace(/\.?0*Z/, 'Z') : iso;
}

/** The wire is little-endian, and a few machines are not. */
const BIG_ENDIAN = !new Uint8Array(Uint16Array.of(1).buffer)[0];

/** An `ArrayBuffer` or a view of one, as base64 [27]. */
function binary(name: string, tag = `js.${name}`): AnyAdapter {
  const type = (globalThis as unknown as Record<string, Uint8ArrayConstructor>)[name] as Uint8ArrayConstructor;
  const reorder = (bytes: Uint8Array): Uint8Array =>
    BIG_ENDIAN ? bytes.map((_, index) => bytes[index ^ ((type.BYTES_PER_ELEMENT ?? 1) - 1)] as number) : bytes;
  return builtin(tag, type, {
    toText(view: Uint8Array) {
      let text = '';
      for (const byte of reorder(new Uint8Array(view.buffer ?? view, view.byteOffset, view.byteLength))) {
        text += String.fromCharCode(byte);
      }
      return btoa(text);
    },
    fromText(base64) {
      const text = atob(base64.replaceAll('-', '+').replaceAll('_', '/'));
      const { buffer } = reorder(new Uint8Array(text.length).map((_, index) => text.charCodeAt(index)));
      return name === 'ArrayBuffer' ? buffer : new type(buffer);
    },
  });
}

const ERRORS = [Error, EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError, AggregateError];
const errorClass = (name: unknown) => ERRORS.find((type) => type.name === name) ?? Error;
/** Own properties that the constructors of errors make, and that `Object.keys` does not list. */
const HIDDEN = ['cause', 'errors'];

/** The contents of an error, without its stack [16]. */
function errorToData(error: Error): unknown {
  const data: Record<string, unknown> = { name: error.name, message: error.message };
  // The nearest built-in class is the one just below `Error`.
  let prototype = getPrototypeOf(error);
  while (ancestors(prototype) > 2) prototype = getPrototypeOf(prototype);
  const type = errorClass(prototype.name);
  if (type !== errorClass(error.name)) data.class = type.name;
  for (const name of HIDDEN) {
    if (Object.hasOwn(error, name) && !keys(error).includes(name)) data[name] = error[name as 'cause'];
  }
  const fields = entries(error).filter(([name]) => name !== 'stack');
  if (fields.length) data.fields = Object.fromEntries(fields);
  return data;
}

function errorFromData(data: unknown): Error {
  const { class: type, fields = {}, ...rest } = isPlainObject(data) && 'message' in data ? data : expected('a message');
  const error = Reflect.construct(Error, [], errorClass(type ?? rest.name));
  for (const [name, value] of entries(rest)) {
    if (!['name', 'message', ...HIDDEN].includes(name)) expected(`"${name}" under fields`);
    define(error, name, value, false);
  }
  // The stack of the code that decodes would only mislead.
  define(error, 'stack', [error.name, error.message].filter((part) => typeof part === 'string').join(': '), false);
  for (const [name, value] of entries(isPlainObject(fields) ? fields : expected('a map of fields'))) {
    define(error, name, value);
  }
  return error;
}

const listOf = (data: unknown): unknown[] => (Array.isArray(data) ? data : expected('a list'));

/** A Map as pairs [14]. The codec itself writes and reads the Maps that stand as maps. */
export const mapAdapter: AnyAdapter = builtin('js.Map', Map, {
  toData: (map: Map<unknown, unknown>) => [...bare(map)],
  fromData(data) {
    const pairs = listOf(data).map((pair) => (listOf(pair).length === 2 ? pair : expected('[key, value]')));
    const map = new Map(pairs as [unknown, unknown][]);
    return map.size < pairs.length ? fail('duplicate-key', 'a key occurs twice') : map;
  },
});

/** The adapters that every codec has. The first whose `test` takes a value writes it. */
export const BUILTINS: readonly AnyAdapter[] = [
  {
    tag: 'int',
    test: isInt64,
    fromText(text) {
      const value = readInteger(text);
      return isInt64(value) ? value : expected('an integer of 64 bits');
    },
  },
  {
    tag: '*big.Int',
    test: (value) => typeof value === 'bigint',
    toText: (value) => checkDigits(`${value}`),
    fromText: readInteger,
  },
  {
    tag: 'js.Undefined',
    test: (value) => value === undefined,
    toText: () => '',
    fromText: (text) => (text ? expected('empty text') : undefined),
  },
  {
    // Only the numbers that JSON lacks come here.
    tag: 'float64',
    test: (value) => typeof value === 'number',
    toText: (value: number) => (value === 0 ? '-0' : value > 0 ? '+Inf' : value < 0 ? '-Inf' : 'NaN'),
    fromText: readFloat,
  },
  builtin('time.Time', Date, { toText: writeDate, fromText: readDate }),
  builtin('js.Set', Set, { toData: (set: Set<unknown>) => [...bare(set)], fromData: (data) => new Set(listOf(data)) }),
  mapAdapter,
  {
    tag: 'js.Error',
    test: (value) => value instanceof Error || kindOf(value) === 'Error',
    toData: errorToData,
    fromData: errorFromData,
  },
  builtin('*url.URL', URL, { fromText: (text) => new URL(text) }),
  builtin('js.URLSearchParams', URLSearchParams, { fromText: (text) => new URLSearchParams(text) }),
  builtin('js.RegExp', RegExp, {
    toText: (pattern: RegExp) =>
      pattern.lastIndex ? fail('invalid-value', 'its lastIndex would be lost', 'set it to 0') : `${bare(pattern)}`,
    fromText(text) {
      const [, source = '', flags] = /^\/(.*)\/(\w*)$/s.exec(text) ?? expected('/pattern/flags');
      return new RegExp(source, flags);
    },
  }),
  {
    ...binary('Uint8Array', '[]uint8'),
    // Node's `Buffer` is the one subclass that counts as plain bytes.
    test: (value) =>
      kindOf(value) === 'Uint8Array' && (ancestors(value) < 4 || Object.hasOwn(getPrototypeOf(value), 'readUInt8')),
  },
  binary('ArrayBuffer'),
  binary('DataView'),
  ...'Int8 Uint8Clamped Int16 Uint16 Int32 Uint32 Float32 Float64 BigInt64 BigUint64'
    .split(' ')
    .map((name) => binary(`${name}Array`)),
];
