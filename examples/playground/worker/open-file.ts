import { CodecError, createCodec } from 'typed-map-codec';
import type { Entry } from '../messages.ts';
import { FORMATS, formatOfFile, MOST_READ } from './formats.ts';
import { TOO_LARGE } from './problems.ts';
import { recogniseBytes } from './recognise.ts';
import { toHex } from './spelt-bytes.ts';

// A codec turns bytes into text for any text format, whether they are UTF-8 or UTF-16. This format stops there.
const plainText = createCodec({
  format: { name: 'text', mediaTypes: [], extensions: [], write: String, read: (text: string) => text },
});

/** Gives a file as the editor holds it: text as it is, and anything else as hex. */
export async function openFile(file: File): Promise<Entry> {
  if (file.size > MOST_READ) return { problem: { message: TOO_LARGE } };
  const bytes = new Uint8Array(await file.arrayBuffer());
  const format = formatOfFile(file.name);
  // The content is asked first because some binary documents, often Binc's, hold only printable characters.
  if (format ? !FORMATS[format].binary : !recogniseBytes(bytes).length) {
    try {
      const text = plainText.decode<string>(bytes);
      if (format || !/[^\P{Cc}\t\n\r]/u.test(text)) return { text };
    } catch (error) {
      if (!(error instanceof CodecError)) throw error;
      // Binary data has control characters, so this is text in a code page.
      const isText = format || bytes.every((byte) => byte >= 0x20 || (byte >= 0x09 && byte <= 0x0d));
      if (isText) return { problem: { message: `${error.message}. Save the file as UTF-8, and open it again.` } };
    }
  }
  return { text: toHex(bytes, 16) };
}
