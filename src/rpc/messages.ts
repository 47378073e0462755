import { quote } from '../core/errors/describe.ts';
import { CodecError, fail, reasonOf } from '../core/errors/error.ts';
import { limitError } from '../core/limits/limits.ts';
import { isPlainObject } from '../core/model/objects.ts';
import { concat, toText } from '../core/text/text.ts';
import { withContext } from './codec-error.ts';
import { listHead, splitList } from './lists.ts';
import type { Received } from './splitter.ts';
import { textOf } from './stacks.ts';
import type { Values } from './values.ts';
import { isError, withWritableFields } from './writable-error.ts';

// The specification has three messages: [0, id, method, arguments], [1, id, error, result] and [2, method, arguments].
const REQUEST = 0;
const RESPONSE = 1;
const NOTIFICATION = 2;

/** Ids have 32 bits. */
export const ID_COUNT = 2 ** 32;

/** A message whose kind is known. Its other two parts are read when their turn comes. */
export interface Message {
  readonly isResponse: boolean;
  /** Absent from a notification. */
  readonly id: number | undefined;
  readonly size: number;
  /** The last two items, unread. It throws if the message is too large, or has the wrong number of items. */
  parts(): [Uint8Array, Uint8Array];
}

/** Writes and reads the messages of one connection. */
export class Messages {
  readonly #values: Values;
  readonly #report: (error: unknown) => void;

  /** `report` is told why an error was sent without some of its fields. */
  constructor(values: Values, report: (error: unknown) => void) {
    this.#values = values;
    this.#report = report;
  }

  /** A request, or with no id a notification. */
  request(id: number | undefined, method: string, args: readonly unknown[]): Uint8Array {
    const what = `write the arguments of ${quote(method)}`;
    const start = id === undefined ? this.#start(3, NOTIFICATION, method) : this.#start(4, REQUEST, id, method);
    const pieces = this.#values.writeArguments(args, what);
    return withContext(what, () => this.#join([...start, ...pieces]));
  }

  result(id: number, method: string, value: unknown): Uint8Array {
    return withContext(`write the result of ${quote(method)}`, () =>
      this.#join([...this.#start(4, RESPONSE, id, null), this.#values.encode(value)]),
    );
  }

  /**
   * Writes the response to a call that threw, and never throws. The error is text, as Go and Neovim need. If there is more
   * to it, such as a class or a cause, the thrown value goes in the result's place, which other programs ignore.
   */
  failure(id: number, thrown: unknown, isLastTry = false): Uint8Array {
    const shown = this.#values.views.ofThrown(thrown);
    const text = textOf(shown);
    try {
      if (isOnly(text, shown)) return concat(this.#start(4, RESPONSE, id, text, null));
      return withContext(`write the error ${quote(text)}`, () => this.#withThrown(id, text, thrown));
    } catch (error) {
      if (isLastTry || !(error instanceof CodecError)) return concat(this.#start(4, RESPONSE, id, text, null));
      const { code, path, limit } = error;
      // The cause is left out, since it may be just as impossible to write.
      const unwritten = new CodecError(code, reasonOf(error), { path: path.slice(1), limit });
      const partial = this.#withPartOf(id, text, shown);
      if (partial) this.#report(unwritten);
      return partial ?? this.failure(id, unwritten, true);
    }
  }

  /** Reads a message's type and id. It throws if they are not valid, since no response could then name the call. */
  open({ bytes, isWhole }: Received): Message {
    const { heads, limits } = this.#values;
    const { length = 0, items = [] } = splitList(heads, bytes, 4) ?? {};
    const type = this.#number(items[0]);
    const id = type === NOTIFICATION ? undefined : this.#number(items[1]);
    if (type !== NOTIFICATION && ((type !== REQUEST && type !== RESPONSE) || id === undefined)) {
      const start = Array.from(bytes.subarray(0, 8), (byte) => byte.toString(16).padStart(2, '0')).join(' ');
      fail('syntax', [`Found no request, response or notification in the bytes ${start}`, 'is other output mixed in?']);
    }
    const wanted = type === NOTIFICATION ? 3 : 4;
    return {
      isResponse: type === RESPONSE,
      id,
      size: bytes.buffer.byteLength,
      parts() {
        if (!isWhole) throw limitError('The message', 'maxBytes', limits);
        if (length !== wanted || items.length < wanted) fail('syntax', `The message is not a list of ${wanted} items`);
        return items.slice(-2) as [Uint8Array, Uint8Array];
      },
    };
  }

  /** The method of a request or notification, and the function that reads its arguments. */
  readCall(message: Message): [method: string, args: () => unknown[]] {
    const [name, args] = withContext('read the call', message.parts);
    const method = withContext("read the method's name", () => {
      const given = this.#values.plain.decode(name);
      if (typeof given === 'string') return given;
      return given instanceof Uint8Array ? toText(given, 'utf-8') : fail('syntax', 'It is not text');
    });
    return [method, () => this.#values.readArguments(args, `read the arguments of ${quote(method)}`)];
  }

  /** Gives the result in a response, or throws its error. */
  readResponse(message: Message, method: string): unknown {
    const { decode, plain } = this.#values;
    const what = `read the reply to ${quote(method)}`;
    const [first, second] = withContext(what, message.parts);
    const error = withContext(what, () => plain.decode(first));
    if (error === null) return withContext(what, () => decode(second));
    // Neovim sends a list of a number and the text.
    const text = textOf(Array.isArray(error) ? (error.find((item) => typeof item === 'string') ?? error) : error);
    if (typeof error !== 'string') throw new Error(text, { cause: error });
    const detail = withContext(`read the error ${quote(text)}`, () => decode(second));
    throw isPlainObject(detail) && Object.hasOwn(detail, 'thrown') ? detail.thrown : new Error(error);
  }

  #withThrown(id: number, text: string, thrown: unknown): Uint8Array {
    return this.#join([...this.#start(4, RESPONSE, id, text), this.#values.encodeStackless({ thrown })]);
  }

  /** The response with those fields of an error that can be written, if leaving the others out is enough. */
  #withPartOf(id: number, text: string, thrown: unknown): Uint8Array | undefined {
    try {
      if (!isError(thrown)) return undefined;
      return this.#withThrown(id, text, withWritableFields(thrown, this.#values.encodeStackless));
    } catch {
      return undefined;
    }
  }

  #start(length: number, ...items: unknown[]): Uint8Array[] {
    const { heads, plain } = this.#values;
    return [listHead(heads, length), ...items.map((item) => plain.encode(item))];
  }

  #join(pieces: readonly Uint8Array[]): Uint8Array {
    const { limits } = this.#values;
    const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
    if (size > limits.maxBytes) throw limitError('The message', 'maxBytes', limits);
    return concat(pieces);
  }

  #number(item: Uint8Array | undefined): number | undefined {
    try {
      const value = item && item.length <= 9 ? this.#values.plain.decode(item) : undefined;
      return typeof value === 'number' && value === value >>> 0 ? value : undefined;
    } catch {
      return undefined;
    }
  }
}

/** Whether what was thrown is a plain `Error` with nothing but this message. */
function isOnly(text: string, thrown: unknown): boolean {
  if (!(thrown instanceof Error) || Object.getPrototypeOf(thrown) !== Error.prototype) return false;
  return thrown.message === text && !Object.keys(thrown).length && !('cause' in thrown);
}
