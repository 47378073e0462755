import { fail } from '../../core/errors/error.ts';
import { isObject } from '../../core/model/objects.ts';
import { checkOptions, isBoolean } from '../../core/options.ts';
import { isSchema, type StandardSchema } from '../../core/standard-schema.ts';
import { checkSubject } from '../arguments.ts';

/** What is known of a message beside its bytes. `T` is what `schema` gives. */
export interface DecodeOptions<T = unknown> {
  /** The subject that it was written under, or its context alone, as in `:.prod:`. Default: the default context. */
  readonly subject?: string | undefined;
  /** Its Kafka headers by name, where Confluent's serialisers can put the schema's id. Default: none. */
  readonly headers?: Readonly<Record<string, unknown>> | undefined;
  /** Whether it is the key of its Kafka record, which has a header of its own. Default: `false`. */
  readonly key?: boolean | undefined;
  /** A Standard Schema that validates the value and gives it its type. Default: none. */
  readonly schema?: StandardSchema<T> | undefined;
}

const CHECKS = {
  subject: (value: string) => !!checkSubject(value),
  // In a list or a Map, the header would go unseen. The value is not quoted, since headers may hold secrets.
  headers: (value: unknown) =>
    (isObject(value) && !(Symbol.iterator in value)) ||
    fail('invalid-option', 'The option headers must be an object that has each header under its name'),
  key: isBoolean,
  schema: isSchema,
};

/** Checks the second argument of `decode`, which may be a Standard Schema alone. */
export function toDecodeOptions(given: unknown): DecodeOptions {
  // `messages.map(serde.decode)` passes an index.
  if (given === undefined || typeof given === 'number') return {};
  if (!isObject(given) || '~standard' in given) return { schema: given as StandardSchema };
  if (Object.keys(given).some((name) => !Object.hasOwn(CHECKS, name))) {
    const own = Object.keys(CHECKS).join(', ');
    fail('invalid-option', [
      `decode takes a Standard Schema, or ${own}`,
      'give readerSchema and the rest to createSerde',
    ]);
  }
  return checkOptions(given, CHECKS);
}
