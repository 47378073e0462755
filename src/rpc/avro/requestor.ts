import { quote } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import { limitError } from '../../core/limits/limits.ts';
import { toObject } from '../../core/model/objects.ts';
import { counterpart } from '../../formats/avro/schema/match.ts';
import type { Type, UnionType } from '../../formats/avro/schema/types.ts';
import { Input } from '../../formats/avro/wire/input.ts';
import { explaining } from '../codec-error.ts';
import type { Requestor } from '../http/exchange.ts';
import { toThrown } from './errors.ts';
import { frame, MEDIA_TYPE, unframe } from './framing.ts';
import { bytesOf, readResponse, skipMetadata, writeRequest } from './handshake.ts';
import { messageOf, type Party } from './party.ts';
import type { Protocol } from './protocol.ts';

/** The client's side of Avro RPC. */
export function requestorFor(party: Party): Requestor {
  const { own, hash } = party;
  const { limits } = party.rules;
  /** The server's protocol when it last said. The first guess is that it is ours. */
  let latest = { protocol: own, hash };

  const call: Requestor['call'] = async (method, args, post) => {
    const request = writeCall(party, method, args);
    const lead = `Cannot read the reply to ${quote(method)}`;
    // Each call keeps its own guess: BOTH agrees with that, whatever other calls have learnt meanwhile.
    let server = latest;
    for (const clientProtocol of [undefined, own.text]) {
      const body = frame(writeRequest({ clientHash: hash, clientProtocol, serverHash: server.hash }), ...request);
      if (body.length > limits.maxBytes) throw limitError(`The call of ${quote(method)}`, 'maxBytes', limits);
      const reply = await post(body);
      const input = explaining(lead, () => new Input(unframe(reply), limits));
      const { match, serverProtocol, serverHash } = explaining(lead, () => readResponse(input));
      if (match !== 'BOTH' && serverProtocol !== undefined && serverHash) {
        server = latest = { protocol: explaining(lead, () => party.learn(serverProtocol)), hash: serverHash };
      } else if (match === 'CLIENT') fail('syntax', `${lead}: the server has another protocol, and did not send it`);
      if (match !== 'NONE') return readOutcome(party, server.protocol, method, input, lead);
    }
    return fail('incompatible-schema', `Cannot call ${quote(method)}: the server does not accept our protocol`);
  };
  return { mediaType: MEDIA_TYPE, maxBytes: limits.maxBytes, call };
}

/** What follows the handshake: no metadata, the name, and the arguments. One that is undefined takes its default. */
function writeCall(party: Party, method: string, args: readonly unknown[]): Uint8Array[] {
  const { request } = messageOf(party.own, method, 'client');
  const { fields } = request;
  const what = `the arguments of ${quote(method)}`;
  if (args.length > fields.length)
    fail('schema-mismatch', `Cannot write ${what}: found ${args.length}, where the protocol has ${fields.length}`);
  const given = fields.map(({ key }, index) => [key, args[index]] as const).filter(([, arg]) => arg !== undefined);
  const start = bytesOf((output) => {
    output.long(0);
    output.string(method);
  });
  return [start, party.write(request, toObject(given), what)];
}

/** Gives the result that follows the handshake, or throws the error. */
function readOutcome(party: Party, server: Protocol, method: string, input: Input, lead: string): unknown {
  const ours = messageOf(party.own, method, 'client');
  // A server may answer a one-way message as it would over a lasting connection.
  if (ours.isOneWay && !input.remaining) return null;
  const hasFailed = explaining(lead, () => {
    skipMetadata(input);
    return input.boolean();
  });
  if (!hasFailed) {
    const { response } = messageOf(server, method, 'server');
    return party.read(input, response, ours.response, `the result of ${quote(method)}`);
  }
  // A server that lacks the message says so in text.
  const branches = server.messages.get(method)?.errors.branches ?? [];
  const index = explaining(lead, () => input.index(branches.length || 1));
  if (!index) throw new Error(explaining(lead, () => input.string()));
  const written = branches[index] as Exclude<Type, UnionType>;
  // An error that only the server's protocol declares is read as that has it.
  const type = counterpart(written, ours.errors) ?? written;
  throw toThrown(type, party.read(input, written, type, `the error of ${quote(method)}`), party.options);
}
