import { parsePath } from '../../query/steps.ts';
import { type Command, UsageError } from '../context.ts';
import { changeAt, openToChange } from '../values/change.ts';
import { ABSENT } from '../values/replace-at-path.ts';

/** `tmc del FILE PATH` */
export const del: Command = async ([name = '', path = ''], context) => {
  const steps = parsePath(path);
  const { document, where } = context.flags;
  if (!steps.length && document === undefined && !where) {
    throw new UsageError('To remove a whole document, choose it with --document N or --where PATH=VALUE');
  }
  return changeAt(openToChange(name, context), path, steps, { creates: false, replace: () => ABSENT }, context);
};
