import { partsOf, type Reason } from '../../../core/errors/error.ts';
import { type Field, type Type, typesIn } from '../schema/types.ts';

/** Adds the profile `open` to the advice for a value that does not fit. */
export function suggestingOpen(reason: Reason, option = "profile: 'open'"): Reason {
  const [problem, advice] = partsOf(reason);
  return [problem, `${advice ? `${advice}, or ` : ''}derive the schema with ${option}, which takes any value`];
}

/** The same for the command. It replaces the advice of an error that has a topic, so there the problem names the flag. */
export function suggestingOpenFlag(reason: Reason, hasTopic: boolean): Reason {
  if (!hasTopic) return suggestingOpen(reason, '--profile open');
  const [problem, advice] = partsOf(reason);
  return [`${problem} (a schema derived with --profile open takes any value)`, advice];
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
