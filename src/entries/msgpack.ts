import type { Format } from '../core/format.ts';
import { checkOptions } from '../core/rules.ts';
import { msgpackFormat } from '../formats/msgpack/index.ts';

/** MessagePack, for the option `format`. It has no options of its own. */
export function msgpack(options: Record<string, never> = {}): Format<Uint8Array<ArrayBuffer>> {
  checkOptions(options, {});
  return msgpackFormat as Format as Format<Uint8Array<ArrayBuffer>>;
}
