import { quote } from '../../core/errors/describe.ts';
import { CodecError, fail } from '../../core/errors/error.ts';
import { detectEncoding, positionAt, toText } from '../../core/text/text.ts';

/** How a file stores its text. */
export interface Encoding {
  /** The name that the WHATWG Encoding Standard gives it. */
  readonly name: string;
  /** Whether it starts with a byte-order mark. */
  readonly hasBom: boolean;
}

/** The standard name for the `encoding` option's label. */
export function encodingName(label: string): string {
  if (label === 'utf-8') return label;
  try {
    return new TextDecoder(label.replace(/^utf16/i, 'utf-16')).encoding;
  } catch (cause) {
    return fail('invalid-option', [`Unknown encoding ${quote(String(label))}`, 'use one such as windows-1252'], {
      cause,
    });
  }
}

/** Tells a file's encoding. A byte-order mark wins over the option, as it does in browsers. */
export function encodingOf(bytes: Uint8Array, option: string | undefined): Encoding {
  const [a, b, c] = bytes;
  const hasBom = (a === 0xef && b === 0xbb && c === 0xbf) || (a === 0xff && b === 0xfe) || (a === 0xfe && b === 0xff);
  return { name: option && !hasBom ? encodingName(option) : detectEncoding(bytes), hasBom };
}

/** Outside a stream, Node 20 reads windows-1252 as Latin-1, which turns `€` and curly quotes into controls. */
function decodeLegacy(bytes: Uint8Array, name: string): string {
  const decoder = new TextDecoder(name);
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** Reads a file's text, without its byte-order mark. */
export function decodeText(bytes: Uint8Array, { name }: Encoding): string {
  if (name.startsWith('utf-')) {
    try {
      return toText(bytes, name);
    } catch (error) {
      if (name !== 'utf-8') throw error;
      const advice = 'save it as UTF-8, or name the code page with the encoding option, such as windows-1252';
      throw new CodecError('encoding', ['The file is not UTF-8, so probably in a legacy code page', advice], {
        ...(error as CodecError),
        topic: 'code-page',
      });
    }
  }
  const text = decodeLegacy(bytes, name);
  const bad = text.indexOf('\ufffd');
  return bad < 0
    ? text
    : fail('encoding', [`The file is not valid ${name}`, 'check the encoding option'], {
        ...positionAt(text, bad),
        topic: 'code-page',
      });
}

/** The bytes of each character that a code page writes in one or two. The platform has only decoders for them. */
function tableOf(name: string): Map<string, number[]> {
  const table = new Map<string, number[]>();
  const add = (...bytes: number[]): boolean => {
    const char = decodeLegacy(Uint8Array.from(bytes), name);
    const isValid = [...char].length === 1 && char !== '\ufffd';
    if (isValid && !table.has(char)) table.set(char, bytes);
    return isValid;
  };
  const leads = Array.from({ length: 256 }, (_, byte) => byte).filter((byte) => !add(byte));
  for (const lead of leads) for (let trail = 0x40; trail < 0xff; trail++) add(lead, trail);
  return table;
}

/** Writes a file's text. A character that the encoding lacks is an error. */
export function encodeText(text: string, { name, hasBom }: Encoding): Uint8Array {
  // The built-in formats escape it; a user's format may not.
  if (/\p{Cs}/u.test(text)) fail('encoding', `The text holds half a surrogate pair, which ${name} cannot`);
  const whole = hasBom ? `\ufeff${text}` : text;
  if (name === 'utf-8') return Buffer.from(whole);
  if (name === 'utf-16le') return Buffer.from(whole, 'utf16le');
  if (name === 'utf-16be') return Buffer.from(whole, 'utf16le').swap16();
  const table = tableOf(name);
  const bytes = Buffer.alloc(text.length * 2);
  let length = 0;
  for (const char of text) {
    const code =
      table.get(char) ?? fail('encoding', [`${name} cannot hold ${quote(char)}`, 'convert the file to UTF-8']);
    for (const byte of code) bytes[length++] = byte;
  }
  return bytes.subarray(0, length);
}
