import { fail } from '../errors/error.ts';

/** Writes bytes as padded base64 (RFC 4648, section 4). */
export function toBase64(bytes: Uint8Array): string {
  let text = '';
  // A multiple of three, so that only the last piece is padded, and few enough to pass as arguments.
  for (let start = 0; start < bytes.length; start += 6144) {
    text += btoa(String.fromCharCode.apply(null, bytes.subarray(start, start + 6144) as unknown as number[]));
  }
  return text;
}

/** Reads base64 in either alphabet. Padding is optional and white space is skipped. */
export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  let binary: string;
  try {
    binary = atob(text.replaceAll('-', '+').replaceAll('_', '/'));
  } catch {
    return fail('invalid-payload', 'expected base64');
  }
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}
