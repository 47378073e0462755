import { clip, quote } from '../../../core/errors/describe.ts';
import { fail } from '../../../core/errors/error.ts';
import type { BlockCodec } from './block-codec.ts';
import { deflate } from './deflate.ts';
import { snappy } from './snappy.ts';
import { zstandard } from './zstandard/frames.ts';

const BUILT_IN: readonly BlockCodec[] = [
  { name: 'null', compress: (data) => data, decompress: (data) => data },
  deflate,
  snappy,
  zstandard,
];

/** The names of the built-in codecs that can write. */
export const WRITTEN_CODECS: readonly string[] = /* @__PURE__ */ BUILT_IN.flatMap(({ name, compress }) =>
  compress ? [name] : [],
);

/** Finds a codec by name. The user's come first. */
export function findCodec(name: string, own: readonly BlockCodec[] = [], writes = false): BlockCodec {
  const usable = [...own, ...BUILT_IN].filter((codec) => !writes || codec.compress);
  const found = usable.find((codec) => codec.name === name);
  if (found) return found;
  const names = usable.map((codec) => clip(codec.name)).join(', ');
  const reason = `Cannot ${writes ? 'write' : 'read'} the Avro codec ${quote(name)}, only ${names}`;
  return fail('unsupported-format', [reason, 'add it with avro({ codecs })']);
}
