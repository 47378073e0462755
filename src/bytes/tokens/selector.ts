import { hasBuiltin } from '../../core/adapters/adapter-registry.ts';
import { toUtf8 } from '../../core/text/text.ts';
import type { Step } from '../../query/steps.ts';
import { INDEFINITE, Kind, kindOfHead } from '../items/heads.ts';
import type { ItemReader } from '../items/item-reader.ts';
import type { Setup } from './setup.ts';

/** A step such as `[name=web]`, whose test is of one key. Most items can be seen to fail it without decoding them. */
export interface Selector {
  /** The key and the text, as UTF-8. */
  readonly name: Uint8Array;
  readonly text: Uint8Array;
  /** The key as a string. */
  readonly key: string;
  /** The text as a number, or NaN. */
  readonly number: number;
}

/** The selector for a step, if it is one. */
export function selectorOf(step: Step | undefined): Selector | undefined {
  const [first, second] = step?.kind === 'where' ? step.steps : [];
  if (step?.kind !== 'where' || first?.kind !== 'key' || second || /\p{Cs}/u.test(`${first.name} ${step.text}`)) {
    return undefined;
  }
  return { name: toUtf8(first.name), text: toUtf8(step.text), key: first.name, number: Number(step.text) };
}

/** Whether some bytes come next. */
export function startsWith({ bytes, position }: ItemReader, start: Uint8Array): boolean {
  let same = 0;
  while (same < start.length && bytes[position + same] === start[same]) same++;
  return same === start.length;
}

/** Skips the next item and returns `true` if it surely fails the test. `isInt` says that the shape has an int there. */
export function skipIfRuledOut(input: ItemReader, selector: Selector, isInt: boolean, setup: Setup): boolean {
  const start = input.position;
  if (isRuledOut(input, selector, isInt, setup)) return true;
  input.position = start;
  return false;
}

function isRuledOut(input: ItemReader, selector: Selector, isInt: boolean, { rules, skipper }: Setup): boolean {
  const head = input.head();
  const length = kindOfHead(head) === Kind.Map ? input.length(head) : 0;
  // A map of one key may be a box.
  if (length < 2) return false;
  let isOut = false;
  for (let index = 0; index < length; index++) {
    const size = textSize(input);
    if (size === INDEFINITE) return false;
    if (!startsWith(input, selector.name)) input.skip(size);
    else {
      const key = rules.keys.split(input.utf8(size));
      if (key.name === selector.key) {
        const tag = key.tag ?? (isInt ? 'int' : undefined);
        const isInteger = tag === 'int' && hasBuiltin(rules.registry, tag);
        if ((tag !== undefined && !isInteger) || !differs(input, selector, isInteger)) return false;
        isOut = true;
        continue;
      }
    }
    skipper.skip(input);
  }
  return isOut;
}

/** Reads the head of a string, and gives its size. A chunked string, or any other item, gives `INDEFINITE`. */
function textSize(input: ItemReader): number {
  const head = input.head();
  return kindOfHead(head) === Kind.Text ? input.length(head) : INDEFINITE;
}

/** Reads a value, and says whether it is surely not the one for the selector's text. */
function differs(input: ItemReader, { text, number }: Selector, isInteger: boolean): boolean {
  if (input.peek() <= Kind.Float) {
    const value = Number(input.scalar(input.head()));
    return value !== number && !Number.isNaN(value);
  }
  const size = textSize(input);
  if (size === INDEFINITE) return false;
  const isSame = size === text.length && startsWith(input, text);
  const start = input.skip(size);
  return !isSame && (!isInteger || isPlainDigits(input.bytes, start, input.position));
}

/** Whether an integer has only digits and no leading zero. `007` differs from the text `7` but has its value. */
function isPlainDigits(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (((bytes[at] as number) ^ 0x30) > 9) return false;
  return end - start === 1 || bytes[start] !== 0x30;
}
