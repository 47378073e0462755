import { SaxesParser } from 'saxes';

const saxes = { SaxesParser };

/** The `saxes` package. In Node, `xml.cjs` stands in for this file, and loads it at the first call. */
export const loadSaxes = (): typeof saxes => saxes;
