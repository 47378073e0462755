import type { Format } from '../core/format.ts';
import { checkOptions } from '../core/rules.ts';
import { jsonFileFormat } from '../formats/json/file.ts';

/** JSON, with its fast path and its syntax for editing, for the option `format`. It has no options of its own. */
export function json(options: Record<string, never> = {}): Format<string> {
  checkOptions(options, {});
  return jsonFileFormat as Format as Format<string>;
}
