import type { Format } from '../core/format.ts';
import { checkOptions } from '../core/rules.ts';
import { cborFormat } from '../formats/cbor/index.ts';

/** CBOR, for the option `format`. It has no options of its own. */
export function cbor(options: Record<string, never> = {}): Format<Uint8Array<ArrayBuffer>> {
  checkOptions(options, {});
  return cborFormat as Format as Format<Uint8Array<ArrayBuffer>>;
}
