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

/** How the instances of one class become the text of their tag, and back. */
interface Mapping {
  write(value: Instance): string;
  read(classes: BsonClasses, text: string): object;
  /** Default: the check of the tag's entry in `MONGO_TYPES`. */
  isValid?(text: string): boolean;
}

const MAPPINGS: Readonly<Record<keyof BsonClasses, Mapping>> = {
  ObjectId: { write: String, read: ({ ObjectId }, text) => new ObjectId(text) },
  UUID: { write: (value) => toUuid(contentOf(value)), read: ({ UUID }, text) => new UUID(text) },
  Binary: {
    write: (value) => `${toHex(Uint8Array.of(value.sub_type))}:${toBase64(contentOf(value))}`,
    read: ({ Binary }, text) => new Binary(fromBase64(text.slice(3)), Number.parseInt(text.slice(0, 2), 16)),
    isValid: (text) => /^[\da-f]{2}:/.test(text),
  },
  Decimal128: {
    write: ({ bytes }) => toExactText(bigintFromBytes(Uint8Array.from(bytes).reverse())),
    read: ({ Decimal128 }, text) => new Decimal128(decimalBytes(text)),
  },
  Timestamp: {
    write: ({ high, low }) => `${high >>> 0}:${low >>> 0}`,
    read: ({ Timestamp }, text) => new Timestamp({ t: Number(text.split(':')[0]), i: Number(text.split(':')[1]) }),
  },
  BSONRegExp: {
    write: ({ pattern, options }) => `/${pattern}/${options}`,
    read: ({ BSONRegExp }, text) => new BSONRegExp(text.slice(1, text.lastIndexOf('/')), text.split('/').at(-1) ?? ''),
  },
  Code: {
    write: ({ code, scope }) => (scope ? fail('invalid-value', 'its scope would be lost') : code),
    read: ({ Code }, text) => new Code(text),
  },
  BSONSymbol: { write: String, read: ({ BSONSymbol }, text) => new BSONSymbol(text) },
  MinKey: { write: () => '', read: ({ MinKey }) => new MinKey() },
  MaxKey: { write: () => '', read: ({ MaxKey }) => new MaxKey() },
  Long: {
    write: String,
    read: ({ Long }, text) => Long.fromString(text, !isLongText(text)),
    isValid: (text) => isLongText(text) || (/^[1-9]\d{18,19}$/.test(text) && BigInt(text) < 2n ** 64n),
  },
  Int32: {
    write: ({ value }) => String(value),
    read: ({ Int32 }, text) => new Int32(Number(text)),
    isValid: (text) => isInt32(Number(text)) && String(Number(text)) === text,
  },
  Double: {
    write: ({ value }) => formatFloat(value),
    read: ({ Double }, text) => new Double(parseFloat64(text)),
    isValid: () => true,
  },
};

/** Adapters for the package's classes. They recognise an instance by its `_bsontype`, so only reading calls `load`. */
export function classAdapters(load: () => BsonClasses): Adapter[] {
  return Object.entries(MAPPINGS).map(([name, mapping]): Builtin<Instance> => {
    const tag = `bson.${name.replace('BSON', '')}`;
    const { write, read, isValid = MONGO_TYPES[tag]?.isValid } = mapping;
    return {
      tag,
      test: (value) => nameOf(value) === name,
      // A codec without these adapters gives a `Typed` with the payload, and that can be written too.
      accepts: (value) => (typeof value === 'string' ? !!isValid?.(value) : nameOf(value) === name),
      budgetCost: () => INSTANCE * 2,
      toData: (value) => (typeof value === 'string' ? value : write(value)),
      fromData(text) {
        if (typeof text !== 'string' || !isValid?.(text)) fail('invalid-payload', 'that is not its spelling');
        return read(load(), text) as Instance;
      },
    };
  }) as Adapter[];
}
