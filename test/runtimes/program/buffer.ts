/** `Buffer.from` where there is one, and elsewhere the same ASCII text as plain bytes. */
export const bufferFrom = (text: string): Uint8Array =>
  (globalThis.Buffer ?? Uint8Array).from(Array.from(text, (char) => char.charCodeAt(0)));
