import { coreAdapters } from '../../../adapters/dependency-free.ts';
import { buildCodec, type Codec, codecFrom } from '../../core/codec.ts';
import { describe } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import { isCodec, joinCodec } from '../../core/preset.ts';
import { createRules, type Rules } from '../../core/rules.ts';
import { type Shaper, shaperOf } from '../../core/shaper.ts';
import type { Dialect, Make, Times } from '../dialect.ts';
import { withFastPaths } from '../fast-path/bind.ts';
import type { Heads } from '../items/heads.ts';
import { Skipper } from './skipper.ts';

/** What reading parts of a document needs. The codec turns each part into a value. */
export interface Setup {
  readonly codec: Codec;
  /** The same without the validator of its shape, which would refuse a part of a document. */
  readonly partCodec: Codec;
  readonly rules: Rules;
  readonly heads: Heads;
  readonly skipper: Skipper;
  readonly shaper: Shaper | undefined;
  /** Whether a value can depend on parts of its document that an excerpt would lack. */
  readonly needsAll: boolean;
}

/** The setups by codec. That of a format's default codec is under the format's `Heads`. */
const setups = /* @__PURE__ */ new WeakMap<object, Setup>();

/** The setup for a user's codec, which must be of the format that `make` gives. */
export function setupFor(given: Codec | undefined, dialect: Dialect, times: Times, make: Make): Setup {
  const { heads } = dialect;
  const known = setups.get(given ?? heads);
  if (known?.heads === heads) return known;
  if (given !== undefined && !isCodec(given)) {
    fail('invalid-option', `Expected a codec that createCodec gave, not ${describe(given)}`);
  }
  const format = withFastPaths(dialect, times, make);
  const preset = { formats: {}, builtins: coreAdapters };
  const codec = given ?? buildCodec({ format }, preset);
  const { settings, builtins, format: own } = joinCodec(codec, {}, preset);
  if (own?.name !== format.name) {
    fail('invalid-option', [`The codec is for ${own?.name ?? 'json'}`, `give one for ${format.name}`]);
  }
  const rules = createRules(settings, builtins, own);
  const shaper = shaperOf(rules);
  const isDeclared = !!rules.shape && 'declaration' in rules.shape;
  // A schema validates the whole, a reference may lead anywhere, a number's pin may depend on the rest of its list,
  // and a shape may name an index.
  const needsAll =
    isDeclared ||
    rules.references ||
    (rules.exact && rules.intIsNumber) ||
    Object.keys(shaper?.definition ?? {}).some((path) => /(^|[.["'])-?\d+($|[.\]"'])/.test(path));
  const partCodec = isDeclared ? codecFrom(own, rules) : codec;
  const setup = { codec, partCodec, rules, heads, skipper: new Skipper(heads, rules.limits), shaper, needsAll };
  setups.set(given ?? heads, setup);
  return setup;
}
