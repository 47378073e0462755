import type { Format } from '../core/format/format.ts';
import { checkOptions, isBoolean } from '../core/options.ts';
import { xmlFileFormat } from '../formats/xml/file.ts';

/** The options of `xml`. */
export interface XmlOptions {
  /** Whether text has a `type` attribute. Without, a shape reads and writes numbers and booleans as text. Default: `true`. */
  readonly types?: boolean | undefined;
}

/** Maps as elements under `<object>`, for the option `format`. */
export function xml(options: XmlOptions = {}): Format<string> {
  const { types = true } = checkOptions(options, { types: isBoolean });
  return xmlFileFormat(types) as Format as Format<string>;
}
