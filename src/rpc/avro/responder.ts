import { quote } from '../../core/errors/describe.ts';
import { Input } from '../../formats/avro/wire/input.ts';
import { withContext } from '../codec-error.ts';
import type { IncomingCall, Responder } from '../http/exchange.ts';
import { textOf } from '../stacks.ts';
import { type Endpoint, isSameHash, messageOf } from './endpoint.ts';
import { declaredAs, fieldsOf } from './errors.ts';
import type { Message, Protocol } from './protocol.ts';
import { bytesOf, frame, MEDIA_TYPE, readRequest, skipMetadata, unframe, writeResponse, zeroThenText } from './wire.ts';

// A response starts with its metadata, of which we have none, and with whether it is an error.
const SUCCESS = /* @__PURE__ */ Uint8Array.of(0, 0);
const FAILURE = /* @__PURE__ */ Uint8Array.of(0, 1);

/** The server's side of Avro RPC. HTTP keeps no state, so each request has a handshake and each has a response. */
export function responderFor(endpoint: Endpoint): Responder {
  const { own, hash, rules } = endpoint;
  const agreed = writeResponse({ match: 'BOTH' });
  // With NONE the specification lets a server leave its protocol out, but Python's client needs it.
  const introduction = (match: 'CLIENT' | 'NONE'): Uint8Array =>
    writeResponse({ match, serverProtocol: own.text, serverHash: hash });
  const [corrected, unknown] = [introduction('CLIENT'), introduction('NONE')];

  function accept(body: Uint8Array): IncomingCall | Uint8Array<ArrayBuffer> {
    const input = new Input(unframe(body), rules.limits);
    const { clientHash, clientProtocol, serverHash } = readRequest(input);
    const theirs =
      clientProtocol === undefined ? endpoint.findProtocol(clientHash) : endpoint.addProtocol(clientProtocol);
    if (!theirs) return frame(unknown);
    const handshake = isSameHash(serverHash, hash) ? agreed : corrected;
    skipMetadata(input);
    const method = input.string();
    // The empty name is a ping.
    return method ? callOf(endpoint, theirs, method, input, handshake) : frame(handshake);
  }

  return {
    mediaType: MEDIA_TYPE,
    maxBytes: rules.limits.maxBytes,
    accept: (body) => withContext('read the request', () => accept(body)),
  };
}

function callOf(
  endpoint: Endpoint,
  theirs: Protocol,
  method: string,
  input: Input,
  handshake: Uint8Array,
): IncomingCall {
  const message = (): Message => messageOf(endpoint.own, method, 'server');
  return {
    method,
    args() {
      const { request } = message();
      const written = messageOf(theirs, method, 'client').request;
      const record = endpoint.read(input, written, request, `the arguments of ${quote(method)}`);
      return request.fields.map(({ key }) => (record as Record<string, unknown>)[key]);
    },
    succeed(result) {
      const { response } = message();
      // As in TypeScript, a method that promises nothing may return anything.
      const value = response.kind === 'null' || result === undefined ? null : result;
      return frame(handshake, SUCCESS, endpoint.write(response, value, `the result of ${quote(method)}`));
    },
    failAsDeclared(thrown, clean) {
      const errors = endpoint.own.messages.get(method)?.errors;
      const type = errors && declaredAs(thrown, errors, endpoint.options);
      if (!type) return undefined;
      const shown = Object(endpoint.views.ofThrown(thrown));
      const branch = bytesOf((output) => output.long(errors.branches.indexOf(type)));
      const fields = endpoint.write(type, fieldsOf(shown, type), `the error ${quote(type.name)}`, clean);
      return frame(handshake, FAILURE, branch, fields);
    },
    // The first branch of the union of errors is `string`.
    fail: (thrown) => frame(handshake, FAILURE, zeroThenText(textOf(endpoint.views.ofThrown(thrown)))),
  };
}
