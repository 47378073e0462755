import type { BlockCodec } from './block-codec.ts';
import { bzip2 } from './bzip2/index.ts';
import { xz } from './xz/index.ts';

/** The codecs that files may have beside the built-in ones. Bundles have them only where they are asked for. */
export const FILE_CODECS: readonly BlockCodec[] = [bzip2, xz];
