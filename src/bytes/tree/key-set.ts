import { describe } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import { isObject } from '../../core/model/objects.ts';
import type { Node } from '../../core/model/tree.ts';
import { toBase64 } from '../../core/text/base64.ts';

/** The keys of one map, of any type. Scalars are compared as a `Map` compares them, and the rest by their bytes. */
export class KeySet {
  readonly #scalars = new Set<string>();
  // A key is spelt out only once another has its length. Maps inside keys would otherwise be spelt at every level.
  #byLength: Map<number, Uint8Array | Set<string>> | undefined;

  /** Adds a key, and says whether it is new. */
  add(key: Node, encoded: () => Uint8Array): boolean {
    // As text, since numbers can be chosen so that the engine hashes them all alike.
    if (!isObject(key)) return this.#scalars.size < this.#scalars.add(typeof key + key).size;
    // A byte string is compared without its head, and so apart from the others.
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
