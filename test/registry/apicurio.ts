// Where Apicurio Registry 3.3 differs from Confluent's server. test/interop/brokers/registry.ts holds this to the real one.
import { type Body, refuse, type Store } from './store.ts';

interface Request {
  request: string;
  path: string;
  subject: string;
  version: string;
  query: URLSearchParams;
  body: Body;
}

/** Answers a request in Apicurio's way, or gives undefined where that is Confluent's. */
export function apicurioRoute(store: Store, { request, path, subject, version, query, body }: Request): unknown {
  const { at, existing, of, level } = store;
  const show = ({ guid, ...rest }: ReturnType<Store['show']>) => rest;
  const hasLatest = body.references?.some((reference) => reference.version === -1);

  /** An earlier version, as it is read for the check of a new one. */
  function withNewReferences(old: Body): Body {
    try {
      return store.parse(subject, { ...old, references: body.references });
    } catch {
      throw { status: 422, error_code: 0, message: 'Could not execute compatibility rule on invalid Avro schema' };
    }
  }

  switch (request) {
    case 'POST /subjects/S/versions':
      if (hasLatest) refuse(42201, 'Unresolved reference');
      // It keeps no rules.
      return { id: store.register(subject, { ...body, ruleSet: undefined }, withNewReferences) };
    case 'POST /subjects/S':
      existing(subject, true);
      try {
        if (!hasLatest) return show(store.show(store.lookUp(subject, body)));
      } catch {
        // An invalid schema is one more that the subject lacks.
      }
      return refuse(40403, 'The given schema does not match any schema under the subject');
    case 'GET /schemas/ids/N': {
      const { subject: _, ...found } = store.byId(Number(path.split('/')[3]), '', query.get('format') === 'resolved');
      return found;
    }
    case 'GET /schemas/guids/N':
      throw { status: 404 };
    case 'GET /subjects/S/versions/N':
      existing(subject);
      return show(store.show(at(subject, version, query.get('deleted') === 'true' && version !== 'latest')));
    case 'GET /subjects/S/versions': {
      const numbers = existing(subject).map((v) => v.version);
      return numbers.slice(0, 500).slice(Number(query.get('offset')));
    }
    case 'DELETE /subjects/S': {
      const all = existing(subject, true).slice(0, 500);
      // Even a deleted version's reference holds a whole subject.
      const isUsed = store.versions.some((v) => v.body.references?.some((to) => to.subject === subject));
      if (isUsed) refuse(42206, `There are subjects referencing ${subject}`);
      if (!of(subject).length) refuse(40404, `Subject ${subject} is in soft deleted state.`);
      return all.map((v) => Object.assign(v, { deleted: true }).version);
    }
    case 'DELETE /subjects/S/versions/N':
      if (at(subject, version, version !== 'latest').deleted) {
        throw { status: 409, error_code: 40406, message: 'Schema is already soft deleted' };
      }
      return undefined;
    case 'POST /compatibility/subjects/S/versions':
    case 'POST /compatibility/subjects/S/versions/N': {
      const compared = version ? of(subject).slice(-1) : existing(subject);
      if (!compared.length) return { is_compatible: true };
      // It follows no reference, on either side.
      const schema = store.parse(subject, { schema: body.schema });
      const olds = compared.map((old) => store.parse(subject, { schema: old.body.schema }));
      // NONE stands for a level that nobody has set.
      const rule = level === 'NONE' ? 'BACKWARD' : level;
      return { is_compatible: olds.every((old) => !store.clashes(subject, schema, old, rule).length) };
    }
    default:
      return request.startsWith('GET /config') ? { compatibilityLevel: level } : undefined;
  }
}
