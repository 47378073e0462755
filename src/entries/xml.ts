import { traced } from '../core/errors/trace.ts';
import type { Format } from '../core/format/format.ts';
import { checkOptions, isBoolean } from '../core/options.ts';
import { xmlFileFormat } from '../formats/xml/file.ts';

/** The options of `xml`. */
export interface XmlOptions {
  /** Whether text has a `type` attribute. If not, a shape reads and writes numbers and booleans as text. Default: `true`. */
  readonly types?: boolean | undefined;
}

/**
 * XML, for the option `format`. A map's entries are elements under `<object>`.
 * @example createCodec({ format: xml() }).encode({ id: 7n, name: 'Ada' });
 */
export function xml(options: XmlOptions = {}): Format<string> {
  const { types = true } = traced(xml, () => checkOptions(options, { types: isBoolean }));
  return xmlFileFormat(types) as Format as Format<string>;
}
