import type { BuiltinFormat } from '../core/format.ts';
import { avro } from '../formats/avro/avro.ts';
import { readHeader } from '../formats/avro/container/header.ts';
import { avroFormat } from '../formats/avro/index.ts';
import type { FileType } from './file-codec.ts';

/** A container keeps its codec and metadata, and its schema for as long as the value fits it. */
async function rewriters(bytes: Uint8Array): Promise<BuiltinFormat[]> {
  const { schema, codec, metadata, close } = await readHeader(bytes);
  await close();
  const header = { metadata, codec: codec === 'zstandard' ? 'deflate' : codec };
  return [avro({ ...header, schema, strict: false, encoding: 'container' }), avro(header)] as BuiltinFormat[];
}

/** Avro container files. */
export const containerType: FileType = { format: avroFormat, rewriters };
