/** The object that has `TextDecoder`. Jest's jsdom hides Node's, and bundlers do not follow this way to find it. */
export const withDecoder =
  (!globalThis.TextDecoder && globalThis.process?.getBuiltinModule?.('node:util')) || globalThis;
