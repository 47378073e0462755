import { clip, quote } from '../../../core/errors/describe.ts';
import { fail } from '../../../core/errors/error.ts';
import type { BlockCodec } from './block-codec.ts';
import { deflate } from './deflate.ts';
import { snappy } from './snappy.ts';
import { zstandardCompressor } from './zstandard/compress.ts';
import { zstandard } from './zstandard/frames.ts';

const BUILT_IN: readonly BlockCodec[] = [
  { name: 'null', compress: (data) => data, decompress: (data) => data },
  deflate,
  snappy,
  zstandard,
];

/** The built-in codecs that can write here. Zstandard is asked for only now, since that loads a module. */
function writingCodecs(): BlockCodec[] {
  const compress = zstandardCompressor();
  return [...BUILT_IN.filter((codec) => codec.compress), ...(compress ? [{ ...zstandard, compress }] : [])];
}

/** The names of the built-in codecs that can write here. */
export const writtenCodecs = (): string[] => writingCodecs().map(({ name }) => name);

/** Finds a codec by name. The user's come first. */
export function findCodec(name: string, own: readonly BlockCodec[] = [], writes = false): BlockCodec {
  const canBeUsed = (codec: BlockCodec): boolean => !writes || !!codec.compress;
  const isIt = (codec: BlockCodec): boolean => codec.name === name && canBeUsed(codec);
  const found = [...own, ...BUILT_IN].find(isIt) ?? (writes ? writingCodecs().find(isIt) : undefined);
  if (found) return found;
  if (name === zstandard.name) {
    const problem = `Cannot write the Avro codec ${quote(name)}, since this runtime cannot compress it`;
    fail('unsupported-format', [problem, 'use Node 22.15 or later, or another codec such as deflate']);
  }
  const usable = [...own.filter(canBeUsed), ...(writes ? writingCodecs() : BUILT_IN)];
  const names = usable.map((codec) => clip(codec.name)).join(', ');
  const reason = `Cannot ${writes ? 'write' : 'read'} the Avro codec ${quote(name)}, only ${names}`;
  return fail('unsupported-format', [reason, 'add it with avro({ codecs })']);
}
