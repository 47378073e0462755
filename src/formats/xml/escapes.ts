// What XML cannot hold is spelt `_x0020_`, by its UTF-16 code unit, as SQL/XML and .NET spell it in names.

/** Letters that every edition of XML 1.0 allows in a name. Go and Expat go by the fourth, which has fewer. */
const LETTERS =
  'A-Za-z_\\xc0-\\xd6\\xd8-\\xf6\\xf8-\\u0131\\u0141-\\u0148\\u014a-\\u017e\\u03b1-\\u03ce\\u0410-\\u044f' +
  '\\u3041-\\u3094\\u30a1-\\u30fa\\u4e00-\\u9fa5\\uac00-\\ud7a3';
const LIKE_ESCAPE = '_(?=x[\\dA-F]{4}|x_|x$)';
const NOT_IN_NAME = /* @__PURE__ */ new RegExp(`^[^${LETTERS}]|[^${LETTERS}\\d.-]|${LIKE_ESCAPE}`, 'g');
const NOT_IN_TEXT = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;
const EMPTY_NAME = '_x_';
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

const escapeUnit = (unit: string): string => `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
const toEntity = (char: string): string => ENTITIES[char] ?? `&#${char.charCodeAt(0)};`;

/** A key as the name of an element. */
export function toName(key: string): string {
  return key.replace(NOT_IN_NAME, escapeUnit) || EMPTY_NAME;
}

/** The key that a name stands for. */
export function fromName(name: string): string {
  return name === EMPTY_NAME ? '' : fromEscaped(name);
}

/** Whether a text has a character that XML cannot hold. */
export function needsEscapes(text: string): boolean {
  return NOT_IN_TEXT.test(text);
}

/** Escapes the characters that XML cannot hold. */
export function toEscaped(text: string): string {
  return text.replace(new RegExp(`${NOT_IN_TEXT.source}|_(?=x[\\dA-F]{4})`, 'gu'), escapeUnit);
}

/** Undoes `toEscaped`. */
export function fromEscaped(text: string): string {
  return text.replace(/_x([\dA-F]{4})_/g, (_, digits) => String.fromCharCode(Number.parseInt(digits, 16)));
}

/** Writes the content of an element. A parser would turn a raw CR into LF, and in XML 1.1 two more characters. */
export function writeText(text: string): string {
  return text.replace(/[&<>\r\x7f-\x9f\u2028]/g, toEntity);
}

/** Writes the value of an attribute, in which a parser would turn raw white space into spaces. */
export function writeAttribute(text: string): string {
  return `"${toEscaped(text).replace(/[&<>"\t\n\r\x7f-\x9f\u2028]/g, toEntity)}"`;
}

/** The encoding that a document declares, unless it is one of Unicode's, which show in the bytes. */
export function codePageOf(text: string): string | undefined {
  return /^<\?xml\s[^>]*?encoding\s*=\s*["'](?!utf|unicode)([\w.-]+)/i.exec(text.slice(0, 200))?.[1];
}

/** Spells all but ASCII as references, which every code page can hold. */
export function toAscii(text: string): string {
  return text.replace(/\P{ASCII}/gu, (char) => `&#${char.codePointAt(0)};`);
}
