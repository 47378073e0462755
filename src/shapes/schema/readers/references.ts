import { isObject } from '../../../core/model/objects.ts';

/** The address of a schema that gives itself none. Nothing is ever fetched from an address. */
const NO_ADDRESS = 'schema:/root';

function resolveUrl(reference: string, base: string): string | undefined {
  // A base such as `urn:shop:order` takes a fragment, but no relative path.
  if (reference.startsWith('#')) return base + reference;
  try {
    return new URL(reference, base).href;
  } catch {
    return undefined;
  }
}

/** Finds what each `$ref` of one JSON Schema leads to: by a JSON Pointer, an `$anchor` or an `$id` inside that schema. */
export class References {
  /** The schemas that have an address, which for an anchor has a fragment. */
  readonly #byAddress = new Map<string, unknown>();
  /** The address against which each object's `$ref` is resolved. */
  readonly #bases = new Map<object, string>();

  /** `idKey` is `$id`, or `id` in draft 4. */
  constructor(root: unknown, idKey: string) {
    this.#byAddress.set(NO_ADDRESS, root);
    const pending: [unknown, string][] = [[root, NO_ADDRESS]];
    for (const [part, outer] of pending) {
      if (!isObject(part) || this.#bases.has(part)) continue;
      const { [idKey]: id, $anchor: anchor } = part as Record<string, unknown>;
      const address = typeof id === 'string' ? resolveUrl(id, outer)?.replace(/#$/, '') : undefined;
      const base = address?.split('#')[0] ?? outer;
      if (address) this.#name(address, part);
      if (typeof anchor === 'string') this.#name(`${base}#${anchor}`, part);
      this.#bases.set(part, base);
      for (const child of Object.values(part)) if (isObject(child)) pending.push([child, base]);
    }
  }

  /** The schema that an object's `$ref` names, or `undefined` if it is in another document or nowhere. */
  target(from: object, reference: string): unknown {
    const address = resolveUrl(reference, this.#bases.get(from) ?? NO_ADDRESS) ?? '';
    const [, document = '', fragment = ''] = /^([^#]*)#?(.*)$/s.exec(address) ?? [];
    if (fragment && !fragment.startsWith('/')) return this.#byAddress.get(address);
    let found = this.#byAddress.get(document);
    for (const token of fragment.split('/').slice(1)) {
      const key = keyOfToken(token);
      found = isObject(found) && Object.hasOwn(found, key) ? (found as Record<string, unknown>)[key] : undefined;
    }
    return found;
  }

  #name(address: string, schema: object): void {
    if (!this.#byAddress.has(address)) this.#byAddress.set(address, schema);
  }
}

/** The key that a step of a JSON Pointer in a URL stands for (RFC 6901, sections 4 and 6). */
function keyOfToken(token: string): string {
  let text = token;
  try {
    text = decodeURIComponent(token);
  } catch {
    // A lone `%` is taken as it stands.
  }
  return text.replaceAll('~1', '/').replaceAll('~0', '~');
}
