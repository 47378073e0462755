import type { StandardSchema } from '../core/standard-schema.ts';
import { CodecError, fail, type Path } from './errors.ts';

/**
 * Validates a value with a Standard Schema, and leaves the place of its first issue in `path`. What is plainly no
 * validator is ignored, such as the index that `list.map` passes.
 */
export function validate(value: unknown, schema: unknown, path: Path): unknown {
  const { '~standard': standard, parse, validate: check } = Object(schema);
  if (!standard) {
    const isValidator = [schema, parse, check].some((each) => typeof each === 'function');
    return isValidator ? fail('invalid-option', 'The schema must be a Standard Schema') : value;
  }
  const result = (standard as StandardSchema['~standard']).validate(value);
  if ('then' in result) {
    result.catch(() => {});
    fail('invalid-option', 'The schema is asynchronous', 'decode first, then await it');
  }
  if (!result.issues) return result.value;
  const [first] = result.issues;
  for (const step of first?.path ?? []) {
    const key = typeof step === 'object' ? step.key : step;
    path.push(typeof key === 'number' ? key : String(key));
  }
  throw new CodecError('validation', [first?.message ?? 'Invalid'], [], result.issues);
}
