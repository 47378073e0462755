import type { Codec } from '../../core/codec.ts';
import { CodecError, fail, relocate } from '../../core/errors/error.ts';
import { traced, tracedStream } from '../../core/errors/trace.ts';
import type { Documents, Validation } from '../../core/shaper.ts';
import { type Issue, isMeantAsSchema, isSchema, type StandardSchema, validate } from '../../core/standard-schema.ts';
import { iterate, releasing, type Source } from '../../core/streams/sources.ts';
import { inputOfSync } from '../../edit/two-way.ts';
import { classesIn, subclassConverter } from './subclasses.ts';
import { type Declaration, optionsOf } from './types.ts';

type Result = Awaited<ReturnType<StandardSchema['~standard']['validate']>>;

/** Goes on with a value at once, or when its promise has settled. */
function after<From, To>(value: From | Promise<From>, next: (value: From) => To): To | Promise<To> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** The schema of a list of what another schema takes. It works backwards if that one does. */
function listOf(schema: StandardSchema, single?: StandardSchema): StandardSchema {
  function join(results: readonly Result[]): Result {
    const issues = results.flatMap(({ issues = [] }, index): Issue[] =>
      issues.map(({ message, path = [] }) => ({ message, path: [index, ...path] })),
    );
    return issues.length ? { issues } : { value: results.map((result) => (result as { value: unknown }).value) };
  }
  function check(list: unknown): Result | Promise<Result> {
    if (!Array.isArray(list))
      return single?.['~standard'].validate(list) ?? { issues: [{ message: 'Expected a list' }] };
    const results = list.map((item) => schema['~standard'].validate(item));
    return results.some((result) => 'then' in result) ? Promise.all(results).then(join) : join(results as Result[]);
  }
  const inputOf = (output: unknown): unknown =>
    (inputOfSync(schema, output) ?? fail('invalid-value', 'The schema cannot work backwards'))[0];
  const encode = (list: unknown): unknown => (Array.isArray(list) ? list.map(inputOf) : inputOf(list));
  return Object.assign(
    { '~standard': { validate: check } },
    { encode, encodeAsync: async (list: unknown) => encode(list) },
  );
}

/** The schema of a list, which also takes one item alone. */
function orItem(schema: StandardSchema): StandardSchema {
  const first = (result: Result): Result =>
    result.issues
      ? { issues: result.issues.map(({ message, path }) => ({ message, path: path?.slice(1) })) }
      : { value: (result.value as unknown[])[0] };
  const { '~standard': own } = schema;
  const check = (value: unknown) => (Array.isArray(value) ? own.validate(value) : after(own.validate([value]), first));
  return Object.create(schema, { '~standard': { value: { validate: check } } });
}

/** A schema that sees each value only after a conversion. */
function converting(schema: StandardSchema, convert: (value: unknown) => unknown): StandardSchema {
  const check = (value: unknown) => schema['~standard'].validate(convert(value));
  return Object.create(schema, { '~standard': { value: { validate: check } } });
}

/** Checks values against the validator that a shape carries. */
export class ShapeValidation implements Validation {
  readonly #schema: StandardSchema;
  readonly #declaration: Declaration;
  #converter: ((value: unknown) => unknown) | undefined;
  #declaresErrors: boolean | undefined;
  #ofTable: StandardSchema | undefined;

  constructor(schema: StandardSchema, declaration: Declaration) {
    this.#schema = converting(schema, (value) => this.#convert(value));
    this.#declaration = declaration;
  }

  #isOfList(): boolean {
    return optionsOf(this.#declaration.type).some(({ kind }) => kind === 'list');
  }

  /** The search of the schema waits for the first value, since a lazy schema may name what is not yet defined. */
  #convert(value: unknown): unknown {
    this.#converter ??= subclassConverter(this.#declaration);
    return this.#converter(value);
  }

  /** Another validator sees the classes that the shape declares, too. It gets the whole list of rows or of documents. */
  #replacedBy(other: StandardSchema, { format, isList }: Documents): StandardSchema {
    const each = (value: unknown, convert: (item: unknown) => unknown): unknown =>
      Array.isArray(value) ? value.map(convert) : convert(value);
    const one = (value: unknown): unknown => this.#convert(value);
    const document = (value: unknown): unknown => (format?.rows && !this.#isOfList() ? each(value, one) : one(value));
    return isSchema(other) ? converting(other, isList ? (value) => each(value, document) : document) : other;
  }

  schemaFor({ format, isList }: Documents = {}, other?: StandardSchema): StandardSchema {
    if (other) return this.#replacedBy(other, { format, isList });
    // In a table, the shape of a row is one for the list of rows too, and the other way round.
    if (format?.rows) this.#ofTable ??= this.#isOfList() ? orItem(this.#schema) : listOf(this.#schema, this.#schema);
    const schema = (format?.rows && this.#ofTable) || this.#schema;
    return isList ? listOf(schema) : schema;
  }

  toWritable(value: unknown, readBack: (value: unknown) => unknown, documents?: Documents): unknown {
    const schema = this.schemaFor(documents);
    const refusal = refusalOf(value, schema);
    if (!refusal) return this.#withReadableErrors(value, readBack, schema);
    // A zod codec turns its output back into its input.
    const input = inputOfSync(schema, value);
    if (input && !refusalOf(input[0], schema)) return input[0];
    // A pin, a public view or the option `fallback` may make a value into one that the schema takes.
    let read: unknown;
    try {
      read = readBack(value);
    } catch {
      throw refusal;
    }
    if (refusalOf(read, schema)) throw refusal;
    return value;
  }

  /** A subclass of `Error` that has no adapter is read as a built-in error, which the validator would then refuse. */
  #withReadableErrors(value: unknown, readBack: (value: unknown) => unknown, schema: StandardSchema): unknown {
    this.#declaresErrors ??= classesIn(this.#declaration).classes.some(({ prototype }) => prototype instanceof Error);
    const refusal = this.#declaresErrors && (refusalOf(readBack(value), schema) as CodecError | undefined);
    if (!refusal) return value;
    const problem = `The schema would refuse this value when it is read: ${refusal.problem}`;
    return fail('validation', [problem, 'add an adapter for its class'], { path: refusal.path });
  }

  around<T>(given: T, documents: Documents): T {
    const codec = given as Codec;
    const schema = this.schemaFor(documents);
    const writable = (value: unknown): unknown =>
      this.toWritable(value, (each) => codec.deserialize(codec.serialize(each)), documents);
    const checked = (value: unknown): never => validateNow(value, schema) as never;

    const encode: Codec['encode'] = (value) => traced(encode, () => codec.encode(writable(value)));
    const serialize: Codec['serialize'] = (value) => traced(serialize, () => codec.serialize(writable(value)));
    const deserialize = (tree: unknown, other?: unknown): unknown =>
      traced(deserialize, () =>
        isMeantAsSchema(other)
          ? codec.deserialize(tree, this.schemaFor(documents, other))
          : checked(codec.deserialize(tree)),
      );
    // `list.map(codec.decode)` passes an index.
    const decode = (data: string, other?: StandardSchema): never =>
      traced(decode, () =>
        other === undefined || typeof other === 'number'
          ? checked(codec.decode(data))
          : codec.decode(data, this.schemaFor(documents, other)),
      ) as never;

    const encodeStream: Codec['encodeStream'] = (values) =>
      tracedStream(encodeStream, () => releasing(values, (source) => codec.encodeStream(eachRecord(source, writable))));
    const decodeStream: Codec['decodeStream'] = (chunks) =>
      tracedStream(decodeStream, () => validating(codec.decodeStream(chunks), schema));
    return { encode, decode, serialize, deserialize, encodeStream, decodeStream } as T;
  }
}

/** The error of a value that a schema refuses. An asynchronous schema cannot answer in time, and so refuses nothing. */
function refusalOf(value: unknown, schema: StandardSchema): unknown {
  try {
    const result = validate(value, schema);
    if (result instanceof Promise) result.catch(() => {});
    return undefined;
  } catch (error) {
    return error;
  }
}

function validateNow(value: unknown, schema: StandardSchema): unknown {
  const result = validate(value, schema);
  if (!(result instanceof Promise)) return result;
  result.catch(() => {});
  const advice = 'read with decodeStream, loadFile or readBody, which wait for it';
  return fail('invalid-option', ["The shape's schema is asynchronous", advice]);
}

/** Applies a step to each value of a stream, and numbers the record in its error. */
async function* eachRecord<T>(values: Source<unknown>, step: (value: unknown) => T): AsyncGenerator<T, void> {
  let record = 0;
  for await (const value of iterate(values)) {
    let result: T;
    try {
      record++;
      result = await step(value);
    } catch (error) {
      throw error instanceof CodecError ? relocate(error, { record }) : error;
    }
    yield result;
  }
}

/** Validates each record of a stream. The stream stays the same object, so stopping it still releases its source at once. */
function validating<T>(stream: AsyncGenerator<T, void>, schema: StandardSchema): AsyncGenerator<T, void> {
  const next = stream.next.bind(stream);
  let count = 0;
  stream.next = async () => {
    const record = ++count;
    const step = await next();
    if (step.done) return step;
    try {
      return { done: false, value: (await validate(step.value, schema)) as T };
    } catch (error) {
      await stream.return();
      throw relocate(error as CodecError, { record });
    }
  };
  return stream;
}
