import { fail } from '../core/error.ts';
import { checkSize } from '../core/limits.ts';
import type { StandardSchema } from '../core/schema.ts';
import { edit } from '../edit/edit.ts';
import { type Encoding, encodeText } from './encoding.ts';
import type { Contents, FileCodec } from './file-codec.ts';

/** Applies a callback to a file's contents. Gives the value that the file then holds, and its bytes if they differ. */
export async function revise(
  file: FileCodec,
  bytes: Uint8Array,
  change: (value: unknown) => unknown,
  schema?: StandardSchema,
): Promise<{ value: unknown; bytes?: Uint8Array }> {
  const old = file.read(bytes);
  const place = (error: unknown, isOld: boolean): unknown => file.place(error, isOld ? old.text : undefined);
  const { value, data } = await edit(file, { data: old.text ?? bytes, value: old.value }, change, { schema, place });
  try {
    return { value, bytes: typeof data === 'string' ? toBytes(data, old, file) : data };
  } catch (error) {
    throw place(error, false);
  }
}

function toBytes(text: string, old: Contents, { rules }: FileCodec): Uint8Array {
  const encoding = old.encoding as Encoding;
  if (!encoding.name.startsWith('utf-') && Buffer.compare(encodeText(old.text as string, encoding), old.bytes)) {
    fail('encoding', `This ${encoding.name} text cannot be written back byte for byte; convert the file to UTF-8`);
  }
  const bytes = encodeText(text, encoding);
  checkSize(bytes, rules.limits);
  return bytes;
}
