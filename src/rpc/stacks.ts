import { describe } from '../core/describe.ts';
import { isPlainArray, isPlainObject, toObject } from '../core/realm.ts';

/** A line of a stack, as V8 writes it, and as Firefox and Safari do. */
const FRAME =
  /^\s+at \S.*(?::\d+:\d+\)?|<anonymous>\)?|\((?:native|index \d+)\))(?: \{)?\r?$|^[^@]*@\S*[/\\][^\s/\\]*:\d+:\d+$/;
/** No frame is longer, and the pattern is slow on a long line. */
const LONGEST_FRAME = 2000;
const LONGEST_TEXT = 2000;

function withoutFrames(text: string): string {
  if (!text.includes('\n')) return text;
  const lines = text.split('\n');
  return lines.filter((line) => line.length > LONGEST_FRAME || !FRAME.test(line)).join('\n');
}

/**
 * Copies plain data without the lines of any stack. The adapter of errors leaves `stack` out, but stacks also get
 * into messages, into plain copies of errors, and into what users' adapters give.
 */
export function withoutStacks(data: unknown): unknown {
  if (typeof data === 'string') return withoutFrames(data);
  if (isPlainArray(data)) return data.map(withoutStacks);
  return isPlainObject(data) ? toObject(Object.entries(data).map(([key, item]) => [key, withoutStacks(item)])) : data;
}

/** What was thrown, as a short text that UTF-8 can hold. It is never empty, which Go would take for success. */
export function textOf(thrown: unknown): string {
  try {
    const { name, message } = Object(thrown) as Partial<Error>;
    const text = [thrown, message, name].find((part) => part && typeof part === 'string') as string | undefined;
    const whole = withoutFrames(text ?? '') || `The method threw ${describe(thrown)}`;
    return (whole.length > LONGEST_TEXT ? `${whole.slice(0, LONGEST_TEXT)}…` : whole).replace(/\p{Cs}/gu, '\ufffd');
  } catch {
    // A getter has thrown in its turn.
    return 'The method failed';
  }
}
