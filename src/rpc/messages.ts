import { quote } from '../core/errors/describe.ts';
import { CodecError, fail, reasonOf } from '../core/errors/error.ts';
import { limitError } from '../core/limits/limits.ts';
import { isPlainObject } from '../core/model/objects.ts';
import { concat, toText } from '../core/text/text.ts';
import type { Received } from './records.ts';
import { textOf } from './stacks.ts';
import { doing, type Values } from './values.ts';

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
  /** Throws if the message is too large, or has too few or too many. */
  parts(): [Uint8Array, Uint8Array];
}

/** Writes and reads the messages of one connection. */
export class Messages {
  readonly #values: Values;

  constructor(values: Values) {
    this.#values = values;
  }

  /** A request, or with no id a notification. */
  request(id: number | undefined, method: string, args: readonly unknown[]): Uint8Array {
    const what = `write the arguments of ${quote(method)}`;
    const start = id === undefined ? this.#start(3, NOTIFICATION, method) : this.#start(4, REQUEST, id, method);
    const pieces = this.#values.writeArguments(args, what);
    return doing(what, () => this.#join([...start, ...pieces]));
  }

  result(id: number, method: string, value: unknown): Uint8Array {
    return doing(`write the result of ${quote(method)}`, () =>
      this.#join([...this.#start(4, RESPONSE, id, null), this.#values.codec.encode(value)]),
    );
  }

  /**
   * The error is text, as Go and Neovim need it to be. Where text does not say it all, what was thrown takes the place
   * of the result, which other programs do not look at. This never throws.
   */
  failure(id: number, thrown: unknown, isLastTry = false): Uint8Array {
    const text = textOf(thrown);
    try {
      if (isOnly(text, thrown)) return concat(this.#start(4, RESPONSE, id, text, null));
      return doing(`write the error ${quote(text)}`, () =>
        this.#join([...this.#start(4, RESPONSE, id, text), this.#values.stackless.encode({ thrown })]),
      );
    } catch (error) {
      if (isLastTry || !(error instanceof CodecError)) return concat(this.#start(4, RESPONSE, id, text, null));
      const { code, path, limit } = error;
      // Its cause may be as hard to write.
      return this.failure(id, new CodecError(code, reasonOf(error), { path: path.slice(1), limit }), true);
    }
  }

  /** Finds what a message is. It throws only if no call can be blamed. */
  open({ bytes, isWhole }: Received): Message {
    const { lists, limits } = this.#values;
    const { length = 0, items = [] } = lists.open(bytes, 4) ?? {};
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
    const [name, args] = doing('read the call', message.parts);
    const method = doing("read the method's name", () => {
      const given = this.#values.plain.decode(name);
      if (typeof given === 'string') return given;
      return given instanceof Uint8Array ? toText(given, 'utf-8') : fail('syntax', 'It is not text');
    });
    return [method, () => this.#values.readArguments(args, `read the arguments of ${quote(method)}`)];
  }

  /** Gives the result in a response, or throws its error. */
  readResponse(message: Message, method: string): unknown {
    const { codec, plain } = this.#values;
    const what = `read the reply to ${quote(method)}`;
    const [first, second] = doing(what, message.parts);
    const error = doing(what, () => plain.decode(first));
    if (error === null) return doing(what, () => codec.decode(second));
    // Neovim sends a list of a number and the text.
    const text = textOf(Array.isArray(error) ? (error.find((item) => typeof item === 'string') ?? error) : error);
    if (typeof error !== 'string') throw new Error(text, { cause: error });
    const detail = doing(`read the error ${quote(text)}`, () => codec.decode(second));
    throw isPlainObject(detail) && Object.hasOwn(detail, 'thrown') ? detail.thrown : new Error(error);
  }

  #start(length: number, ...items: unknown[]): Uint8Array[] {
    const { lists, plain } = this.#values;
    return [lists.head(length), ...items.map((item) => plain.encode(item))];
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
