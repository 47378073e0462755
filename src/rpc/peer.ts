import { CodecError, fail, wrap } from '../core/errors/error.ts';
import { toBytes } from '../core/text/text.ts';
import { tracedLate } from '../remote-calls.ts';
import { Caller } from './caller.ts';
import type { ByteSource } from './channels/channel.ts';
import { openTransport, type Transport } from './channels/transport.ts';
import type { AnyHandlers, CallOptions, Client, MethodOf, Rest } from './client.ts';
import { splitterOf } from './lists.ts';
import { type Message, Messages } from './messages.ts';
import { Outbox } from './outbox.ts';
import type { PeerSettings } from './peer-options.ts';
import { Service } from './service.ts';
import { MessageSplitter } from './splitter.ts';
import { Strikes } from './strikes.ts';

/** One end of a connection. `Remote` is the type of the other end's handlers. Its members need no `this`. */
export interface Peer<Remote = AnyHandlers> extends Client<Remote> {
  /** Calls a method and asks for no result. It resolves when the transport has taken the message. */
  notify<Name extends MethodOf<Remote>>(method: Name, ...rest: Rest<Remote[Name]>): Promise<void>;
  /** Closes the connection at once, and ends its streams. All that is pending rejects with the code `io`. */
  close(): void;
  /** Resolves when either side has closed the connection, or with the error that broke it. It never rejects. */
  readonly closed: Promise<CodecError | undefined>;
}

/** How many milliseconds the input is still read after the connection has broken. */
const GRACE_TIME = 1000;

/** Joins the side that calls and the side that serves to a transport. */
class Connection {
  readonly closed: Promise<CodecError | undefined>;
  readonly #report: PeerSettings['report'];
  readonly #messages: Messages;
  readonly #source: ByteSource;
  readonly #outbox: Outbox;
  readonly #caller: Caller;
  readonly #service: Service;
  readonly #strikes = new Strikes((error) => this.#cutOff(error));
  readonly #endsEarly: boolean;
  #announce: (error: CodecError | undefined) => void = () => {};
  #wake = (): void => {};
  #isClosed = false;
  /** Set once the connection has broken. */
  #graceTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(transport: Transport, { values, methods, timeout, maxPending, maxRunning, report }: PeerSettings) {
    const onFailure = (cause: unknown): void => this.#break(toFailure(cause));
    const [source, sink] = openTransport(transport, onFailure);
    const messages = new Messages(values, report);
    const outbox = new Outbox(sink, onFailure);
    this.closed = new Promise((resolve) => {
      this.#announce = resolve;
    });
    this.#report = report;
    this.#messages = messages;
    this.#source = source;
    this.#outbox = outbox;
    this.#endsEarly = !!sink.endsEarly;
    this.#caller = new Caller(messages, outbox, timeout, maxPending);
    const changed = (): void => this.#wake();
    this.#service = new Service({ methods, messages, outbox, strikes: this.#strikes, maxRunning, report, changed });
    this.#read(new MessageSplitter(splitterOf(values.heads), values.limits.maxBytes)).catch((cause) => {
      if (cause instanceof CodecError && !this.#isClosed) report(cause);
      onFailure(cause);
      this.#stopReading();
    });
  }

  send(isCall: boolean, method: string, args?: readonly unknown[], options?: CallOptions): Promise<unknown> {
    this.#wake();
    return this.#caller.send(isCall, method, args, options);
  }

  close(): void {
    this.#endCalls();
    this.#service.stop();
    this.#outbox.close();
    this.#stopReading();
  }

  /** Stops sending after a failure. Reading goes on for a while, so that notifications that were sent before still run. */
  #break(error: CodecError): void {
    if (this.#isClosed || this.#graceTimer) return;
    this.#graceTimer = setTimeout(() => this.#stopReading(), GRACE_TIME);
    this.#endCalls(error);
    this.#service.mute();
    this.#outbox.close();
    this.#wake();
  }

  /** Breaks the connection with no time of grace, and drops what waits to run. */
  #cutOff(error: CodecError): void {
    this.#report(error);
    this.#break(error);
    this.#service.stop();
    this.#stopReading();
  }

  #stopReading(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    clearTimeout(this.#graceTimer);
    this.#source.close();
    this.#wake();
  }

  #endCalls(error?: CodecError): void {
    this.#announce(error);
    this.#caller.end(error);
  }

  async #read(splitter: MessageSplitter): Promise<void> {
    for (let chunk = await this.#source.read(); chunk !== undefined; chunk = await this.#source.read()) {
      if (typeof chunk === 'string') fail('invalid-value', ['The stream must give bytes', 'do not call setEncoding']);
      for (const record of splitter.take(toBytes(chunk))) {
        if (this.#isClosed) return;
        this.#deliver(this.#messages.open(record));
        while (!this.#isClosed && this.#service.mustPause(this.#caller.isWaiting || !!this.#graceTimer))
          await this.#change();
      }
      if (this.#isClosed) return;
    }
    if (splitter.isInside) fail('truncated', 'The connection ended inside a message');
    // No response can come now, but the other side may have closed only its half, and still await ours.
    this.#endCalls();
    const isBusy = (): boolean => (this.#endsEarly ? this.#service.owesResponse : !this.#service.isIdle);
    while (isBusy() && !this.#isClosed && !this.#graceTimer) await this.#change();
    this.#outbox.close();
    this.#stopReading();
  }

  #deliver(message: Message): void {
    if (!message.isResponse) return void this.#service.receive(message);
    try {
      if (this.#caller.receive(message)) this.#strikes.forgive();
    } catch (error) {
      this.#report(error);
      this.#strikes.add(error, true);
    }
  }

  #change(): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve;
    });
  }
}

const toFailure = (cause: unknown): CodecError =>
  cause instanceof CodecError ? cause : wrap(cause, 'io', 'The transport failed');

/** Starts to serve and to call over a transport. */
export function createPeer<Remote>(transport: Transport, settings: PeerSettings): Peer<Remote> {
  const connection = new Connection(transport, settings);
  const sender = (isCall: boolean) =>
    function send(method: string, args?: readonly unknown[], options?: CallOptions): Promise<unknown> {
      return tracedLate(send, () => connection.send(isCall, method, args, options));
    };
  const close = (): void => connection.close();
  return { call: sender(true), notify: sender(false), close, closed: connection.closed } as Peer<Remote>;
}
