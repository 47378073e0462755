import { quote } from '../../core/errors/describe.ts';
import { Input } from '../../formats/avro/wire/input.ts';
import { explaining } from '../codec-error.ts';
import type { IncomingCall, Responder } from '../http/exchange.ts';
import { declaredAs, fieldsOf } from './errors.ts';
import { frame, MEDIA_TYPE, unframe } from './framing.ts';
import { bytesOf, readRequest, skipMetadata, writeResponse } from './handshake.ts';
import { isSameHash, messageOf, type Party } from './party.ts';
import type { Message, Protocol } from './protocol.ts';

// A response starts with its metadata, of which we have none, and with whether it is an error.
const SUCCESS = /* @__PURE__ */ Uint8Array.of(0, 0);
const FAILURE = /* @__PURE__ */ Uint8Array.of(0, 1);

/** The server's side of Avro RPC. HTTP keeps no state, so each request has a handshake and each has a response. */
export function responderFor(party: Party): Responder {
  const { own, hash, rules } = party;
  const agreed = writeResponse({ match: 'BOTH' });
  // With NONE the specification lets a server leave its protocol out, but Python's client needs it.
  const introduction = (match: 'CLIENT' | 'NONE'): Uint8Array =>
    writeResponse({ match, serverProtocol: own.text, serverHash: hash });
  const [corrected, unknown] = [introduction('CLIENT'), introduction('NONE')];

  function accept(body: Uint8Array): IncomingCall | Uint8Array<ArrayBuffer> {
    const input = new Input(unframe(body), rules.limits);
    const { clientHash, clientProtocol, serverHash } = readRequest(input);
    const theirs = clientProtocol === undefined ? party.recall(clientHash) : party.learn(clientProtocol);
    if (!theirs) return frame(unknown);
    const handshake = isSameHash(serverHash, hash) ? agreed : corrected;
    skipMetadata(input);
    const method = input.string();
    // The empty name is a ping.
    return method ? callOf(party, theirs, method, input, handshake) : frame(handshake);
  }

  return {
    mediaType: MEDIA_TYPE,
    maxBytes: rules.limits.maxBytes,
    accept: (body) => explaining('Cannot read the request', () => accept(body)),
  };
}

function callOf(party: Party, theirs: Protocol, method: string, input: Input, handshake: Uint8Array): IncomingCall {
  const message = (): Message => messageOf(party.own, method, 'server');
  return {
    method,
    args() {
      const { request } = message();
      const written = messageOf(theirs, method, 'client').request;
      const record = party.read(input, written, request, `the arguments of ${quote(method)}`);
      return request.fields.map(({ key }) => (record as Record<string, unknown>)[key]);
    },
    succeed(result) {
      const { response } = message();
      // As in TypeScript, a method that promises nothing may return anything.
      const value = response.kind === 'null' || result === undefined ? null : result;
      return frame(handshake, SUCCESS, party.write(response, value, `the result of ${quote(method)}`));
    },
    failAsDeclared(thrown, clean) {
      const errors = party.own.messages.get(method)?.errors;
      const type = errors && declaredAs(thrown, errors, party.options);
      if (!type) return undefined;
      const branch = bytesOf((output) => output.long(errors.branches.indexOf(type)));
      const fields = party.write(type, clean(fieldsOf(thrown, type)), `the error ${quote(type.name)}`);
      return frame(handshake, FAILURE, branch, fields);
    },
    fail(text) {
      const error = bytesOf((output) => {
        output.long(0);
        output.string(text);
      });
      return frame(handshake, FAILURE, error);
    },
  };
}
