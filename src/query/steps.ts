import { describe, quote } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';

/** One step of a path such as `services.*.ports[0]`. */
export type Step =
  /** A key; one of digits finds an item of a list too. Only `isBare` ones, written with no quotes, join by their dots. */
  | { readonly kind: 'key'; readonly name: string; readonly isBare: boolean }
  /** `[0]`; a negative one counts from the end. */
  | { readonly kind: 'index'; readonly index: number }
  /** `[name=web]`: the items that have this text at the path `name`. */
  | { readonly kind: 'where'; readonly steps: readonly Step[]; readonly text: string }
  /** `*`, `[*]` or `[]` for every key or item; `[+]` for the place after a list's end. */
  | { readonly kind: 'every' | 'append' };

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"|'[^']*'`;

/** Reads a path. A lone dot is the root. */
export function parsePath(text: string): Step[] {
  if (typeof text !== 'string') fail('invalid-option', `A path must be a string, not ${describe(text)}`);
  const refuse = (): never =>
    fail('invalid-option', [`Cannot read the path ${quote(text)}`, 'write it as services.*.ports[0] or hosts["a.b"]']);
  const unquote = (token: string): string => {
    try {
      return token[0] === '"' ? JSON.parse(token) : token[0] === "'" ? token.slice(1, -1) : token;
    } catch {
      return refuse();
    }
  };
  const inBrackets = String.raw`(-?\d+)|([*+]?)|(${QUOTED})|([^[\]="']+)==?(${QUOTED}|[^\]"'][^\]]*|)`;
  const pattern = new RegExp(String.raw`\.?\[(?:${inBrackets})\]|(?:^\.?|\.)((?:[^.[\\]|\\.)+)`, 'sy');
  const steps: Step[] = [];
  for (let index = text === '.' ? 1 : 0; index < text.length; index = pattern.lastIndex) {
    const [, digits, sign, quoted, field, wanted = '', word = ''] = pattern.exec(text) ?? refuse();
    if (digits) steps.push({ kind: 'index', index: Number(digits) });
    else if (sign !== undefined || word === '*') steps.push({ kind: sign === '+' ? 'append' : 'every' });
    else if (field) steps.push({ kind: 'where', steps: parsePath(field.trim()), text: unquote(wanted.trim()) });
    else steps.push({ kind: 'key', name: quoted ? unquote(quoted) : word.replace(/\\(.)/gs, '$1'), isBare: !quoted });
  }
  return steps;
}

/** The index that a step names in a list of this length, if it names one. */
export function indexOf(step: Step, length: number): number | undefined {
  if (step.kind === 'append') return length;
  const isDigits = step.kind === 'key' && /^-?\d+$/.test(step.name);
  const index = step.kind === 'index' ? step.index : isDigits ? Number(step.name) : undefined;
  return index !== undefined && index < 0 ? length + index : index;
}

/** The keys that the steps from `at` can stand for, each with the step after it: `a`, then `a.b`, then `a.b.c`. */
export function keysAt(steps: readonly Step[], at: number): [name: string, next: number][] {
  const first = steps[at];
  if (first?.kind === 'index') return [[String(first.index), at + 1]];
  if (first?.kind !== 'key') return [];
  const keys: [string, number][] = [[first.name, at + 1]];
  for (let next = at + 1, { name } = first; first.isBare; ) {
    const step = steps[next++];
    if (step?.kind !== 'key' || !step.isBare) break;
    name += `.${step.name}`;
    keys.push([name, next]);
  }
  return keys;
}
