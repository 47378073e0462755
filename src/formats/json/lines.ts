import type { BuiltinFormat } from '../../builtin-format.ts';
import type { Streams } from '../../core/format/format.ts';
import { jsonFormat } from './index.ts';

/** JSON with the names of JSON Lines, which `/core` has no use for. */
export const jsonLinesFormat: BuiltinFormat<string> = {
  ...jsonFormat,
  streams: {
    ...(jsonFormat.streams as Streams<string>),
    mediaTypes: ['application/x-ndjson', 'application/jsonl', 'application/ndjson', 'application/x-jsonlines'],
    extensions: ['.jsonl', '.ndjson'],
  },
};
