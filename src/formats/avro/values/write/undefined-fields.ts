import { ESCAPE } from '../../../../core/model/keys.ts';
import { boxed, type Field, type Type, takesNull } from '../../schema/types.ts';
import type { Defaults } from '../../wire/defaults.ts';
import { Tagged } from '../lower.ts';
import type { Write } from './value-output.ts';

/** Whether a type gives `undefined` back as it is. */
function holdsUndefined(type: Type): boolean {
  return (type.kind === 'union' ? type.branches : [type]).some((branch) => {
    const { tag } = (branch.tag === undefined && boxed(branch)) || branch;
    return tag === ESCAPE || tag === 'js.Undefined';
  });
}

/** Whether `undefined` can stand for a field's default, or for its null. */
export function fillsUndefined({ type, hasDefault }: Field): boolean {
  return (hasDefault || takesNull(type)) && !holdsUndefined(type);
}

/** Makes a field's writer take `undefined` as a missing key if the field has a default, and otherwise as null. */
export function fillingUndefined(field: Field, write: Write, defaults: Defaults): Write {
  if (!fillsUndefined(field)) return write;
  const customs = (field.type.kind === 'union' ? field.type.branches : [field.type]).flatMap(
    ({ custom }) => custom ?? [],
  );
  return (output, value) => {
    const isUndefined = value === undefined || (value instanceof Tagged && value.tag === 'js.Undefined');
    if (!isUndefined || customs.some((custom) => custom.test(undefined))) write(output, value);
    else if (field.hasDefault) output.raw(defaults.of(field));
    else write(output, null);
  };
}
