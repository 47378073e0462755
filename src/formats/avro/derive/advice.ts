import { partsOf, type Reason } from '../../../core/errors/error.ts';
import { type Field, type Type, typesIn } from '../schema/types.ts';

/** How the library's users ask for the profile `open`. */
export const OPEN_OPTION = "profile: 'open'";

/** Adds the profile `open` to the advice for a value that does not fit. `option` is how the user would ask for it. */
export function suggestingOpen(reason: Reason, option = OPEN_OPTION): Reason {
  const [problem, advice] = partsOf(reason);
  return [problem, `${advice ? `${advice}, or ` : ''}derive the schema with ${option}, which takes any value`];
}

/** Whether a stored schema seems to be derived under the default profile: it has that root's name, or our attributes. */
export function looksDerived(root: Type): boolean {
  const fields = root.kind === 'record' ? root.fields : [];
  const isTable =
    fields.length > 0 && fields.every(({ attributes, optional }) => attributes.default === null && !optional);
  const parts = [...typesIn(root)].flatMap<Type | Field>((type) =>
    type.kind === 'record' ? [type, ...type.fields] : [type],
  );
  const hasOurs = parts.some(({ attributes }) => Object.keys(attributes).some((name) => name.startsWith('tmc.')));
  return !isTable && (hasOurs || ('name' in root && /(^|\.)Root$/.test(root.name)));
}
