// What RPC over HTTP asks of a format that has protocols. One request and its response carry one call.

/** A call that a server has read. Each function gives the body of the response. */
export interface IncomingCall {
  readonly method: string;
  /** Throws if they cannot be read. */
  args(): unknown[];
  /** Throws if the result cannot be written. */
  succeed(result: unknown): Uint8Array<ArrayBuffer>;
  /** For an error that the protocol declares, whose fields go through `clean`. Throws if those cannot be written. */
  failAsDeclared(thrown: unknown, clean: (fields: unknown) => unknown): Uint8Array<ArrayBuffer> | undefined;
  /** For any other failure, which is sent as text. */
  fail(thrown: unknown): Uint8Array<ArrayBuffer>;
}

/** The server's side of a protocol. */
export interface Responder {
  readonly mediaType: string;
  readonly maxBytes: number;
  /** Reads a request's body. It gives the response's body if there is nothing to call, and throws for a malformed one. */
  accept(body: Uint8Array): IncomingCall | Uint8Array<ArrayBuffer>;
}

/** The client's side of a protocol. */
export interface Requestor {
  readonly mediaType: string;
  readonly maxBytes: number;
  /** Makes a call, by one request or more. `post` sends a body, and gives that of the response. */
  call(
    method: string,
    args: readonly unknown[],
    post: (body: Uint8Array<ArrayBuffer>) => Promise<Uint8Array>,
  ): Promise<unknown>;
}

/** Whether a Content-Type names a media type, whatever its letter case and parameters. */
export function hasType(header: string, mediaType: string): boolean {
  return header.split(';', 1)[0]?.trim().toLowerCase() === mediaType;
}
