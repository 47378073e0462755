import { ESCAPE } from '../../core/model/keys.ts';
import type { Definition } from '../../shapes/patterns.ts';
import { withKey } from '../../shapes/samples.ts';
import { boxed, INTEGERS, type Type } from './schema/types.ts';
import { conversionOf } from './values/logical/choose-conversion.ts';
import { restOf } from './values/rest.ts';

/** The type that a shape must give a cell for an Avro type to take it. Text needs none. */
function cellType(type: Type): string | undefined {
  const { kind, logical, tag, attributes } = type;
  if (kind === 'union') {
    const isValue = (branch: Type): boolean =>
      branch.kind !== 'null' && branch.kind !== 'enum' && branch.tag !== ESCAPE;
    const types = new Set(type.branches.filter(isValue).map((branch) => cellType(boxed(branch) ?? branch)));
    if (types.size === 2 && types.has('number') && types.has('int')) return 'number';
    return types.size === 1 ? [...types][0] : undefined;
  }
  if (kind === 'record' || 'items' in type || tag === ESCAPE) return undefined;
  if (tag !== undefined) return tag;
  if (logical?.endsWith('decimal')) return conversionOf(type)?.tag;
  if (logical) return LOGICAL.find(([name]) => logical.startsWith(name))?.[1];
  if (kind === 'long') return attributes[INTEGERS] === 'number' ? 'number' : 'int';
  return PLAIN[kind];
}

const LOGICAL = [
  ['date', 'temporal.PlainDate'],
  ['local-', 'temporal.PlainDateTime'],
  ['timestamp-', 'time.Time'],
] as const;

const PLAIN: Partial<Record<Type['kind'], string>> = {
  boolean: 'boolean',
  int: 'int',
  float: 'number',
  double: 'number',
  bytes: '[]uint8',
  fixed: '[]uint8',
};

/** The shape that turns a row of text cells into a record of a schema. */
export function cellTypes(root: Type): Definition {
  const fields = root.kind === 'record' && !root.isBox ? root.fields.filter((field) => field !== restOf(root)) : [];
  return Object.fromEntries(
    fields.flatMap(({ key, presentType }) => {
      const type = cellType(presentType);
      return type === undefined ? [] : [[withKey('', key), type]];
    }),
  );
}
