import type { IncomingMessage, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import avsc from 'avsc';
import { onTestFinished } from 'vitest';
import { listen } from '../http/support.ts';

interface Body {
  schema: string;
  schemaType?: string;
  references?: { name: string; subject: string; version: number }[];
}
interface Version {
  subject: string;
  version: number;
  id: number;
  deleted: boolean;
}
export type Fault = (res: ServerResponse, req: IncomingMessage) => void;

/** Answers with a status and a body, which is JSON unless it is text. */
export function reply(status: number, body: unknown, headers = {}): Fault {
  const type = typeof body === 'string' ? 'text/html' : 'application/vnd.schemaregistry.v1+json';
  return (res) =>
    res
      .writeHead(status, { 'content-type': type, ...headers })
      .end(typeof body === 'string' ? body : JSON.stringify(body));
}

function refuse(error_code: number, message: string): never {
  throw { error_code, message };
}

/**
 * A stand-in for Confluent Schema Registry, for the current test. It shares no code with the client: avsc parses the
 * schemas and judges BACKWARD compatibility. Each of `faults` answers one request in its place.
 */
export async function startRegistry({ authorization = '', prefix = '' } = {}) {
  const schemas: Body[] = [];
  const versions: Version[] = [];
  const requests: string[] = [];
  const faults: Fault[] = [];

  const of = (subject: string, deleted = false) =>
    versions.filter((v) => v.subject === subject && (deleted || !v.deleted));
  const existing = (subject: string, deleted = false) =>
    of(subject, deleted).length ? of(subject, deleted) : refuse(40401, `Subject '${subject}' not found.`);
  const at = (subject: string, version: string, deleted = false) =>
    existing(subject, deleted).findLast((v) => version === 'latest' || v.version === Number(version)) ??
    refuse(40402, `Version ${version} not found.`);
  const show = ({ subject, version, id }: Version) => ({ subject, version, id, ...schemas[id - 1] });

  function typeOf({ schema, references = [] }: Body, registry = {}, seen = new Set()): avsc.Type {
    for (const { name, subject, version } of references) {
      if (!seen.has(name)) typeOf(show(at(subject, String(version), true)) as Body, registry, seen.add(name));
    }
    return avsc.Type.forSchema(JSON.parse(schema), { registry });
  }
  function parse(body: Body): Body {
    try {
      typeOf(body);
    } catch (error) {
      refuse(42201, `Invalid schema: ${(error as Error).message}`);
    }
    return {
      schema: JSON.stringify(JSON.parse(body.schema)),
      references: body.references?.length ? body.references : undefined,
    };
  }
  const idOf = (body: Body) => schemas.findIndex((known) => JSON.stringify(known) === JSON.stringify(body)) + 1;
  function objections(subject: string, body: Body): string[] {
    const last = of(subject).at(-1);
    try {
      if (last) typeOf(body).createResolver(typeOf(schemas[last.id - 1]!));
      return [];
    } catch (error) {
      return [(error as Error).message];
    }
  }
  function register(subject: string, body: Body) {
    if (of(subject).some((v) => v.id === idOf(body))) return { id: idOf(body) };
    const [objection] = objections(subject, body);
    if (objection) refuse(409, `Schema being registered is incompatible with an earlier schema: ${objection}`);
    const id = idOf(body) || schemas.push(body);
    versions.push({ subject, version: of(subject, true).length + 1, id, deleted: false });
    return { id };
  }
  const remove = (version: Version) => Object.assign(version, { deleted: true }).version;

  function route(method: string, { pathname, searchParams }: URL, body: Body): unknown {
    const path = pathname.slice(prefix.length);
    const [, encoded = '', version = ''] = /subjects\/([^/]+)(?:\/versions\/([^/]+))?/.exec(path) ?? [];
    const subject = decodeURIComponent(encoded);
    const shape = path.replace(/subjects\/[^/]+/, 'subjects/S').replace(/(versions|ids)\/[^/]+$/, '$1/N');
    switch (pathname.startsWith(prefix) && `${method} ${shape}`) {
      case 'POST /subjects/S/versions':
        return register(subject, parse(body));
      case 'POST /subjects/S':
        return show(existing(subject).find((v) => v.id === idOf(parse(body))) ?? refuse(40403, 'Schema not found'));
      case 'GET /schemas/ids/N':
        return schemas[Number(path.split('/')[3]) - 1] ?? refuse(40403, 'Schema not found');
      case 'GET /subjects/S/versions/N':
        return show(at(subject, version, searchParams.get('deleted') === 'true'));
      case 'GET /subjects':
        return [...new Set(versions.filter((v) => !v.deleted).map((v) => v.subject))].sort();
      case 'GET /subjects/S/versions':
        return existing(subject).map((v) => v.version);
      case 'DELETE /subjects/S':
        return existing(subject).map(remove);
      case 'DELETE /subjects/S/versions/N':
        return remove(at(subject, version));
      case 'POST /compatibility/subjects/S/versions':
      case 'POST /compatibility/subjects/S/versions/N': {
        const messages = objections(subject, parse(body));
        return { is_compatible: !messages.length, ...(searchParams.get('verbose') === 'true' && { messages }) };
      }
      default:
        return path.startsWith('/config')
          ? refuse(40301, 'User is denied operation')
          : refuse(404, 'HTTP 404 Not Found');
    }
  }

  const server = await listen(async (req, res) => {
    const body = await text(req).catch(() => '');
    requests.push(`${req.method} ${req.url}`);
    const fault = faults.shift();
    if (fault) return fault(res, req);
    try {
      if (authorization && req.headers.authorization !== authorization) refuse(401, 'Unauthorized');
      if (body && !/^application\/(vnd.schemaregistry.v1\+)?json/.test(req.headers['content-type'] ?? ''))
        refuse(415, 'Unsupported Media Type');
      reply(200, route(req.method!, new URL(req.url!, server.url), JSON.parse(body || '{}')))(res, req);
    } catch (error: any) {
      reply(Number(String(error.error_code ?? 500).slice(0, 3)), error)(res, req);
    }
  });
  onTestFinished(() => server.close());
  return { url: server.url + prefix, requests, faults };
}
