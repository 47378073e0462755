import { Decoder, NEEDS_REFERENCES } from '../decode/decoder.ts';
import { ReferenceDecoder } from '../decode/references.ts';
import { Encoder } from '../encode/encoder.ts';
import type { Path } from '../errors/describe.ts';
import { CodecError, relocate, wrap } from '../errors/error.ts';
import { type LargeNumbers, NEEDS_DIGITS } from '../model/numbers.ts';
import type { Rules } from '../rules.ts';
import type { CodecFormat } from './codec-format.ts';
import type { Position } from './format.ts';

/** How `decodeTree` treats its tree. */
interface TreeOptions {
  /** Whether the value must share nothing with the tree. */
  readonly copies?: boolean;
  /** Whether the tree came from `JSON.parse`, so that a long number in it may have lost digits. */
  readonly lossy?: boolean;
  readonly largeNumbers?: LargeNumbers | undefined;
  readonly locate?: (wirePath: Path) => Position | undefined;
}

/** Decodes a tagged tree, tracking references only if it holds one. */
export function decodeTree(
  tree: unknown,
  rules: Rules,
  { copies, lossy, largeNumbers, locate }: TreeOptions = {},
): unknown {
  const { left } = rules.budget;
  let walk = new Decoder(rules, copies, lossy, largeNumbers);
  for (;;) {
    try {
      return walk.root(tree);
    } catch (cause) {
      if (cause === NEEDS_DIGITS) throw cause;
      if (cause !== NEEDS_REFERENCES) {
        const error = cause instanceof CodecError ? cause : wrap(cause, 'invalid-payload', 'Cannot read');
        throw relocate(error, { path: error.path.length ? error.path : walk.path, ...locate?.(walk.wirePath) });
      }
      rules.budget.left = left;
      walk = new ReferenceDecoder(rules, true, lossy, largeNumbers);
    }
  }
}

/** Writes a value as a document, through its tagged tree. */
export function writeDocument<Wire extends string | Uint8Array>(
  value: unknown,
  format: CodecFormat<Wire>,
  rules: Rules,
): Wire {
  const walk = new Encoder(rules);
  const tree = walk.root(value);
  return format.viaDoubles && walk.jsonSafe ? format.viaDoubles.write(tree, rules) : format.write(tree, rules);
}

/** Reads a document as a value, through its tagged tree. */
export function readDocument<Wire extends string | Uint8Array>(
  data: Wire,
  format: CodecFormat<Wire>,
  rules: Rules,
): unknown {
  const locate = (wirePath: Path): Position | undefined => format.locate?.(data, wirePath, rules);
  if (format.viaDoubles) {
    const { left } = rules.budget;
    try {
      const largeNumbers = format.viaDoubles.largeNumbers?.(data, rules);
      return decodeTree(format.viaDoubles.read(data, rules), rules, { lossy: true, largeNumbers, locate });
    } catch (error) {
      // The exact reader keeps the digits, and says where the syntax is wrong.
      if (error instanceof CodecError) throw error;
      rules.budget.left = left;
    }
  }
  return decodeTree(format.read(data, rules), rules, { locate });
}
