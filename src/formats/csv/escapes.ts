import type { Keys } from '../../core/model/keys.ts';
import type { Node } from '../../core/model/tree.ts';
import { writeJson } from '../json/write.ts';

// A cell can start with two escapes: an apostrophe, which keeps `'=1+1` text, and a box, as in `|int="5"`.

/** Text that spreadsheets run as a formula. Those for East Asia also take the full-width signs. */
const FORMULA = /^'*(?:[\t\r]|\s*[-=+@\uff1d\uff0b\uff0d\uff20])/;
/** A number such as `-5`, or a dash, runs nothing. It gains no apostrophe, so that other programs can read it. */
const HARMLESS = /^'*(?:[-+]+|[-+][\d.,]+(?:[eE][-+]?\d+)?%?)$/;
/** In a column with a type, these cells are a missing value and `null`. */
const RESERVED = /^'*(?:null)?$/;

/** Whether a text gains an apostrophe. One that has some already gains another, so that reading can take one off. */
export function needsApostrophe(text: string, isPlain: boolean, escapesFormulas = true): boolean {
  return (!isPlain && RESERVED.test(text)) || (escapesFormulas && FORMULA.test(text) && !HARMLESS.test(text));
}

/** The text that a cell stands for. */
export function withoutApostrophe(cell: string, isPlain: boolean, escapesFormulas = true): string {
  return cell[0] === "'" && needsApostrophe(cell, isPlain, escapesFormulas) ? cell.slice(1) : cell;
}

/** A value that does not fit its column: a bar, its tag if it has one, an equals sign, and JSON unless it is missing. */
const BOX = /^\|([^=]*)=(?=$|["[{\d]|-\d|(?:true|false|null)$)/;

/** Writes a cell that is a box. */
export function writeBox(tag: string | undefined, node: Node | undefined): string {
  const spelt = tag?.replaceAll('%', '%25').replaceAll('=', '%3D') ?? '';
  return `|${spelt}=${node === undefined ? '' : writeJson(node)}`;
}

/** Takes a box apart. Any other cell gives `undefined`. */
export function readBox(cell: string, keys: Keys): { tag: string | undefined; json: string } | undefined {
  const match = cell[0] === '|' && BOX.exec(cell);
  if (!match) return undefined;
  const tag = match[1]?.replaceAll('%3D', '=').replaceAll('%25', '%') || undefined;
  return tag === undefined || keys.split(keys.separator + tag).tag === tag
    ? { tag, json: cell.slice(match[0].length) }
    : undefined;
}
