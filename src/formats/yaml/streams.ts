import type { Splitter, Streams } from '../../core/format/format.ts';

const LF = 0x0a;
const CR = 0x0d;
const DASH = 0x2d;
const DOT = 0x2e;

const isSpace = (byte: number): boolean => byte === 0x20 || byte === 0x09 || byte === LF || byte === CR;

/**
 * Cuts a stream at its document markers. `---` and `...` at the start of a line, before white space, are markers
 * even inside a scalar (YAML 1.2, section 9.1.2), so no parsing is needed.
 */
class DocumentSplitter implements Splitter {
  overrun = 0;
  /** Whether the record has more than comments and directives. */
  #hasDocument = false;
  /** What the line is so far: empty, a possible marker, indentation, known to its end, or a `...` line. */
  #line: 'start' | 'marker' | 'indent' | 'rest' | 'last' = 'start';
  #marker = 0;
  #markerLength = 0;

  scan(chunk: Uint8Array, start: number): number {
    this.overrun = 0;
    for (let index = start; index < chunk.length; index++) {
      const byte = chunk[index] as number;
      if (this.#line !== 'rest' && this.#line !== 'last') this.#classify(byte);
      if (byte === LF || (byte === CR && this.#line !== 'last')) {
        const ends = this.#line === 'last';
        this.#line = 'start';
        if (ends) {
          this.#hasDocument = false;
          return index + 1;
        }
      }
      if (this.overrun) return index + 1;
    }
    return -1;
  }

  #classify(byte: number): void {
    if (this.#line === 'marker') {
      if (byte === this.#marker && ++this.#markerLength <= 3) return;
      const isMarker = this.#markerLength === 3 && isSpace(byte);
      if (isMarker && this.#marker === DASH && this.#hasDocument) this.overrun = 4;
      this.#line = isMarker && this.#marker === DOT ? 'last' : 'rest';
      this.#hasDocument = true;
    } else if (this.#line === 'start' && (byte === DASH || byte === DOT)) {
      this.#line = 'marker';
      this.#marker = byte;
      this.#markerLength = 1;
    } else if (isSpace(byte)) {
      this.#line = 'indent';
    } else if (byte !== 0xef && byte !== 0xbb && byte !== 0xbf) {
      // The bytes of a byte-order mark do not count.
      if (byte !== 0x23 && !(byte === 0x25 && this.#line === 'start')) this.#hasDocument = true;
      this.#line = 'rest';
    }
  }
}

/** Multi-document YAML. */
export const yamlStreams: Streams<string> = {
  splitter: () => new DocumentSplitter(),
  frame: (document) => `---\n${document}`,
  isBlank: (record) => !/^(?!\.\.\.(?:[ \t]+#.*|[ \t]*)$)[ \t]*[^\s#]/m.test(record),
};
