import { escapeUnit } from '../../../core/errors/describe.ts';
import { FLOAT_TAG, INTEGER_TAG, type Type } from '../schema/types.ts';
import { isBinaryTag } from '../values/logical/choose-conversion.ts';

/** The classes that the package exports. */
export const IMPORTED = /^(ByteSize|Complex|Decimal|Duration|Rat|Typed)$/;

const TYPES_BY_TAG: Readonly<Record<string, string>> = {
  '*big.Int': 'bigint',
  '*big.Rat': 'Rat',
  '*url.URL': 'URL',
  '[]uint8': 'Uint8Array',
  'typedmap.ByteSize': 'ByteSize',
  complex64: 'Complex',
  complex128: 'Complex',
  'decimal.Decimal': 'Decimal',
  'js.Error': 'Error',
  'js.RegExp': 'RegExp',
  'js.Undefined': 'undefined',
  'js.URLSearchParams': 'URLSearchParams',
  'time.Duration': 'Duration',
  'time.Time': 'Date',
};

/** What no declaration may be called: the words of the language, and the types that the output uses. */
const TAKEN =
  /^(abstract|any|arguments|as|asserts|await|bigint|boolean|break|case|catch|class|const|continue|debugger|declare|default|delete|do|else|enum|eval|export|extends|false|finally|for|function|globalThis|if|implements|import|in|infer|instanceof|interface|intrinsic|is|keyof|let|never|new|null|number|object|package|private|protected|public|readonly|require|exports|return|static|string|super|switch|symbol|this|throw|true|try|type|typeof|undefined|unique|unknown|var|void|while|with|yield|Array|ArrayBuffer|DataView|Date|Error|Map|RegExp|Set|URL|URLSearchParams|(Big)?(Int|Uint|Float)\d+(Clamped)?Array)$/;

/** The type of the values of a built-in tag that has no parts. */
export function typeOfTag(tag: string, intIsNumber: boolean): string[] | undefined {
  if (Object.hasOwn(TYPES_BY_TAG, tag)) return [TYPES_BY_TAG[tag] as string];
  if (tag === 'int') return intIsNumber ? ['number', 'bigint'] : ['bigint'];
  if (INTEGER_TAG.test(tag)) return /(8|16|32)$/.test(tag) ? ['number'] : ['bigint'];
  return FLOAT_TAG.test(tag) ? ['number'] : isBinaryTag(tag) ? [tag.slice(3)] : undefined;
}

/** Text as a string in source code. */
export function literal(text: string): string {
  const escaped = text.replace(/['\\]/g, '\\$&').replace(/[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]/gu, escapeUnit);
  return `'${escaped}'`;
}

/** A key as the name of a property. */
export function property(key: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(key) ? key : literal(key);
}

/** The `doc` among some attributes as a comment, which nothing in it can end. */
export function comment({ doc }: Type['attributes'], margin = ''): string {
  if (typeof doc !== 'string' || !doc.trim()) return '';
  const lines = doc
    .trim()
    .replaceAll('*/', '*\\/')
    // The compiler acts on some tags, such as @ts-ignore and @internal.
    .replace(/@(?=ts-|internal|jsx)/gi, '@\\')
    .split(/\r\n?|\n/)
    .map((line) => line.replace(/[^\P{Cc}\t]|[\p{Cs}\u2028-\u202e\u2066-\u2069]/gu, escapeUnit));
  if (lines.length === 1) return `${margin}/** ${lines[0]} */\n`;
  return `${margin}/**\n${lines.map((line) => `${`${margin} * ${line}`.trimEnd()}\n`).join('')}${margin} */\n`;
}

/** Hands out the names of declarations. */
export class Identifiers {
  /** For each name that has been asked for, the last number that was put after it. */
  readonly #taken = new Map<string, number>();

  /** The first of the names that is free, or else the last with a number. */
  take(...candidates: string[]): string {
    // Older compilers refuse letters beyond the Basic Multilingual Plane.
    const legal = candidates.map((wanted) =>
      wanted.replace(/[^\w\u00c0-\uffdc]|\P{ID_Continue}/gu, '_').replace(/^(?![\p{L}_])/u, '_'),
    );
    const isFree = (name: string): boolean => !this.#taken.has(name) && !TAKEN.test(name) && !IMPORTED.test(name);
    const last = legal.at(-1) as string;
    let name = legal.find(isFree);
    for (let number = (this.#taken.get(last) ?? 1) + 1; name === undefined; number++) {
      if (isFree(`${last}_${number}`)) name = `${last}_${number}`;
      this.#taken.set(last, number);
    }
    this.#taken.set(name, 1);
    return name;
  }
}
