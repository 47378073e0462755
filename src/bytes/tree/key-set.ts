import { describe } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import { isObject } from '../../core/model/objects.ts';
import type { Node } from '../../core/model/tree.ts';
import { toBase64 } from '../../core/text/base64.ts';

/** The keys of one map, of any type. Scalars are compared as a `Map` compares them, and the rest by their bytes. */
export class KeySet {
  readonly #scalars = new Set<string>();
  // A key becomes text only once another has its length. Otherwise, maps nested in keys would take quadratic time.
  #byLength: Map<number, Uint8Array | Set<string>> | undefined;

  /** Adds a key, and says whether it is new. */
  add(key: Node, encoded: () => Uint8Array): boolean {
    // Scalars are stored as text, since an attacker can choose numbers that the engine hashes all alike.
    if (!isObject(key)) return this.#scalars.size < this.#scalars.add(typeof key + key).size;
    // A byte string is compared without its head, so it gets a negative slot, away from the encoded keys.
    const bytes = ArrayBuffer.isView(key) ? key : encoded();
    const slot = bytes === key ? ~bytes.length : bytes.length;
    this.#byLength ??= new Map();
    const earlier = this.#byLength.get(slot);
    if (!earlier) return !!this.#byLength.set(slot, bytes);
    const spellings = earlier instanceof Set ? earlier : new Set([toBase64(earlier)]);
    this.#byLength.set(slot, spellings);
    return spellings.size < spellings.add(toBase64(bytes)).size;
  }
}

/** Refuses a key that its map already has. */
export function refuseDuplicate(key: Node, offset: number): never {
  const name = isObject(key) || typeof key === 'bigint' ? 'A key' : `The key ${describe(key)}`;
  return fail('duplicate-key', [`${name} occurs twice`, 'remove one'], { offset });
}
