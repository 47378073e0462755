import { clip, describe, quote } from '../../core/errors/describe.ts';
import { type ErrorCode, fail } from '../../core/errors/error.ts';
import { traced, traceMethods } from '../../core/errors/trace.ts';
import { isObject } from '../../core/model/objects.ts';
import { checkOptions, isBoolean } from '../../core/options.ts';
import { concat, toUtf8 } from '../../core/text/text.ts';
import type { Schema } from '../../formats/avro/schema/types.ts';
import { isTimeout, traceAsyncMethods } from '../../remote-calls.ts';
import { checkSubject, toSchemaText } from '../arguments.ts';
import { toMessageBytes } from '../framing/envelope.ts';
import type { Envelope, References, SchemaRegistry } from '../registry.ts';
import { withTimeout } from './transport.ts';

interface Description {
  groupName: string;
  name: string;
  format: string;
  definition: string;
}

type OperationOptions = { abortSignal: AbortSignal };

/** The `SchemaRegistry` interface of `@azure/schema-registry`, which its `SchemaRegistryClient` has. */
export interface AzureClient {
  registerSchema(schema: Description, options?: OperationOptions): Promise<{ id: string }>;
  getSchemaProperties(schema: Description, options?: OperationOptions): Promise<{ id: string }>;
  getSchema(id: string, options?: OperationOptions): Promise<{ definition: string; properties: { format: string } }>;
}

/** A message as `@azure/schema-registry-avro` makes it: the datum, and `avro/binary+` with the schema's id. */
export interface AzureMessage {
  readonly data: Uint8Array;
  readonly contentType: string;
}

/** The options of `azureRegistry`. */
export interface AzureOptions<Preamble extends boolean = boolean> {
  /** The schema group. Only encoding needs it. Default: none. */
  readonly groupName?: string | undefined;
  /** Whether a message is bytes with the older 36-byte preamble. An `AzureMessage` is read too. Default: `false`. */
  readonly preamble?: Preamble | undefined;
  /** Milliseconds for one call of the client, with its own retries. Default: 300,000. */
  readonly timeout?: number | undefined;
}

const CHECKS = {
  groupName: (value: unknown) => typeof value === 'string' && value !== '',
  preamble: isBoolean,
  timeout: isTimeout,
};
const TYPE_PREFIX = 'avro/binary+';
const PREAMBLE = 36;
/** The id goes from a message into a URL, so it may hold nothing that a path gives meaning to. */
const ID = /^[\w-]{1,128}$/;

const contentTypeEnvelope: Envelope<string, AzureMessage> = {
  wrap: (id, data) => ({ data, contentType: TYPE_PREFIX + id }),
  unwrap(message) {
    const { data, contentType } = Object(message) as Partial<AzureMessage>;
    if (!data || typeof contentType !== 'string') {
      const advice = 'for bytes with a preamble, set preamble: true';
      fail('invalid-value', ['A message must be { data, contentType }', advice]);
    }
    const id = contentType.startsWith(TYPE_PREFIX) ? contentType.slice(TYPE_PREFIX.length) : '';
    if (!ID.test(id)) fail('syntax', `The content type ${quote(contentType)} is not ${TYPE_PREFIX} and a schema id`);
    return { id, datum: toMessageBytes(data) };
  },
};

/** Four zero bytes, the id as 32 characters, and the datum. */
const preambleEnvelope: Envelope<string, Uint8Array<ArrayBuffer>> = {
  wrap(id, datum) {
    if (id.length !== 32 || !ID.test(id)) fail('registry', `The preamble needs an id of 32 letters, not ${quote(id)}`);
    return concat([new Uint8Array(4), toUtf8(id), datum]) as Uint8Array<ArrayBuffer>;
  },
  unwrap(message) {
    if (isObject(message) && 'contentType' in message) return contentTypeEnvelope.unwrap(message);
    const bytes = toMessageBytes(message);
    if (bytes.subarray(0, 4).some(Boolean)) {
      fail('syntax', 'The message does not start with the four zero bytes of a preamble', { offset: 0 });
    }
    if (bytes.length < PREAMBLE) fail('truncated', 'The message ends inside its preamble', { offset: bytes.length });
    const id = String.fromCharCode(...bytes.subarray(4, PREAMBLE));
    if (!ID.test(id)) fail('syntax', 'The preamble holds no schema id', { offset: 4 });
    return { id, datum: bytes.subarray(PREAMBLE), offset: PREAMBLE };
  },
};

/**
 * Makes your own Azure Schema Registry client into a registry. A subject is the name of a schema in the group.
 * Credentials and retries stay with the client.
 * @example const registryOf = (client: AzureClient) => azureRegistry(client, { groupName: 'shop' });
 */
export function azureRegistry<Preamble extends boolean = false>(
  client: AzureClient,
  options: AzureOptions<Preamble> = {},
): SchemaRegistry<string, Preamble extends true ? Uint8Array<ArrayBuffer> : AzureMessage> {
  if (typeof client?.getSchema !== 'function')
    traced(azureRegistry, () => fail('invalid-option', 'azureRegistry needs a client from @azure/schema-registry'));
  const { groupName, preamble, timeout = 300_000 } = traced(azureRegistry, () => checkOptions(options, CHECKS));
  const envelope = { ...(preamble ? preambleEnvelope : contentTypeEnvelope) } as Envelope<string, never>;
  traceMethods(envelope, 'wrap', 'unwrap');

  async function idFrom(
    method: 'registerSchema' | 'getSchemaProperties',
    subject: string,
    schema: Schema,
    references: References = [],
  ): Promise<string> {
    if (!groupName) fail('invalid-option', 'azureRegistry needs the option groupName to encode');
    if (references.length) fail('invalid-option', ['Azure has no schema references', 'define the types in the schema']);
    const description = { groupName, name: checkSubject(subject), format: 'Avro', definition: toSchemaText(schema) };
    const { id } = await ask(`${method} for ${quote(subject)}`, timeout, (call) => client[method](description, call));
    return typeof id === 'string' && ID.test(id) ? id : fail('registry', `${method} gave the id ${describe(id)}`);
  }

  const registry: SchemaRegistry<string, never> = {
    register: (subject, schema, references) => idFrom('registerSchema', subject, schema, references),
    lookUp: (subject, schema, references) => idFrom('getSchemaProperties', subject, schema, references),
    async getById(id) {
      const what = `getSchema for ${describe(id)}`;
      const { definition, properties } = await ask(what, timeout, (call) => client.getSchema(id, call));
      const format = String(properties?.format);
      if (format.toLowerCase() !== 'avro') {
        fail('unsupported-format', `The schema with id ${describe(id)} has the format ${quote(format)}, not Avro`);
      }
      return { id, schema: definition };
    },
    envelope,
  };
  return traceAsyncMethods(registry);
}

/** Calls the client. Its error is not kept as a cause, since it holds the request with its Authorization header. */
async function ask<T>(
  what: string,
  timeout: number,
  call: (given: OperationOptions) => Promise<T | undefined>,
): Promise<T> {
  const late = (): never => fail('registry', `the client gave no answer in ${timeout} ms`);
  let result: T | undefined;
  try {
    result = await withTimeout(timeout, async (abortSignal) => call({ abortSignal }), late);
  } catch (error) {
    const { statusCode, message } = Object(error) as { statusCode?: number; message?: unknown };
    const code: ErrorCode = statusCode === 404 ? 'not-found' : statusCode === 409 ? 'incompatible-schema' : 'registry';
    fail(code, `Azure's ${what} failed: ${clip(String(message ?? error), 600)}`, { status: statusCode });
  }
  // Clients before 1.0.0 gave undefined for a missing schema.
  return result ?? fail('not-found', `Azure's ${what} found nothing`);
}
