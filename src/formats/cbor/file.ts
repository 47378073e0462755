import type { BuiltinFormat } from '../../builtin-format.ts';
import { asFile } from '../../bytes/file.ts';
import { cborFormat, dialect } from './index.ts';
import { cborTimes } from './native.ts';

/** CBOR with all that files need. */
export const cborFileFormat: BuiltinFormat<Uint8Array> = asFile(() => dialect, cborTimes, cborFormat);
