import { expect } from 'vitest';
import { errorOf, rejectionOf } from './assert.ts';

/**
 * Checks that the trace of the `CodecError` that `call` throws, or rejects with, starts in the test's own file.
 * `call` must make the failing call itself, as in `() => loadFile('none')` or `() => collect(codec.decodeStream(bad))`.
 */
export async function expectTraceAtCaller(call: () => unknown): Promise<void> {
  let result: unknown;
  try {
    result = call();
  } catch (error) {
    result = Promise.reject(error);
  }
  const { stack = '', message } = result instanceof Promise ? await rejectionOf(result) : errorOf(() => result);
  const head = `CodecError: ${message}\n`;
  expect(stack.slice(0, head.length)).toBe(head);
  expect(stack.slice(head.length).split('\n')[0]).toContain(expect.getState().testPath);
}
