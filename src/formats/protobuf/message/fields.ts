import type { DescField, DescMessage } from '@bufbuild/protobuf';
import type { Path } from '../../../core/errors/describe.ts';
import { CodecError, relocate, wrap } from '../../../core/errors/error.ts';

/** A field that the schema lacks, as `@bufbuild/protobuf` keeps it under `$unknown`. `data` is all after the tag. */
export interface UnknownField {
  readonly no: number;
  readonly wireType: number;
  readonly data: Uint8Array;
}

// The numbers are those of `FeatureSet.FieldPresence` in descriptor.proto. An implicit field is zero when it is absent.
export const isImplicit = (field: DescField): boolean => (field.presence as number) === 2;
export const isRequired = (field: DescField): boolean => (field.presence as number) === 3;

const byNumber = new WeakMap<DescMessage, ReadonlyMap<number, DescField>>();

/** A message's fields by their numbers, and in that order. */
export function fieldsOf(message: DescMessage): ReadonlyMap<number, DescField> {
  let fields = byNumber.get(message);
  if (!fields) {
    fields = new Map([...message.fields].sort((a, b) => a.number - b.number).map((field) => [field.number, field]));
    byNumber.set(message, fields);
  }
  return fields;
}

/** Whether a field's messages stand between two tags, and not after their length. */
export const isGroup = (field: DescField): boolean => 'delimitedEncoding' in field && field.delimitedEncoding;

/** Whether a field's 64-bit integers are strings, by the option `jstype = JS_STRING`. */
export const isLongAsString = (field: DescField): boolean => 'longAsString' in field && field.longAsString;

/** The well-known types that stand for a value which is no message. */
type WellKnown = 'Timestamp' | 'Duration' | 'Struct' | 'ListValue' | 'Value' | 'Wrapper';

/** Which of those a message is. */
export function wellKnown({ typeName }: DescMessage): WellKnown | undefined {
  if (!typeName.startsWith('google.protobuf.')) return undefined;
  const name = typeName.slice('google.protobuf.'.length);
  if (/^(Double|Float|U?Int(32|64)|Bool|String|Bytes)Value$/.test(name)) return 'Wrapper';
  return /^(Timestamp|Duration|Struct|ListValue|Value)$/.test(name) ? (name as WellKnown) : undefined;
}

/** Runs a walk over a message, and gives its errors the path that the walk has come to, and the input's position. */
export function withFieldPath<T>(walk: () => T, path: Path, input?: { readonly position: number }): T {
  try {
    return walk();
  } catch (cause) {
    if (!(cause instanceof CodecError)) {
      throw input ? wrap(cause, 'syntax', 'Cannot read', path) : wrap(cause, 'invalid-value', 'Cannot write', path);
    }
    throw relocate(cause, { path: [...path, ...cause.path], offset: cause.offset ?? input?.position });
  }
}
