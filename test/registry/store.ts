import { createHash } from 'node:crypto';
import avsc from 'avsc';

/** A schema as a request carries it. */
export interface Body {
  schema: string;
  schemaType?: string;
  references?: { name: string; subject: string; version: number }[];
  ruleSet?: object;
}
interface Version {
  subject: string;
  version: number;
  id: number;
  body: Body;
  deleted: boolean;
}

export function refuse(error_code: number, message: string): never {
  throw { error_code, message };
}

const contextOf = (subject: string) => (subject.startsWith(':.') ? `:${subject.split(':')[1]}:` : '');
const within = (parent: string, subject: string) => (contextOf(subject) ? subject : contextOf(parent) + subject);
const guidOf = (body: Body) =>
  createHash('md5')
    .update(JSON.stringify(body))
    .digest('hex')
    .replace(/^(\w{8})(\w{4})(\w{4})(\w{4})/, '$1-$2-$3-$4-');

export type Store = ReturnType<typeof createStore>;

/** What the test server holds. It shares no code with the client: avsc parses schemas and judges compatibility. */
export function createStore(level = 'BACKWARD') {
  const versions: Version[] = [];
  const of = (subject: string, deleted = false) =>
    versions.filter((v) => v.subject === subject && (deleted || !v.deleted));
  const existing = (subject: string, deleted = false) =>
    of(subject, deleted).length ? of(subject, deleted) : refuse(40401, `Subject '${subject}' not found.`);
  const at = (subject: string, version: string, deleted = false) =>
    existing(subject, deleted).findLast((v) => ['latest', '-1', String(v.version)].includes(version)) ??
    refuse(40402, `Version ${version} not found.`);
  const inContextOf = (subject: string) => versions.filter((v) => contextOf(v.subject) === contextOf(subject));
  const holding = (list: Version[], body: Body) => list.find((v) => guidOf(v.body) === guidOf(body));

  function typeOf(parent: string, { schema, references = [] }: Body, registry = {}, seen = new Set()): avsc.Type {
    for (const { name, subject, version } of references) {
      const found = at(within(parent, subject), String(version), true);
      if (!seen.has(name)) typeOf(found.subject, found.body, registry, seen.add(name));
    }
    return avsc.Type.forSchema(JSON.parse(schema), { registry });
  }
  /** The form in which it is stored: -1 gets its number, and a schema without rules inherits the latest version's. */
  function parse(parent: string, body: Body): Body {
    try {
      typeOf(parent, body);
    } catch (error) {
      refuse(42201, `Invalid schema: ${(error as Error).message}`);
    }
    const references = body.references?.map((item) => ({
      ...item,
      version: at(within(parent, item.subject), String(item.version), true).version,
    }));
    return {
      schema: JSON.stringify(JSON.parse(body.schema)),
      references: references?.length ? references : undefined,
      ruleSet: body.ruleSet ?? of(parent).at(-1)?.body.ruleSet,
    };
  }
  function objections(subject: string, body: Body, view = (old: Body) => old): string[] {
    if (level === 'NONE' || holding(of(subject), body)) return [];
    return of(subject)
      .slice(level.endsWith('TRANSITIVE') ? 0 : -1)
      .flatMap((old) => clashes(subject, body, view(old.body), level));
  }
  function clashes(subject: string, body: Body, old: Body, rule: string): string[] {
    try {
      if (/BACKWARD|FULL/.test(rule)) typeOf(subject, body).createResolver(typeOf(subject, old));
      if (/FORWARD|FULL/.test(rule)) typeOf(subject, old).createResolver(typeOf(subject, body));
      return [];
    } catch (error) {
      return [(error as Error).message];
    }
  }
  const inlined = (subject: string, body: Body) => JSON.stringify(typeOf(subject, body).schema());

  return {
    versions,
    of,
    existing,
    at,
    parse,
    objections,
    clashes,
    level,
    show: ({ subject, version, id, body }: Version) => ({ subject, version, id, guid: guidOf(body), ...body }),
    lookUp: (subject: string, body: Body) =>
      holding(existing(subject), parse(subject, body)) ?? refuse(40403, 'Schema not found'),
    register(subject: string, given: Body, view?: (old: Body) => Body): number {
      const body = parse(subject, given);
      const known = holding(of(subject), body);
      if (known) return known.id;
      const [objection] = objections(subject, body, view);
      if (objection) refuse(409, `Schema being registered is incompatible with an earlier schema: ${objection}`);
      const peers = inContextOf(subject);
      const id = holding(peers, body)?.id ?? Math.max(0, ...peers.map((v) => v.id)) + 1;
      versions.push({ subject, version: of(subject, true).length + 1, id, body, deleted: false });
      return id;
    },
    /** A plain subject that lacks the id is tried in the other contexts. The reply then says where it was found. */
    byId(id: number, subject: string, isResolved = false) {
      const all = versions.filter((v) => v.id === id);
      const isPlain = !contextOf(subject);
      const found =
        all.find((v) => v.subject === subject) ??
        all.find((v) => isPlain && v.subject === contextOf(v.subject) + subject) ??
        inContextOf(subject).find((v) => v.id === id && (isPlain || subject === contextOf(subject)));
      if (!found) refuse(40403, 'Schema not found');
      return {
        subject: found.subject,
        ...found.body,
        ...(isResolved && { schema: inlined(found.subject, found.body) }),
      };
    },
    byGuid(guid: string, isResolved: boolean): Body {
      const { subject, body } = versions.find((v) => guidOf(v.body) === guid) ?? refuse(40403, 'Schema not found');
      return isResolved ? { ...body, schema: inlined(subject, body) } : body;
    },
    remove(subject: string, version: string): number | number[] {
      const mark = (found: Version) => Object.assign(found, { deleted: true }).version;
      existing(subject, true);
      const chosen = version ? [at(subject, version, version !== 'latest')] : of(subject);
      if (!chosen.length) refuse(40404, 'Subject was soft deleted.');
      if (chosen[0]!.deleted) refuse(40406, 'Version was soft deleted.');
      const isUsed = (user: Version) =>
        user.body.references?.some((to) =>
          chosen.some((v) => v.subject === within(user.subject, to.subject) && v.version === to.version),
        );
      if (versions.some((user) => !user.deleted && isUsed(user))) refuse(42206, 'One or more references exist');
      return version ? mark(chosen[0]!) : chosen.map(mark);
    },
  };
}
