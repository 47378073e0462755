import { Complex } from '../../../adapters/complex.ts';
import { Time } from '../../../adapters/time.ts';
import { ByteReader } from '../../bytes/io/reader.ts';
import { type Adapter, type Builtin, hasProperties } from '../../core/adapters/adapter.ts';
import { fail } from '../../core/errors/error.ts';
import { isExactly } from '../../core/model/brand.ts';
import { isBuiltin, kindOf } from '../../core/model/objects.ts';

// The extensions of github.com/tinylib/msgp, by its extension.go and write_bytes.go. All numbers are big-endian.

function readerOf(data: unknown, size: number): ByteReader {
  const fits = kindOf(data) === 'Uint8Array' && (data as Uint8Array).length === size;
  return fits ? new ByteReader(data as Uint8Array) : fail('invalid-payload', `expected ${size} bytes`);
}

/** Extension 5: 64 bits of seconds since 1970, and 32 of nanoseconds. */
function timeAdapter(): Builtin<Date> {
  const [isDate, isTime] = [isBuiltin(Date, 'Date'), isExactly(Time)];
  return {
    tag: 'msgpack.Ext[5]',
    // The extension has no offset and no invalid date, so those keep the tag `time.Time`.
    test: (value) =>
      isTime(value) ? !value.offsetMinutes : isDate(value) && !Number.isNaN(value.getTime()) && !hasProperties(value),
    toData(date) {
      const { epochSeconds, nanoseconds } = Time.from(date);
      const view = new DataView(new ArrayBuffer(12));
      view.setBigInt64(0, BigInt(epochSeconds));
      view.setUint32(8, nanoseconds);
      return new Uint8Array(view.buffer);
    },
    fromData(data) {
      const input = readerOf(data, 12);
      const [seconds, nanoseconds] = [Number(input.int64()), input.uint32()];
      const milliseconds = seconds * 1000 + Math.floor(nanoseconds / 1e6);
      if (nanoseconds >= 1e9) fail('invalid-payload', 'it has more than 999999999 nanoseconds');
      if (Math.abs(milliseconds) > 8.64e15) fail('invalid-payload', 'the time is beyond the range of Date');
      return nanoseconds % 1e6 ? new Time(milliseconds, nanoseconds % 1e6) : new Date(milliseconds);
    },
  };
}

/** Extensions 3 and 4: the two parts as floats of 4 or 8 bytes. A pin chooses the narrow one. */
function complexAdapter(type: 3 | 4, width: 4 | 8): Builtin<Complex> {
  const isComplex = isExactly(Complex);
  // Go's generated code takes only its field's own width, so a value goes back in the one that it came in.
  const narrow = new WeakSet<object>();
  return {
    tag: `msgpack.Ext[${type}]`,
    test: (value) => isComplex(value) && (width === 8 || narrow.has(value)),
    accepts: isComplex,
    toData({ real, imaginary }) {
      const view = new DataView(new ArrayBuffer(width * 2));
      [real, imaginary].forEach((part, index) => {
        if (width === 8) view.setFloat64(index * 8, part);
        else if (Object.is(Math.fround(part), part)) view.setFloat32(index * 4, part);
        else fail('invalid-value', [`a complex64 would round ${part}`, 'use Math.fround']);
      });
      return new Uint8Array(view.buffer);
    },
    fromData(data) {
      const input = readerOf(data, width * 2);
      const part = (): number => (width === 8 ? input.float64() : input.float32());
      const value = new Complex(part(), part());
      if (width === 4) narrow.add(value);
      return value;
    },
  };
}

/**
 * Adapters that write and read times and complex numbers as the MessagePack extensions of Go's tinylib/msgp.
 * @example createCodec({ format: msgpack(), adapters: msgpAdapters() }).encode({ at: new Date() });
 */
export function msgpAdapters(): Adapter[] {
  return [complexAdapter(4, 8), complexAdapter(3, 4), timeAdapter()] as Adapter[];
}
