import { formatFloat, parseFloat64 } from '../../../adapters/float.ts';
import { bigintFromBytes } from '../../bytes/io/bigint.ts';
import type { Adapter, Builtin } from '../../core/adapters/adapter.ts';
import { fail } from '../../core/errors/error.ts';
import { INSTANCE } from '../../core/limits/budget.ts';
import { isObject, isPlainObject } from '../../core/model/objects.ts';
import { fromBase64, toBase64 } from '../../core/text/base64.ts';
import { fromExactText, toExactText } from './decimal128.ts';
import { isInt32, Subtype } from './elements.ts';
import { isLongText, MONGO_TYPES, toHex, toUuid } from './mongo-types.ts';

type Class<Arguments extends unknown[]> = new (...values: Arguments) => object;

/** The classes of the `bson` package, which the MongoDB driver also exports as `BSON`. */
export interface BsonClasses {
  readonly ObjectId: Class<[hex: string]>;
  readonly UUID: Class<[text: string]>;
  readonly Binary: Class<[bytes: Uint8Array, subtype: number]>;
  readonly Decimal128: Class<[bytes: Uint8Array]>;
  readonly Timestamp: Class<[parts: { t: number; i: number }]>;
  readonly BSONRegExp: Class<[pattern: string, options: string]>;
  readonly Code: Class<[code: string]>;
  readonly BSONSymbol: Class<[text: string]>;
  readonly MinKey: Class<[]>;
  readonly MaxKey: Class<[]>;
  readonly Long: { fromString(text: string, unsigned: boolean): object };
  readonly Int32: Class<[value: number]>;
  readonly Double: Class<[value: number]>;
}

/** The fields of all those classes. */
interface Instance {
  readonly _bsontype: string;
  readonly sub_type: number;
  readonly buffer: Uint8Array;
  readonly position: number;
  readonly bytes: Uint8Array;
  readonly high: number;
  readonly low: number;
  readonly pattern: string;
  readonly options: string;
  readonly code: string;
  readonly scope: unknown;
  readonly value: number;
}

/** The package marks its classes with this name, in every copy and version. */
function nameOf(value: unknown): string | undefined {
  if (!isObject(value) || isPlainObject(value)) return undefined;
  const { _bsontype: name, sub_type: subtype, position } = value as Instance;
  return name === 'Binary' && subtype === Subtype.Uuid && position === 16 ? 'UUID' : name;
}

const contentOf = ({ buffer, position }: Instance): Uint8Array => buffer.subarray(0, position);

function decimalBytes(text: string): Uint8Array {
  const bits = fromExactText(text) as bigint;
  return new Uint8Array(16).map((_, index) => Number((bits >> BigInt(index * 8)) & 255n));
}

/** Adapters for the package's classes. They know instances by their mark, so only reading asks for the classes. */
export function classAdapters(load: () => BsonClasses): Adapter[] {
  function adapter(
    name: string,
    toData: (value: Instance) => string,
    make: (classes: BsonClasses, text: string) => object,
    holds?: (text: string) => boolean,
  ): Builtin<Instance> {
    const tag = `bson.${name.replace('BSON', '')}`;
    const isValid = holds ?? MONGO_TYPES[tag]?.holds;
    return {
      tag,
      test: (value) => nameOf(value) === name,
      // A codec without these adapters gives a `Typed` with the payload, and that can be written too.
      accepts: (value) => (typeof value === 'string' ? !!isValid?.(value) : nameOf(value) === name),
      draws: () => INSTANCE * 2,
      toData: (value) => (typeof value === 'string' ? value : toData(value)),
      fromData(text) {
        if (typeof text !== 'string' || !isValid?.(text)) fail('invalid-payload', 'that is not its spelling');
        return make(load(), text) as Instance;
      },
    };
  }
  const toNothing = (): string => '';
  return [
    adapter('ObjectId', String, ({ ObjectId }, text) => new ObjectId(text)),
    adapter(
      'UUID',
      (value) => toUuid(contentOf(value)),
      ({ UUID }, text) => new UUID(text),
    ),
    adapter(
      'Binary',
      (value) => `${toHex(Uint8Array.of(value.sub_type))}:${toBase64(contentOf(value))}`,
      ({ Binary }, text) => new Binary(fromBase64(text.slice(3)), Number.parseInt(text.slice(0, 2), 16)),
      (text) => /^[\da-f]{2}:/.test(text),
    ),
    adapter(
      'Decimal128',
      ({ bytes }) => toExactText(bigintFromBytes(Uint8Array.from(bytes).reverse())),
      ({ Decimal128 }, text) => new Decimal128(decimalBytes(text)),
    ),
    adapter(
      'Timestamp',
      ({ high, low }) => `${high >>> 0}:${low >>> 0}`,
      ({ Timestamp }, text) => new Timestamp({ t: Number(text.split(':')[0]), i: Number(text.split(':')[1]) }),
    ),
    adapter(
      'BSONRegExp',
      ({ pattern, options }) => `/${pattern}/${options}`,
      ({ BSONRegExp }, text) => new BSONRegExp(text.slice(1, text.lastIndexOf('/')), text.split('/').at(-1) as string),
    ),
    adapter(
      'Code',
      ({ code, scope }) => (scope ? fail('invalid-value', 'its scope would be lost') : code),
      ({ Code }, text) => new Code(text),
    ),
    adapter('BSONSymbol', String, ({ BSONSymbol }, text) => new BSONSymbol(text)),
    adapter('MinKey', toNothing, ({ MinKey }) => new MinKey()),
    adapter('MaxKey', toNothing, ({ MaxKey }) => new MaxKey()),
    adapter(
      'Long',
      String,
      ({ Long }, text) => Long.fromString(text, !isLongText(text)),
      (text) => isLongText(text) || (/^[1-9]\d{18,19}$/.test(text) && BigInt(text) < 2n ** 64n),
    ),
    adapter(
      'Int32',
      ({ value }) => String(value),
      ({ Int32 }, text) => new Int32(Number(text)),
      (text) => isInt32(Number(text)) && String(Number(text)) === text,
    ),
    adapter(
      'Double',
      ({ value }) => formatFloat(value),
      ({ Double }, text) => new Double(parseFloat64(text)),
      () => true,
    ),
  ] as Adapter[];
}
