import { describe } from '../core/errors/describe.ts';
import { isPlainArray, isPlainObject, toObject } from '../core/model/objects.ts';

/** A line of a stack, as V8 writes it, and as Firefox and Safari do. A time such as `at 12:30:45` does not match. */
const FRAME =
  /^\s+at \S.*(?:(?<![ T]\d\d?):\d+:\d+\)?|<anonymous>\)?|\((?:native|index \d+)\))(?: \{)?\r?$|^[^@]*@\S*[/\\][^\s/\\]*:\d+:\d+$/;
/** A line of V8's stack inside quoted JSON, where its line break is escaped. */
const QUOTED_FRAME =
  /\\{1,4}n {4}at (?:(?!\\n {4}at )[^"\n]){1,500}?(?:(?<![ T]\d\d?):\d+:\d+|<anonymous>(?!:| \())\)?/g;
// biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's colours, as `inspect` gives them
const COLOUR = /\x1b\[\d{1,3}m/g;
/** No frame is longer, and the pattern is slow on a long line. */
const LONGEST_FRAME = 2000;
const LONGEST_TEXT = 2000;

function withoutFrames(text: string): string {
  const isFrame = (line: string): boolean => line.length <= LONGEST_FRAME && FRAME.test(line.replace(COLOUR, ''));
  const lines = text.replace(QUOTED_FRAME, '').split('\n');
  return (lines.length > 1 ? lines.filter((line) => !isFrame(line)) : lines).join('\n');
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
    // A getter of the thrown value has thrown.
    return 'The method failed';
  }
}
