import type { BuiltinFormat } from '../../builtin-format.ts';
import { asFile } from '../../bytes/file.ts';
import { dialectOf, msgpackFormat } from './index.ts';
import { msgpackTimes } from './native.ts';

/** MessagePack with all that files need. */
export const msgpackFileFormat: BuiltinFormat<Uint8Array> = asFile(dialectOf, msgpackTimes, msgpackFormat);
