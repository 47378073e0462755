import type { Path } from '../../../core/errors/describe.ts';
import { CodecError, relocate, wrap } from '../../../core/errors/error.ts';

/** Runs a walk over a message, and gives its errors the path that the walk has come to, and the input's position. */
export function placed<T>(walk: () => T, path: Path, input?: { readonly position: number }): T {
  try {
    return walk();
  } catch (cause) {
    if (!(cause instanceof CodecError)) {
      throw input ? wrap(cause, 'syntax', 'Cannot read', path) : wrap(cause, 'invalid-value', 'Cannot write', path);
    }
    throw relocate(cause, { path: [...path, ...cause.path], offset: cause.offset ?? input?.position });
  }
}
