import { CodecError } from '../../core/errors/error.ts';
import { checkSize } from '../../core/limits/limits.ts';
import { toBytes } from '../../core/text/text.ts';
import { query } from '../../query/query.ts';
import { parsePath } from '../../query/steps.ts';
import { Excerpt } from './excerpt.ts';
import type { Setup } from './setup.ts';
import { Wanted } from './wanted.ts';

/** What `query` finds in a document's value. It decodes only an excerpt, so the paths have their rules in one place. */
export function queryBytes<T>(data: unknown, path: string, setup: Setup): T[] {
  const { codec, rules } = setup;
  const steps = parsePath(path);
  const bytes = toBytes(data);
  checkSize(bytes, rules.limits);
  // The excerpt goes as deep as the path, and only decoding bounds that.
  if (setup.needsAll || steps.length > rules.limits.maxDepth) return query(codec.decode(bytes), path);
  let value: unknown;
  try {
    value = codec.decode(new Excerpt(bytes, setup).document(new Wanted([[steps, 0]])));
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    // For the error's place in the document itself.
    value = codec.decode(bytes);
  }
  return query(value, path);
}
