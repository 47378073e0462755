import type { Path } from '../../../core/errors/describe.ts';
import type { FileLayer, Layer, Problem } from '../layers/layer.ts';
import type { Reading } from '../layers/reading.ts';
import { isWithin } from '../paths.ts';
import { type Leaf, leavesOf, secretsOf } from './secret-values.ts';

/** How many characters from the place of a syntax error a parser may quote. */
const QUOTED = 16;

/** Finds the secrets that a problem's message, or its line of a file, could show. */
export class NearbySecrets {
  readonly #reading: Reading;
  readonly #leaves = new Map<Layer | undefined, Leaf[]>();

  constructor(reading: Reading) {
    this.#reading = reading;
  }

  /** The texts that a problem's message may quote a part of, and that are or may be secrets. */
  of({ error, layer }: Problem): string[] {
    const { setup } = this.#reading;
    const { path, line, column = 1 } = error;
    if (layer?.from === 'file' && layer.isUnreadable && line) {
      if (this.#isHarmless(layer)) return [];
      // Nothing is known of what this line holds.
      const lines = linesOf(layer).slice(line - 1, line + QUOTED);
      const value = (lines[0] ?? '').replace(/^[\s-]*["']?[\w.-]+["']?\s*(?::\s|=)/, '');
      return [value, ...value.split(/[\s,"']+/), lines.join('\n').slice(column - 1, column - 1 + QUOTED)];
    }
    // A variable's JSON that could not be read may have a secret anywhere.
    const json = layer && layer.from !== 'file' && layer.value === undefined && layer.given;
    if (typeof json === 'string' && /^\s*[[{]/.test(json) && this.#mayBeIn(json)) return [json];
    const isAt = (leaf: Leaf): boolean =>
      isWithin(path, leaf.path) && (!leaf.isKey || leaf.path.length === path.length);
    return [...this.#leavesOf(layer), ...this.#leavesOf(undefined)]
      .filter(isAt)
      .flatMap((leaf) => secretsOf(leaf, setup));
  }

  /** Whether a line of a file may show a secret near a column. */
  mayBeOnLine(layer: FileLayer, line: number, column: number): boolean {
    if (layer.isUnreadable) return !this.#isHarmless(layer);
    return this.#mayBeIn(linesOf(layer)[line - 1]?.slice(Math.max(0, column - 1000), column + 1000) ?? '');
  }

  #isHarmless({ text = '' }: FileLayer): boolean {
    return !this.#reading.setup.secrets.listsAny && !this.#mayBeIn(text);
  }

  #mayBeIn(text: string): boolean {
    return this.#reading.setup.secrets.isNamedIn(text) || this.#reading.mask.touches(text);
  }

  /** The texts of a layer, or with none, those of the merged settings. */
  #leavesOf(layer: Layer | undefined): Leaf[] {
    const { input, setup } = this.#reading;
    const sources = (): unknown[] => (!layer ? [input] : layer.from === 'file' ? layer.trees() : [layer.given]);
    const start: Path = layer && layer.from !== 'file' ? layer.path : [];
    const leaves = this.#leaves.get(layer) ?? sources().flatMap((value) => leavesOf(value, start, setup.rules));
    this.#leaves.set(layer, leaves);
    return leaves;
  }
}

const linesOf = ({ text = '' }: FileLayer): string[] => text.split(/\r\n?|\n/);
