import { describe, quote } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';

/** A rule of a Confluent data contract, which clients are meant to run: encrypting a field, checking it, and so on. */
export interface Rule {
  readonly name: string;
  readonly type: string;
  readonly mode: string;
}

type SchemaRules = { readonly id: unknown; readonly rules?: readonly Rule[] | undefined };

/** What is done with a schema. `resolve` is reading its messages as another schema. */
export type Use = 'write' | 'read' | 'resolve';

/** The uses in which a rule of each mode runs. `UPGRADE` has none: it runs for a reader's schema, and these are writers'. */
const USES = new Map<string, readonly Use[]>([
  ['WRITE', ['write']],
  ['READ', ['read', 'resolve']],
  ['UPGRADE', []],
  ['DOWNGRADE', ['resolve']],
  ['UPDOWN', ['resolve']],
]);

/** The rules in a reply's `ruleSet` that are switched on for clients. Every list counts, also of kinds yet to come. */
export function readRules(ruleSet: unknown): readonly Rule[] {
  const { enableAt, ...lists } = Object(ruleSet) as Record<string, unknown>;
  if (enableAt === 'GATEWAY' || enableAt === 'SERVER' || enableAt === 'NONE') return [];
  return Object.values(lists)
    .flatMap((list): Record<string, unknown>[] => (Array.isArray(list) ? list.map(Object) : []))
    .filter(({ disabled }) => disabled !== true)
    .map(({ name, type, mode }) => Object.freeze({ name: String(name), type: String(type), mode: String(mode) }));
}

/** Refuses a use of a schema that would skip one of its rules. `WRITEREAD` and unknown modes concern every use. */
export function refuseRules({ id, rules }: SchemaRules, use: Use, ignored: readonly string[]): void {
  const rule = rules?.find(({ name, mode }) => (USES.get(mode)?.includes(use) ?? true) && !ignored.includes(name));
  if (!rule) return;
  const what = `The schema with id ${describe(id)} has the rule ${quote(rule.name)} of the type ${quote(rule.type)}`;
  fail('unsupported-format', [`${what}, which this library cannot run`, 'to go without it, name it in ignoreRules']);
}
