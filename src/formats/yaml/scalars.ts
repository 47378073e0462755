import { checkDigits, type Limits } from '../../core/limits/limits.ts';
import { readNumber } from '../../core/model/numbers.ts';
import { Box, Literal, type Node } from '../../core/model/tree.ts';
import type { OwnNative, Rules } from '../../core/rules.ts';

/** The prefix that `!!` stands for. */
export const CORE_PREFIX = 'tag:yaml.org,2002:';

const NULL = /^(?:~|null|Null|NULL|)$/;
const BOOLEAN = /^(?:(true|True|TRUE)|false|False|FALSE)$/;
const BOOLEAN_1_1 = /^(?:(y|Y|yes|Yes|YES|on|On|ON)|n|N|no|No|NO|off|Off|OFF)$/;
const DECIMAL = /^[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]?\d+)?$/;
const NOT_FINITE = /^(?:([-+]?)\.(?:inf|Inf|INF)|\.(?:nan|NaN|NAN))$/;
const RADIX = /^(?:0o[0-7]+|0x[\da-fA-F]+)$/;
const TIMESTAMP =
  /^(\d{4})-(\d\d?)-(\d\d?)(?:(?:[Tt]|[ \t]+)(\d\d?):(\d\d?):(\d\d?)(\.\d*)?[ \t]*(?:Z|([-+])(\d\d?)(?::(\d\d))?)?)?$/;

/** The value of a scalar, without the spelling that a `Literal` keeps. */
export const scalarValue = (node: Node): unknown => (node instanceof Literal ? node.value : node);

function integer(text: string, value: bigint): Literal {
  return new Literal(text, Number.isSafeInteger(Number(value)) ? Number(value) : value);
}

/** The integers and floats that only YAML 1.1 has: with underscores, in binary, octal or base 60. */
function resolveNumber11(text: string, limits: Limits): Literal | undefined {
  const [, sign, body] = /^([-+]?)([\d.][\w.:+-]{0,200})$/.exec(text) ?? [];
  const digits = body?.replaceAll('_', '').replace(/^0(?=[0-7]+$)/, '0o') ?? '';
  const factor = sign === '-' ? -1 : 1;
  if (RADIX.test(digits) || /^(?:0b[01]+|\d+)$/.test(digits))
    return integer(text, BigInt(factor) * BigInt(checkDigits(digits, limits)));
  if (!DECIMAL.test(digits) && !/^\d+(?::[0-5]?\d)+(?:\.\d*)?$/.test(digits)) return undefined;
  return new Literal(text, factor * digits.split(':').reduce((sum, part) => sum * 60 + Number(part), 0));
}

/** Resolves an unquoted scalar by YAML 1.2's core schema, or by YAML 1.1's where the document asks for it. */
export function resolvePlain(text: string, isVersion11: boolean, limits: Limits): Node {
  if (text === 'true' || text === 'false') return text === 'true';
  // Most numbers are written as JavaScript prints them, and need none of the patterns.
  const value = !isVersion11 && text.charCodeAt(0) <= 0x39 ? Number(text) : NaN;
  if (Number.isFinite(value) && String(value) === text) return value;
  if (text.length <= 5) {
    if (NULL.test(text)) return null;
    const boolean = BOOLEAN.exec(text) ?? (isVersion11 && BOOLEAN_1_1.exec(text));
    if (boolean) return new Literal(text, !!boolean[1]);
  }
  if (text.charCodeAt(0) > 0x39) return text;
  const special = NOT_FINITE.exec(text);
  if (special) return new Literal(text, Number(special[1] === undefined ? NaN : `${special[1]}Infinity`));
  const older = isVersion11 && resolveNumber11(text, limits);
  if (older) return older;
  // Go writes strings such as `1e999` and 40-digit hexadecimal addresses unquoted, since it has no number for
  // them. They stay text here too, so that Go gets them back.
  if (RADIX.test(text)) return text.length < 99 && BigInt(text) < 2n ** 64n ? integer(text, BigInt(text)) : text;
  if (!DECIMAL.test(text)) return text;
  const number = readNumber(text, limits);
  return number instanceof Literal && (number.value === Infinity || number.value === -Infinity) ? text : number;
}

/** Respells a YAML timestamp in RFC 3339. One without an offset is in UTC, as that type's definition says. */
export function timestampToText(text: string): string | undefined {
  const match = TIMESTAMP.exec(text);
  if (!match) return undefined;
  const two = (index: number): string => (match[index] ?? '').padStart(2, '0');
  const fraction = match[7] === '.' ? '' : (match[7] ?? '');
  const zone = match[8] ? `${match[8]}${two(9)}:${two(10)}` : 'Z';
  return `${match[1]}-${two(2)}-${two(3)}T${two(4)}:${two(5)}:${two(6)}${fraction}${zone}`;
}

/** The tags that `read.ts` gives a meaning, and so never keeps. */
export const KNOWN_TAGS: ReadonlySet<string> = new Set(
  ['str', 'null', 'bool', 'int', 'float', 'binary', 'timestamp', 'merge', 'map', 'seq', 'set', 'omap'].map(
    (name) => CORE_PREFIX + name,
  ),
);

/** Our tag for a YAML tag that has no meaning here: `!Ref` is kept as `yaml.Tag[!Ref]`. */
export function keptTag(yamlTag: string): string {
  // The package undoes the escapes of a shorthand tag, but not those of a verbatim one.
  return `yaml.Tag[${yamlTag.replace(/[^\w#;/?:@&=+$,.!~*'()[\]%-]/gu, encodeURIComponent)}]`;
}

/** The YAML syntax for a kept tag. */
export function yamlTagOf(tag: string): string | undefined {
  const name = /^yaml\.Tag\[([\w#;/?:@&=+$,.!~*'()[\]%-]+)\]$/.exec(tag)?.[1];
  if (!name || name === '!' || name === '!!' || KNOWN_TAGS.has(name)) return undefined;
  return /^![\w.:/-]+$/.test(name) ? name : `!<${name}>`;
}

/** Gives an unquoted scalar its value. */
export type Resolver = (text: string, limits: Limits) => Node;

/** Resolves by YAML 1.2's core schema. */
export const resolve12: Resolver = (text, limits) => resolvePlain(text, false, limits);

/** Resolves by the types of YAML 1.1, as a `%YAML 1.1` directive asks. */
export const resolve11: Resolver = (text, limits) => {
  const timestamp = timestampToText(text);
  return timestamp ? new Box('time.Time', timestamp) : resolvePlain(text, true, limits);
};

/** Resolves as PyYAML and Go's yaml.v2 do: by YAML 1.1, but `y`, `n` and `08` stay text, which PyYAML leaves unquoted. */
export const resolveLikePyYaml: Resolver = (text, limits) =>
  text.length < 200 && /^(?:[yn]|[-+]?0[0-7_]*[89][\d_]*|[-+]?0[\d_]*:[\d:]*)$/i.test(text)
    ? text
    : resolve11(text, limits);

/** What YAML adds to a codec's rules. */
export interface YamlNative extends OwnNative {
  readonly resolve: Resolver;
}

/** How a codec reads unquoted scalars. */
export const resolverOf = ({ native }: Rules): Resolver => (native as YamlNative | undefined)?.resolve ?? resolve12;
