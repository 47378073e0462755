import type { IncomingMessage, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { listen } from '../http/support.ts';
import { apicurioRoute } from './apicurio.ts';
import { type Body, createStore, refuse } from './store.ts';

/** `act` does what the request asks, and sends nothing. */
export type Fault = (res: ServerResponse, req: IncomingMessage, act?: () => unknown) => void;

/** Answers with a status and a body, which is JSON unless it is text. */
export function reply(status: number, body: unknown, headers = {}): Fault {
  const type = typeof body === 'string' ? 'text/html' : 'application/vnd.schemaregistry.v1+json';
  return (res) =>
    res
      .writeHead(status, { 'content-type': type, ...headers })
      .end(typeof body === 'string' ? body : JSON.stringify(body));
}

/** Whose ways the server has, where the three differ. */
export type Dialect = 'Confluent' | 'Apicurio' | 'Karapace';

/** A stand-in for a schema registry, for the current test. Each of `faults` answers one request in its place. */
export async function startRegistry({
  authorization = '',
  prefix = '',
  dialect = 'Confluent' as Dialect,
  maxPage = Infinity,
  level = 'BACKWARD',
} = {}) {
  const store = createStore(level);
  const { at, existing, show, parse } = store;
  const requests: string[] = [];
  const faults: Fault[] = [];

  function page<T>(items: T[], query: URLSearchParams, byDefault = Infinity): T[] {
    if (dialect === 'Karapace') return items;
    const offset = Number(query.get('offset'));
    return items.slice(offset, offset + Math.min(Number(query.get('limit')) || byDefault, maxPage));
  }

  function route(method: string, { pathname, searchParams: query }: URL, body: Body): unknown {
    const path = pathname.slice(prefix.length);
    const [, encoded = '', version = ''] = /subjects\/([^/]+)(?:\/versions\/([^/]+))?/.exec(path) ?? [];
    const subject = decodeURIComponent(encoded);
    const shape = path.replace(/subjects\/[^/]+/, 'subjects/S').replace(/(versions|ids)\/[^/]+$/, '$1/N');
    const request = `${method} ${shape}`;
    if (dialect === 'Karapace' && /^POST .compatibility.*versions$|guids/.test(request))
      throw { status: 404, detail: 'Not Found' };
    const own =
      dialect === 'Apicurio' ? apicurioRoute(store, { request, subject, version, query, body, path }) : undefined;
    if (own !== undefined) return own;
    switch (pathname.startsWith(prefix) && request) {
      case 'POST /subjects/S/versions':
        return { id: store.register(subject, body) };
      case 'POST /subjects/S':
        return show(store.lookUp(subject, body));
      case 'GET /schemas/ids/N':
        return store.byId(Number(path.split('/')[3]), query.get('subject') ?? '', query.get('format') === 'resolved');
      case 'GET /schemas/guids/N':
        return store.byGuid(path.split('/')[3]!, query.get('format') === 'resolved');
      case 'GET /subjects/S/versions/N':
        return show(at(subject, version, query.get('deleted') === 'true'));
      case 'GET /subjects': {
        const names = [...new Set(store.versions.filter((v) => !v.deleted).map((v) => v.subject))];
        // Apicurio cuts its page in the order of creation, and only then sorts.
        return dialect === 'Apicurio' ? page(names, query, 1000).sort() : page(names.sort(), query);
      }
      case 'GET /subjects/S/versions': {
        return page(
          existing(subject).map((v) => v.version),
          query,
        );
      }
      case 'DELETE /subjects/S':
      case 'DELETE /subjects/S/versions/N':
        return store.remove(subject, version);
      case 'POST /compatibility/subjects/S/versions':
      case 'POST /compatibility/subjects/S/versions/N': {
        const messages = store.objections(subject, parse(subject, body));
        if (dialect === 'Karapace' && !store.of(subject).length) refuse(40402, `Version ${version} not found.`);
        return { is_compatible: !messages.length, ...(query.get('verbose') === 'true' && { messages }) };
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
    const act = () => route(req.method!, new URL(req.url!, server.url), JSON.parse(body || '{}'));
    if (fault) return fault(res, req, act);
    try {
      if (authorization && req.headers.authorization !== authorization) refuse(401, 'Unauthorized');
      if (body && !/^application\/(vnd.schemaregistry.v1\+)?json/.test(req.headers['content-type'] ?? ''))
        refuse(415, 'Unsupported Media Type');
      reply(200, act())(res, req);
    } catch (error: any) {
      const { status, ...rest } = error;
      reply(Number(String(status ?? error.error_code ?? 500).slice(0, 3)), rest)(res, req);
    }
  });
  onTestFinished(() => server.close());
  return { url: server.url + prefix, requests, faults, store };
}
