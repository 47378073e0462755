import type { Builtin } from '../src/core/adapters/adapter.ts';
import { fail } from '../src/core/errors/error.ts';
import { INSTANCE } from '../src/core/limits/budget.ts';
import { TYPED_ARRAYS } from '../src/core/model/keys.ts';
import { isBuiltin, kindOf } from '../src/core/model/objects.ts';
import { fromBase64, toBase64 } from '../src/core/text/base64.ts';

type ViewClass = { prototype: ArrayBufferView; BYTES_PER_ELEMENT?: number; new (buffer: ArrayBuffer): ArrayBufferView };

const budgetCost = (): number => INSTANCE;
const isUint8Array = isBuiltin(Uint8Array, 'Uint8Array');

/** Tells Node's `Buffer` from other subclasses without naming the global, which browsers lack. */
function isBuffer(value: unknown): boolean {
  return kindOf(value) === 'Uint8Array' && Object.hasOwn(Object.getPrototypeOf(value), 'readUInt8');
}

/** `Uint8Array` and `Buffer` as `[]uint8`. */
export const bytesAdapter: Builtin<Uint8Array> = {
  tag: '[]uint8',
  class: Uint8Array,
  test: (value) => isUint8Array(value) || isBuffer(value),
  budgetCost,
  toText: toBase64,
  fromText: fromBase64,
};

/** `ArrayBuffer` as `js.ArrayBuffer`. */
export const arrayBufferAdapter: Builtin<ArrayBuffer> = {
  tag: 'js.ArrayBuffer',
  class: ArrayBuffer,
  test: isBuiltin(ArrayBuffer, 'ArrayBuffer'),
  budgetCost,
  toText: (buffer) => toBase64(new Uint8Array(buffer)),
  fromText: (text) => fromBase64(text).buffer,
};

const BIG_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 0;

/** Converts between this machine's byte order and the wire's, which is little-endian. */
function reorder(bytes: Uint8Array, width: number): Uint8Array {
  return BIG_ENDIAN ? bytes.map((_, index) => bytes[index ^ (width - 1)] as number) : bytes;
}

/** `DataView` and the other typed arrays, each as `js.` and its name. */
export const viewAdapters: Builtin<ArrayBufferView>[] = ['DataView', ...TYPED_ARRAYS].map((name) => {
  const View = (globalThis as unknown as Record<string, ViewClass>)[name] as ViewClass;
  const width = View.BYTES_PER_ELEMENT ?? 1;
  return {
    tag: `js.${name}`,
    class: View,
    test: isBuiltin(View, name),
    budgetCost,
    toText: (view) => toBase64(reorder(new Uint8Array(view.buffer, view.byteOffset, view.byteLength), width)),
    fromText(text) {
      const bytes = fromBase64(text);
      if (bytes.length % width) fail('invalid-payload', `expected a multiple of ${width} bytes`);
      return new View(reorder(bytes, width).buffer as ArrayBuffer);
    },
  };
});
