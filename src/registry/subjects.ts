import { describe } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';
import { checkOptions, isBoolean } from '../core/options.ts';
import { withoutComments } from '../formats/avro/schema/text.ts';
import { checkSubject, oneOf } from './arguments.ts';

/** How a topic's subject is named. */
export interface SubjectOptions {
  /**
   * `'topic'` gives `orders-value` or `orders-key`, `'record'` gives `shop.Order`, and `'topic-record'` gives
   * `orders-shop.Order`. Default: `'topic'`.
   */
  readonly strategy?: 'topic' | 'record' | 'topic-record' | undefined;
  /** Whether the subject is for the messages' keys. Only `'topic'` tells keys from values. Default: `false`. */
  readonly key?: boolean | undefined;
}

const CHECKS = { strategy: oneOf('strategy', ['topic', 'record', 'topic-record']), key: isBoolean };

/** Names a subject by one of Confluent's three strategies. */
export function subjectName(topic: string, schema: string | undefined, options: SubjectOptions = {}): string {
  const { strategy = 'topic', key } = checkOptions(options, CHECKS);
  if (strategy === 'record') return recordName(schema);
  if (typeof topic !== 'string' || !topic) fail('invalid-value', `A topic cannot be ${describe(topic)}`);
  return checkSubject(`${topic}-${strategy === 'topic' ? (key ? 'key' : 'value') : recordName(schema)}`);
}

/** Reads the name alone, since the types that the schema refers to may not have been fetched yet. */
function recordName(schema = 'null'): string {
  const { type, name, namespace } = Object(JSON.parse(withoutComments(schema))) as Record<string, unknown>;
  if (type !== 'record' || typeof name !== 'string') {
    fail('invalid-schema', 'This strategy needs a serde whose schema, given or derived, is a record');
  }
  return namespace && !name.includes('.') ? `${namespace}.${name}` : name;
}

/** The context that a Confluent subject names, as in `:.prod:`, or `''`. Each context counts its ids for itself. */
export function contextOf(subject = ''): string {
  const name = /^:\.([^:]*)/.exec(subject)?.[1];
  return name ? `:.${name}:` : '';
}

/** The subject that a reference means: one that names no context is in that of the schema that refers to it. */
export function qualify(subject: string, referrer: string | undefined): string {
  return subject.startsWith(':.') ? subject : contextOf(referrer) + subject;
}
