import { quote } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import { limitError } from '../../core/limits/limits.ts';
import { toObject } from '../../core/model/objects.ts';
import { counterpart } from '../../formats/avro/schema/match.ts';
import type { Type, UnionType } from '../../formats/avro/schema/types.ts';
import { Input } from '../../formats/avro/wire/input.ts';
import { withContext } from '../codec-error.ts';
import type { Requestor } from '../http/exchange.ts';
import { type Endpoint, messageOf } from './endpoint.ts';
import { toThrown } from './errors.ts';
import type { Protocol } from './protocol.ts';
import { frame, MEDIA_TYPE, readResponse, skipMetadata, unframe, writeRequest, zeroThenText } from './wire.ts';

/** The client's side of Avro RPC. */
export function requestorFor(endpoint: Endpoint): Requestor {
  const { own, hash } = endpoint;
  const { limits } = endpoint.rules;
  /** The protocol that the server last sent. The first guess is that it is ours. */
  let latest = { protocol: own, hash };

  const call: Requestor['call'] = async (method, args, post) => {
    const request = writeCall(endpoint, method, args);
    const what = `read the reply to ${quote(method)}`;
    // The reply BOTH confirms the protocol that this call guessed, even if other calls have changed `latest` meanwhile.
    let server = latest;
    for (const clientProtocol of [undefined, own.text]) {
      const body = frame(writeRequest({ clientHash: hash, clientProtocol, serverHash: server.hash }), ...request);
      if (body.length > limits.maxBytes) throw limitError(`The call of ${quote(method)}`, 'maxBytes', limits);
      const reply = await post(body);
      const input = withContext(what, () => new Input(unframe(reply), limits));
      const { match, serverProtocol, serverHash } = withContext(what, () => readResponse(input));
      if (match !== 'BOTH' && serverProtocol !== undefined && serverHash) {
        server = latest = { protocol: withContext(what, () => endpoint.addProtocol(serverProtocol)), hash: serverHash };
      } else if (match === 'CLIENT')
        fail('syntax', `Cannot ${what}: the server has another protocol, and did not send it`);
      if (match !== 'NONE') return readOutcome(endpoint, server.protocol, method, input, what);
    }
    return fail('incompatible-schema', `Cannot call ${quote(method)}: the server does not accept our protocol`);
  };
  return { mediaType: MEDIA_TYPE, maxBytes: limits.maxBytes, call };
}

/** What follows the handshake: no metadata, the name, and the arguments. One that is undefined takes its default. */
function writeCall(endpoint: Endpoint, method: string, args: readonly unknown[]): Uint8Array[] {
  const { request } = messageOf(endpoint.own, method, 'client');
  const { fields } = request;
  const what = `the arguments of ${quote(method)}`;
  if (args.length > fields.length)
    fail('schema-mismatch', `Cannot write ${what}: found ${args.length}, where the protocol has ${fields.length}`);
  const given = fields.map(({ key }, index) => [key, args[index]] as const).filter(([, arg]) => arg !== undefined);
  return [zeroThenText(method), endpoint.write(request, toObject(given), what)];
}

/** Gives the result that follows the handshake, or throws the error. */
function readOutcome(endpoint: Endpoint, server: Protocol, method: string, input: Input, what: string): unknown {
  const ours = messageOf(endpoint.own, method, 'client');
  // A server may answer a one-way message with the handshake alone, as it would over a socket.
  if (ours.isOneWay && !input.remaining) return null;
  const hasFailed = withContext(what, () => {
    skipMetadata(input);
    return input.boolean();
  });
  if (!hasFailed) {
    const { response } = messageOf(server, method, 'server');
    return endpoint.read(input, response, ours.response, `the result of ${quote(method)}`);
  }
  // A server that lacks the message says so in text.
  const branches = server.messages.get(method)?.errors.branches ?? [];
  const index = withContext(what, () => input.index(branches.length || 1));
  if (!index) throw new Error(withContext(what, () => input.string()));
  const written = branches[index] as Exclude<Type, UnionType>;
  // An error that only the server's protocol declares is read with the server's type.
  const type = counterpart(written, ours.errors) ?? written;
  throw toThrown(type, endpoint.read(input, written, type, `the error of ${quote(method)}`), endpoint.options);
}
