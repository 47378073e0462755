import type { Conversion } from '../adapters/adapter.ts';
import { Decoder } from '../decode/decoder.ts';
import type { CodecError } from '../errors/error.ts';
import { isPlainArray, isPlainObject } from '../model/objects.ts';
import { adapterFor, type Rules } from '../rules.ts';

/** A decoder for part of a tree. What a reference leads to is an object of its own. */
class PartDecoder extends Decoder {
  protected override reference(): unknown {
    return {};
  }
}

/**
 * Whether two keys of a Map or Set would come back as one, as `typed('int8', 1)` and `1` do. Only a pin, a symbol and
 * what the fallback replaces can come back as another value, so only with those is the payload read back.
 */
export function keysCollide(adapter: Conversion, collection: Set<unknown>, payload: unknown, rules: Rules): boolean {
  const mayChange = (key: unknown): boolean =>
    typeof key === 'symbol' ||
    (Object(key) === key && !isPlainObject(key) && !isPlainArray(key) && !adapterFor(key, rules));
  if (adapter.tag === 'js.Error' || ![...collection.keys()].some(mayChange)) return false;
  const { left } = rules.budget;
  try {
    return (new PartDecoder(rules).tagged(adapter.tag, payload) as Set<unknown>).size < collection.size;
  } catch (error) {
    return (error as CodecError).code === 'duplicate-key';
  } finally {
    rules.budget.left = left;
  }
}
