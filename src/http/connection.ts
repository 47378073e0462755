/** What is used of Node's `ServerResponse`, which Express's response extends, and of `Http2ServerResponse`. */
export interface NodeResponse {
  statusCode: number;
  readonly headersSent: boolean;
  readonly destroyed: boolean;
  getHeader(name: string): number | string | string[] | undefined;
  setHeader(name: string, value: string | string[]): unknown;
  removeHeader?(name: string): unknown;
  write(chunk: Uint8Array): boolean;
  end(chunk: Uint8Array): unknown;
  destroy(error?: Error): unknown;
  on(event: 'close' | 'drain', listener: () => void): unknown;
}

/** What only one version of HTTP has. */
interface Connected extends NodeResponse {
  /** HTTP/2 alone. */
  readonly stream?: { readonly closed: boolean; on(event: 'aborted', listener: () => void): unknown };
  /** HTTP/1 alone. */
  readonly chunkedEncoding?: boolean;
  readonly socket?: { resetAndDestroy(): unknown } | null;
}

/** Calls back when a response is over, whether it was sent whole or not, and at once if it is over already. */
export function whenClosed(response: Connected, listener: () => void): void {
  response.on('close', listener);
  // An HTTP/2 stream that the client resets during a write may never close.
  response.stream?.on('aborted', listener);
  if (response.destroyed || response.stream?.closed) listener();
}

/** Ends a response that has begun in such a way that the client cannot take it for whole. */
export function breakOff(response: Connected, error: unknown): void {
  try {
    // Without chunks, as in the HTTP/1.0 that nginx speaks by default, a closed connection marks a complete body.
    if (response.chunkedEncoding === false) response.socket?.resetAndDestroy();
  } catch {
    // Only plain TCP can be reset, and not TLS or a Unix socket.
  }
  // HTTP/2 resets its stream with NO_ERROR unless it is given an error. HTTP/1 would report that as a `clientError`.
  response.destroy(response.stream && (error as Error));
}
