import type { BuiltinFormat } from '../builtin-format.ts';
import { LruCache } from '../cache/lru.ts';
import { type Codec, codecFrom } from '../core/codec.ts';
import { CodecError, fail, relocate } from '../core/errors/error.ts';
import { isObject, isPlainObject } from '../core/model/objects.ts';
import type { CodecSettings, Shape } from '../core/options.ts';
import { type Builtins, createRules } from '../core/rules.ts';
import { shaperOf, validationOf } from '../core/shaper.ts';
import { toUtf8 } from '../core/text/text.ts';
import type { Settings } from './options.ts';
import { withPublicViews } from './view.ts';

/** Writes values as bytes, with their public views applied. */
export interface Writer {
  encode(value: unknown): Uint8Array<ArrayBuffer>;
  /** Writes a sequence of one record. */
  encodeRecord(value: unknown): Uint8Array<ArrayBuffer>;
  encodeStream(values: AsyncIterable<unknown>): AsyncGenerator<Uint8Array, void>;
}

const CACHE_SIZE = 64;
const identities = new WeakMap<object, number>();
let nextIdentity = 0;

function identify(value: unknown): string {
  if (!isObject(value) && typeof value !== 'function') return JSON.stringify([typeof value, String(value)]);
  if (!identities.has(value)) identities.set(value, nextIdentity++);
  return String(identities.get(value));
}

/** The cache key of options. `{ adapters: [money] }` is a new object in each call, so two levels are compared by content. */
function keyOf(options: object, depth = 0): string {
  const parts = Object.entries(options).map(([name, value]) => {
    const opens = depth === 0 && (Array.isArray(value) || isPlainObject(value));
    return `${name}:${opens ? keyOf(value, 1) : identify(value)}`;
  });
  return `${Array.isArray(options) ? 'list' : 'map'}(${parts.join()})`;
}

type Make<T> = (format: BuiltinFormat, options: CodecSettings, builtins: Builtins) => T;

/** Caches what `make` gives for each format and options, since a codec costs more to make than to use. */
function cached<T>(make: Make<T>): Make<T> {
  const cache = new LruCache<string, T>(CACHE_SIZE);
  return (format, options, builtins) => {
    const key = `${identify(format)} ${identify(builtins)} ${keyOf(options)}`;
    return cache.get(key) ?? cache.set(key, make(format, options, builtins));
  };
}

const makeCodec: Make<Codec> = (format, options, builtins) => codecFrom(format, createRules(options, builtins, format));
const codecFor = /* @__PURE__ */ cached(makeCodec);

/** The codec's options under `maxBytes`, which also bounds what aliases and compressed blocks expand to. */
function boundedOptions(format: BuiltinFormat, { codec, maxBytes }: Settings): CodecSettings {
  const ceiling = codec.limits?.maxBytes ?? format.maxBytes ?? Infinity;
  return { ...codec, limits: { ...codec.limits, maxBytes: Math.min(maxBytes, ceiling) } };
}

/** The codec that reads a body. */
export function readerFor(format: BuiltinFormat, settings: Settings): Codec {
  return codecFor(format, boundedOptions(format, settings), settings.builtins);
}

/**
 * The writer of what is read back under the same options, as messages and URL parameters are. It obeys a `maxBytes` that
 * the caller gave. A response does not: a server that takes requests of 1 KiB may well answer with more.
 */
export function boundedWriterFor(format: BuiltinFormat, settings: Settings): Writer {
  return writerFor(format, settings.hasMaxBytes ? { ...settings, codec: boundedOptions(format, settings) } : settings);
}

function makeViewed(format: BuiltinFormat, given: CodecSettings, builtins: Builtins, context?: unknown) {
  const { options, toPublic } = withPublicViews(given, format, builtins, context);
  // The views replace the users' adapters, so a shape must look its classes up among the original ones.
  const shaper = given.shape && given.adapters && shaperOf(createRules(given, builtins, format));
  const shape = shaper ? ({ shaperFor: () => shaper } as unknown as Shape) : given.shape;
  return { codec: makeCodec(format, { ...options, shape }, builtins), toPublic };
}
const viewedFor = /* @__PURE__ */ cached(makeViewed);

/** The writer for a format. */
export function writerFor(format: BuiltinFormat, settings: Settings): Writer {
  const { codec: options, builtins, context } = settings;
  // A fallback's results need the request's `context`. Concurrent streams share a cached codec, so this one is not cached.
  const { codec, toPublic } =
    options.fallback && context !== undefined
      ? makeViewed(format, options, builtins, context)
      : viewedFor(format, options, builtins);

  const validation = settings.isUnchecked ? undefined : validationOf(options.shape);
  const readBack = (value: unknown): unknown => codec.deserialize(codec.serialize(toPublic(value, context)));

  /** What is written in place of a value. */
  function prepare(value: unknown, record?: number): unknown {
    try {
      return toPublic(validation ? validation.toWritable(value, readBack, { format }) : value, context, record);
    } catch (error) {
      throw record && error instanceof CodecError ? relocate(error, { record }) : error;
    }
  }

  function toWire(data: string | Uint8Array): Uint8Array<ArrayBuffer> {
    if (typeof data !== 'string') return data as Uint8Array<ArrayBuffer>;
    // The built-in formats escape what UTF-8 cannot hold; a user's format may not.
    if (/\p{Cs}/u.test(data)) fail('encoding', `The ${format.name} holds half a surrogate pair`);
    return toUtf8(data);
  }
  async function* publicValues(values: AsyncIterable<unknown>): AsyncGenerator<unknown, void> {
    let record = 0;
    for await (const value of values) yield prepare(value, ++record);
  }
  return {
    encode: (value) => toWire(codec.encode(prepare(value))),
    encodeRecord(value) {
      const document = codec.encode(prepare(value));
      return toWire(format.streams?.frame?.(document) ?? document);
    },
    async *encodeStream(values) {
      for await (const chunk of codec.encodeStream(publicValues(values))) yield toWire(chunk);
    },
  };
}
