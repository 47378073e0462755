import type { BuiltinFormat } from '../../../builtin-format.ts';
import { type Path, spellScalar } from '../../../core/errors/describe.ts';
import { untaggedKey } from '../../../core/model/keys.ts';
import { isPlainObject, toObject } from '../../../core/model/objects.ts';
import { asPlain, isPlainType } from '../../../shapes/scalars.ts';
import { tagOf } from '../../../shapes/schema/tags.ts';
import { attempt } from '../../task.ts';
import { valueAt } from '../paths.ts';
import type { Setting } from '../setting.ts';
import type { Setup } from '../setup.ts';

const UNTYPED = { untyped: true } as BuiltinFormat;

/** A first item that only starts as JSON does: `[::1]`, or `[eu]host`. */
const BRACKETED_ITEM = /^\s*\[(?:[\w.%]*:[\w.%:]*\]|[^"[\]{,]*\]\s*\S)/;

/** Puts a value at a path in new lists and maps. `keyOf` spells a key. */
export function nest(path: Path, value: unknown, keyOf = (key: string): string => key): unknown {
  const wrap = (inner: unknown, step: string | number): unknown =>
    typeof step === 'number' ? [...Array(step).fill(null), inner] : toObject([[keyOf(step), inner]]);
  return path.reduceRight(wrap, value);
}

/** The value of a tree that stands at a path, and whose text is yet to be read as the settings' types. */
function decodeAt(path: Path, node: unknown, { shaper, rules }: Setup): unknown {
  const tree = nest(path, node, (key) => untaggedKey(key, true, rules.keys));
  return valueAt(shaper.decode(tree, rules, UNTYPED), path);
}

/** A setting's default, with its type, unless a schema would not take it as input. */
export function defaultOf(setting: Setting | undefined, path: Path, setup: Setup): unknown {
  const { value, isUntagged, isOutput } = setting?.default ?? {};
  if (isOutput) return undefined;
  return isUntagged ? decodeAt(path, value, setup) : value;
}

/** Whether empty text is a value of a setting. Compose and CI pass a variable that is not set as an empty one. */
export function takesEmptyText(path: Path, { root, required }: Setup): boolean {
  const setting = root.at(path);
  const isChoice = setting?.types.some((type) => type.kind === 'scalar' && type.values && !type.values.includes(''));
  const isRequired = required.some((each) => root.at(each) === setting);
  return typeof setting?.default?.value === 'string' && !isChoice && !isRequired;
}

/** Reads a variable's text, or an override, as the type of the setting at a path. `old` is the value that it replaces. */
export function toSettingValue(given: unknown, path: Path, setup: Setup, old?: unknown): unknown {
  const { root, shaper, rules, json, unshaped } = setup;
  const setting = root.at(path);
  const itemsOf = (items: readonly unknown[]): unknown[] =>
    items.map((item, index) =>
      typeof item === 'string' ? nodeOf(item, [...path, index], setup) : unshaped.serialize(item),
    );
  if (typeof given !== 'string') {
    // A flag that may be repeated comes as a list of texts.
    const areTexts = Array.isArray(given) && given.every((item) => typeof item === 'string');
    return decodeAt(path, areTexts ? itemsOf(given) : unshaped.serialize(given), setup);
  }
  const type = shaper.typeAt(path);
  const isList = !!setting?.isList || type === 'js.Set' || Array.isArray(old);
  const isData =
    isList || setting?.isMap || isPlainObject(old) || rules.registry.byTag.get(type as string)?.isText === false;
  if (isData && /^\s*[[{]/.test(given) && !BRACKETED_ITEM.test(given))
    return decodeAt(path, json.read(given, rules), setup);
  // In a union of one value and a list, text without a comma is the one value.
  const isOne = setting?.types.some(({ kind }) => kind === 'scalar' || kind === 'class') && !given.includes(',');
  const isSplit = isList && (!isOne || type === 'js.Set');
  return decodeAt(
    path,
    isSplit ? itemsOf(given.split(',').map((item) => item.trim())) : nodeOf(given, path, setup, old),
    setup,
  );
}

/** Where the shape has no one type, as in a union, text takes the first type that reads it. */
function nodeOf(text: string, path: Path, { root, shaper, rules, unshaped }: Setup, old?: unknown): unknown {
  if (shaper.typeAt(path) !== undefined) return text;
  const types = root.at(path)?.types.filter(({ kind }) => kind !== 'any') ?? [];
  const choices = types.flatMap((type) => (type.kind === 'scalar' && type.values) || []);
  const chosen = choices.find((choice) => spellScalar(choice) === text);
  if (chosen !== undefined) return unshaped.serialize(chosen);
  const tags = types.length
    ? types.map((type) => (type.kind === 'scalar' && type.values ? undefined : tagOf(type, rules)))
    : [typeof old];
  if (tags.includes('string')) return text;
  for (const tag of tags) {
    const adapter = rules.registry.byTag.get(tag as string);
    const value = isPlainType(tag as string)
      ? asPlain(tag as string, text, true)
      : attempt(() => (adapter?.isText ? adapter.read(text) : undefined));
    if (value !== undefined) return unshaped.serialize(value);
  }
  return text;
}
