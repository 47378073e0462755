import { isPlainObject } from '../core/model/objects.ts';
import type { StandardSchema } from '../core/standard-schema.ts';

/** What zod's schemas have beyond Standard Schema. */
interface TwoWay {
  encode?(output: unknown): unknown;
  encodeAsync?(output: unknown): Promise<unknown>;
}

/** The input for which a schema gives this output, if it can work backwards as zod's codecs do. */
export async function inputOf(schema: StandardSchema | undefined, output: unknown): Promise<[unknown] | undefined> {
  const twoWay = schema as TwoWay | undefined;
  try {
    return typeof twoWay?.encodeAsync === 'function' ? ifComplete(output, await twoWay.encodeAsync(output)) : undefined;
  } catch {
    return undefined;
  }
}

/** The synchronous form of `inputOf`. */
export function inputOfSync(schema: StandardSchema | undefined, output: unknown): [unknown] | undefined {
  const twoWay = schema as TwoWay | undefined;
  try {
    return typeof twoWay?.encode === 'function' ? ifComplete(output, twoWay.encode(output)) : undefined;
  } catch {
    return undefined;
  }
}

const ifComplete = (output: unknown, input: unknown): [unknown] | undefined =>
  keepsKeys(output, input) ? [input] : undefined;

/** Whether an input still has every key of the output that it was made from. zod drops those that it does not know. */
function keepsKeys(output: unknown, input: unknown): boolean {
  const isOpen = (value: unknown): value is Record<string, unknown> => Array.isArray(value) || isPlainObject(value);
  if (!isOpen(output) || !isOpen(input)) return true;
  const lost = Object.keys(output).some((key) => !Object.hasOwn(input, key));
  // Lost keys are fine if others were gained, since a zod codec may rename keys.
  if (lost) return Object.keys(input).some((key) => !Object.hasOwn(output, key));
  return Object.keys(output).every((key) => keepsKeys(output[key], input[key]));
}
