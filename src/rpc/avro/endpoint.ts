import { LruCache } from '../../cache/lru.ts';
import { quote } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import { DEFAULT_LIMITS } from '../../core/limits/limits.ts';
import type { Rules } from '../../core/rules.ts';
import type { Type } from '../../formats/avro/schema/types.ts';
import { DatumReader } from '../../formats/avro/values/read/read.ts';
import { DatumWriter } from '../../formats/avro/values/write/write.ts';
import type { Input } from '../../formats/avro/wire/input.ts';
import { withContext } from '../codec-error.ts';
import type { Views } from '../views.ts';
import { checkErrorClasses } from './errors.ts';
import { hashOf, loadProtocol, type Message, type Protocol, type ProtocolOptions } from './protocol.ts';

/** From this many characters a protocol counts as large, and only a few such are kept. */
const LARGE = 2 ** 16;

/** Whether two hashes are equal. */
export const isSameHash = (one: Uint8Array, other: Uint8Array): boolean => one.join() === other.join();

/** What a client and a server both have: a protocol of their own, and those of the other side that they last saw. */
export class Endpoint {
  readonly own: Protocol;
  readonly hash: Uint8Array;
  readonly rules: Rules;
  readonly views: Views;
  readonly options: ProtocolOptions;
  readonly #small = new LruCache<string, Protocol>(64);
  readonly #large = new LruCache<string, Protocol>(2);
  readonly #writers = new Map<Type, DatumWriter>();
  /** The outer key is the other side's type, so its readers are freed when its protocol leaves the cache. */
  readonly #readers = new WeakMap<Type, Map<Type, DatumReader>>();

  constructor(protocol: unknown, options: ProtocolOptions, rules: Rules, views: Views) {
    this.own = loadProtocol(protocol, options.strict ?? true, options, DEFAULT_LIMITS);
    this.hash = hashOf(this.own.text);
    this.rules = rules;
    this.views = views;
    this.options = options;
    checkErrorClasses(this.own, options);
  }

  /** The protocol that has a hash, if it is known. */
  findProtocol(hash: Uint8Array): Protocol | undefined {
    return isSameHash(hash, this.hash) ? this.own : (this.#small.get(hash.join()) ?? this.#large.get(hash.join()));
  }

  /** Reads the other side's protocol. Its hash is computed here, so no client can replace the protocol of another. */
  addProtocol(text: string): Protocol {
    const hash = hashOf(text);
    // A low `maxDepth` is meant for values, and a protocol's JSON nests several times as deep as the values that it describes.
    const limits = { ...DEFAULT_LIMITS, maxBytes: this.rules.limits.maxBytes };
    const cache = text.length < LARGE ? this.#small : this.#large;
    return this.findProtocol(hash) ?? cache.set(hash.join(), loadProtocol(text, false, this.options, limits));
  }

  /** A datum of one of our own types. `what` names it in errors, and `clean` sees it after the views. */
  write(type: Type, value: unknown, what: string, clean = (data: unknown): unknown => data): Uint8Array {
    return withContext(`write ${what}`, () => {
      const writer =
        this.#writers.get(type) ??
        new DatumWriter(type, this.views.rules, { undefinedFields: true, roundFloats: this.options.roundFloats });
      this.#writers.set(type, writer);
      return writer.toBytes(clean(this.views.toPublic(value)));
    });
  }

  /** Reads the rest of a message, which the other side wrote as its type, as ours. */
  read(input: Input, theirs: Type, ours: Type, what: string): unknown {
    return withContext(`read ${what}`, () => {
      const readers = this.#readers.get(theirs) ?? new Map<Type, DatumReader>();
      const reader = readers.get(ours) ?? new DatumReader(theirs, ours, this.rules, this.options.pinBranches);
      this.#readers.set(theirs, readers.set(ours, reader));
      return reader.readAll(input.bytes, input.position);
    });
  }
}

/** The message of a name. `whose` says in the error which side's protocol lacks it. */
export function messageOf({ messages }: Protocol, name: string, whose: string): Message {
  return messages.get(name) ?? fail('not-found', `The ${whose}'s protocol has no message ${quote(name)}`);
}
