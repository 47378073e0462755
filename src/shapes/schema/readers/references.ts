import { isObject } from '../../../core/model/objects.ts';

/** The address of a schema that gives itself none. Nothing is ever fetched from an address. */
const NO_ADDRESS = 'schema:/root';

/** A schema that has an address of its own, against which the `$ref`s inside it are resolved. */
interface Resource {
  readonly address: string;
  readonly root: unknown;
}

function resolveUrl(reference: string, base: string): string | undefined {
  // A base such as `urn:shop:order` takes a fragment, but no relative path.
  if (reference.startsWith('#')) return base + reference;
  try {
    return new URL(reference, base).href;
  } catch {
    return undefined;
  }
}

/**
 * Finds what each `$ref` of one JSON Schema leads to: by a JSON Pointer, an `$anchor` or an `$id` inside that schema.
 * A pointer costs only its steps, so one schema of a large OpenAPI description is read without the rest.
 */
export class References {
  readonly #root: unknown;
  readonly #idKey: string;
  /** The resource of each object that has been reached. */
  readonly #resources = new Map<unknown, Resource>();
  /** The schemas that have an address, which for an anchor has a fragment. */
  #byAddress: Map<string, unknown> | undefined;

  /** `idKey` is `$id`, or `id` in draft 4. */
  constructor(root: unknown, idKey: string) {
    this.#root = root;
    this.#idKey = idKey;
    this.#place(root, { address: NO_ADDRESS, root });
  }

  /** Notes that an object is written inside another, and gives it back. */
  enter(outer: unknown, part: unknown): unknown {
    if (isObject(part) && !this.#resources.has(part)) this.#place(part, this.#resources.get(outer) as Resource);
    return part;
  }

  /** The schema that an object's `$ref` names, or `undefined` if it is in another document or nowhere. */
  target(from: object, reference: string): unknown {
    const resource = this.#resources.get(from) as Resource;
    const address = resolveUrl(reference, resource.address) ?? '';
    const [, document = '', fragment = ''] = /^([^#]*)#?(.*)$/s.exec(address) ?? [];
    if (fragment && !fragment.startsWith('/')) return this.#index().get(address);
    let found = document === resource.address ? resource.root : this.#index().get(document);
    for (const token of fragment.split('/').slice(1)) {
      const key = keyOfToken(token);
      if (!isObject(found) || !Object.hasOwn(found, key)) return undefined;
      found = this.enter(found, (found as Record<string, unknown>)[key]);
    }
    return found;
  }

  #place(part: unknown, outer: Resource): void {
    const address = this.#addressOf(part, outer)?.split('#')[0] ?? outer.address;
    this.#resources.set(part, address === outer.address ? outer : { address, root: part });
  }

  #addressOf(part: unknown, { address }: Resource): string | undefined {
    const id = (part as Record<string, unknown>)[this.#idKey];
    return typeof id === 'string' ? resolveUrl(id, address) : undefined;
  }

  #index(): Map<string, unknown> {
    if (this.#byAddress) return this.#byAddress;
    const byAddress = new Map<string, unknown>();
    const parts = new Set([this.#root]);
    for (const part of parts) {
      const resource = this.#resources.get(part) as Resource;
      const { $anchor, [this.#idKey]: id } = part as Record<string, unknown>;
      // Up to draft 7, an anchor is an `$id` such as `#address`.
      const anchor = typeof id === 'string' && /#./.test(id) ? id.split('#')[1] : $anchor;
      if (!byAddress.has(resource.address)) byAddress.set(resource.address, resource.root);
      if (typeof anchor === 'string') byAddress.set(`${resource.address}#${anchor}`, part);
      for (const child of Object.values(part as object)) if (isObject(child)) parts.add(this.enter(part, child));
    }
    this.#byAddress = byAddress;
    return byAddress;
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
