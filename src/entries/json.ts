import { traced } from '../core/errors/trace.ts';
import type { Format } from '../core/format/format.ts';
import { checkOptions, isBoolean } from '../core/options.ts';
import { editableJsonFormat } from '../formats/json/file.ts';
import { byItem } from '../formats/json/items.ts';
import { scriptSafe } from '../formats/json/script-safe.ts';

/** The options of `json`. */
export interface JsonOptions {
  /** Whether a stream is one JSON list, with a record for each item, instead of JSON Lines. Default: `false`. */
  readonly split?: boolean | undefined;
  /** Whether `<`, `>`, `&`, U+2028 and U+2029 are escaped, so that the text can stand inside a `<script>` element. Default: `false`. */
  readonly scriptSafe?: boolean | undefined;
}

/**
 * JSON, with its fast paths and its syntax for editing, for the option `format`.
 * @example createCodec({ format: json({ split: true }) }).decodeStream('[1, 2]'); // 1, then 2
 */
export function json(options: JsonOptions = {}): Format<string> {
  const given = traced(json, () => checkOptions(options, { split: isBoolean, scriptSafe: isBoolean }));
  const format = given.scriptSafe ? scriptSafe(editableJsonFormat) : editableJsonFormat;
  return (given.split ? byItem(format) : format) as Format as Format<string>;
}
