import { md5 } from '@noble/hashes/legacy';
import { describe } from '../../core/errors/describe.ts';
import { CodecError, fail, wrap } from '../../core/errors/error.ts';
import type { Limits } from '../../core/limits/limits.ts';
import { isPlainObject } from '../../core/model/objects.ts';
import { isBoolean } from '../../core/options.ts';
import { toBytes, toText, toUtf8 } from '../../core/text/text.ts';
import type { AvroOptions } from '../../formats/avro/options.ts';
import { applyLogicalTypes, LOGICAL_CHECKS, type LogicalOptions } from '../../formats/avro/schema/logical.ts';
import { SchemaParser } from '../../formats/avro/schema/parse.ts';
import { printExactly } from '../../formats/avro/schema/text.ts';
import { namespaceOf, type RecordType, type Type, type UnionType } from '../../formats/avro/schema/types.ts';
import { parseSchemas } from '../../formats/avro/sources/index.ts';

/** What a protocol says of one method. */
export interface Message {
  /** The parameters, as the record that they are written as. */
  readonly request: RecordType;
  readonly response: Type;
  /** `string`, for any error that is not declared, and then the declared ones. */
  readonly errors: UnionType;
  readonly isOneWay: boolean;
}

/** A protocol, ready to use. */
export interface Protocol {
  /** JSON that needs no other file. */
  readonly text: string;
  readonly messages: ReadonlyMap<string, Message>;
}

interface Linked {
  readonly protocol: string;
  readonly namespace?: string | null;
  readonly types: unknown[];
  readonly messages: Record<string, { request: unknown; response: unknown; errors?: unknown[]; 'one-way'?: unknown }>;
}

/** The hash by which a handshake names a protocol: the MD5 of its text. */
export const hashOf = (text: string): Uint8Array => md5(toUtf8(text));

/** Parses and checks a protocol: JSON, the text of that, or Avro IDL. */
export function loadProtocol(source: unknown, strict: boolean, options: LogicalOptions, limits: Limits): Protocol {
  try {
    const json = parseSchemas(textOf(source), { strict, limits }).protocol();
    return { text: printExactly(json), messages: messagesOf(json as unknown as Linked, options, limits) };
  } catch (cause) {
    // `parseSchemas` calls a text without a protocol a wrong option. Here that text may come from the other side.
    if (cause instanceof CodecError && cause.code !== 'invalid-option') throw cause;
    throw wrap(cause, 'invalid-schema', 'Invalid Avro protocol');
  }
}

function textOf(source: unknown): string {
  if (typeof source === 'string') return source;
  if (ArrayBuffer.isView(source)) return toText(toBytes(source));
  return isPlainObject(source)
    ? printExactly(source)
    : fail('invalid-schema', `A protocol cannot be ${describe(source)}`);
}

function messagesOf(json: Linked, options: LogicalOptions, limits: Limits): Map<string, Message> {
  // `parseSchemas` has checked the types. Without `strict` a record needs no name, and one that has none matches any other.
  const parser = new SchemaParser([], limits, false);
  const parse = (type: unknown): Type => parser.parse(type, namespaceOf(json.protocol) || (json.namespace ?? ''));
  for (const type of json.types) parse(type);
  const messages = Object.entries(json.messages).map(([name, message]): [string, Message] => [
    name,
    {
      request: parse({ type: 'record', fields: message.request }) as RecordType,
      response: parse(message.response),
      errors: parse(['string', ...(message.errors ?? []).filter((type) => type !== 'string')]) as UnionType,
      isOneWay: message['one-way'] === true,
    },
  ]);
  const branches = messages.flatMap(([, { request, response, errors }]) => [request, response, errors]);
  applyLogicalTypes({ kind: 'union', attributes: {}, branches }, options);
  return new Map(messages);
}

/** A class of errors. Its constructor is never called. */
export type ErrorClass = abstract new (...args: never) => Error;

/** The options that say what a protocol's types stand for. */
export interface ProtocolOptions
  extends Pick<AvroOptions, 'logicalTypes' | 'baseTypes' | 'pinBranches' | 'roundFloats' | 'strict'> {
  /** The classes of declared errors, by their full or short names. Default: an `Error` goes by its `name`. */
  readonly errors?: Readonly<Record<string, ErrorClass>> | undefined;
}

const isErrorClass = (value: unknown): boolean => typeof value === 'function' && value.prototype instanceof Error;

/** The checks of `ProtocolOptions`. */
export const PROTOCOL_CHECKS = {
  errors: (value: unknown): boolean => isPlainObject(value) && Object.values(value).every(isErrorClass),
  ...LOGICAL_CHECKS,
  pinBranches: isBoolean,
  roundFloats: isBoolean,
  strict: isBoolean,
};
