import { quote } from '../core/describe.ts';
import { UsageError } from './context.ts';

/** Stands for every key or item. */
export const EVERY: unique symbol = Symbol('*');

/** A step of a PATH. A number was written in brackets; text of digits finds an item of a list too. */
export type Step = string | number | typeof EVERY;

/** Reads a PATH such as `services.*.ports[0]` or `hosts["example.com"]`. A lone dot is the root. */
export function parsePath(text: string): Step[] {
  const step = /\.?\[(?:(-?\d+)|(\*)|("(?:[^"\\]|\\.)*")|'([^']*)')\]|(?:^\.?|\.)((?:[^.[\\]|\\.)+)/sy;
  const steps: Step[] = [];
  for (let index = text === '.' ? 1 : 0; index < text.length; index = step.lastIndex) {
    const [, number, star, double, single, word] = step.exec(text) ?? refuse(text);
    if (number) steps.push(Number(number));
    else if (star || word === '*') steps.push(EVERY);
    else steps.push(double ? unquote(double, text) : (single ?? (word as string).replace(/\\(.)/gs, '$1')));
  }
  return steps;
}

function unquote(token: string, path: string): string {
  try {
    return JSON.parse(token);
  } catch {
    return refuse(path);
  }
}

function refuse(path: string): never {
  throw new UsageError(`Cannot read the path ${quote(path)}; write it as services.*.ports[0] or hosts["a.b"]`);
}

/** The index that a step names in a list of this length, if it names one. A negative one counts from the end. */
export function indexOf(step: string | number, length: number): number | undefined {
  if (!/^-?\d+$/.test(String(step))) return undefined;
  return Number(step) < 0 ? length + Number(step) : Number(step);
}
