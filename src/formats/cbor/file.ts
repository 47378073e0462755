import { asFile } from '../../bytes/file.ts';
import type { BuiltinFormat } from '../../core/format/builtin-format.ts';
import { cborFormat, dialect } from './index.ts';
import { cborTimes } from './times.ts';

/** CBOR with all that files need. */
export const cborFileFormat: BuiltinFormat<Uint8Array> = asFile(() => dialect, cborTimes, cborFormat);
