import { type Path, spellScalar } from '../../../core/errors/describe.ts';
import { isObject, isPlainObject, kindOf } from '../../../core/model/objects.ts';
import { Box, Literal } from '../../../core/model/tree.ts';
import { Typed } from '../../../core/model/typed.ts';
import { adapterFor, type Rules } from '../../../core/rules.ts';
import type { Default } from '../../../shapes/schema/types.ts';
import { attempt } from '../../task.ts';
import { own } from '../layers/merge.ts';
import type { Setting } from '../setting.ts';
import type { Setup } from '../setup.ts';
import { passwordsIn } from './mask.ts';
import { isSecretName } from './secret-paths.ts';

/** The text of a single value or of a key, with its place. */
export interface Leaf {
  readonly path: Path;
  readonly text: string;
  readonly isKey?: boolean;
  /** Whether it is the value in `{ name: 'DB_PASSWORD', value }`, as Kubernetes lists variables. */
  readonly hasSecretName?: boolean;
}

/** Each text in a value or a tagged tree that stands at a path. Booleans and `null` tell nothing, and are left out. */
export function leavesOf(root: unknown, start: Path, rules: Rules): Leaf[] {
  const leaves: Leaf[] = [];
  const open = new Set<unknown>();

  function visit(value: unknown, path: Path, hasSecretName = false): void {
    if (value == null || typeof value === 'boolean' || typeof value === 'function' || open.has(value)) return;
    if (!isObject(value)) {
      leaves.push({ path, text: spellScalar(value), hasSecretName });
      return;
    }
    open.add(value);
    for (const [step, item] of partsOf(value, rules)) {
      if (typeof step === 'string') leaves.push({ path, text: step, isKey: true });
      const name = step === 'value' && own(value, 'name');
      visit(
        item,
        step === undefined ? path : [...path, step],
        hasSecretName || (typeof name === 'string' && isSecretName(name)),
      );
    }
    open.delete(value);
  }

  visit(root, start);
  return leaves;
}

/** What an object holds. A part without a step stands at the object's own place. */
function partsOf(value: object, rules: Rules): Iterable<[step: string | number | undefined, item: unknown]> {
  if (value instanceof Literal)
    return typeof value.value === 'boolean'
      ? []
      : [
          [undefined, value.text],
          [undefined, value.value],
        ];
  if (value instanceof Box) return [[undefined, value.payload]];
  if (value instanceof Typed) return [[undefined, value.value]];
  if (Array.isArray(value) || kindOf(value) === 'Set') return [...(value as Iterable<unknown>)].entries();
  if (kindOf(value) === 'Map') return Array.from(value as Map<unknown, unknown>, ([key, item]) => [String(key), item]);
  if (isPlainObject(value)) {
    return Object.entries(value).map(([wire, item]) => {
      const { name, box } = rules.keys.split(wire);
      return [box === undefined ? name : undefined, item];
    });
  }
  return [[undefined, attempt(() => adapterFor(value, rules)?.write(value))]];
}

/** The secrets in one text: all of it if its place is a secret's, and any password inside it. */
export function secretsOf({ path, text, isKey, hasSecretName }: Leaf, { secrets, root }: Setup): string[] {
  const isWhole = !isKey && (hasSecretName || secrets.isMasked(path));
  const found = [...(isWhole && text.trim() ? [text] : []), ...passwordsIn(text)];
  // With a colon or a space missing, an entry reads as one key, or as a text where a map should be: `pin:1234`.
  if (isKey ? !root.at([...path, text]) : !path.length || root.at(path)?.isMap) {
    const entry = [...text.matchAll(/(?<![\w-])([\w-]+)[:=\s]\s*(?=\S)/g)].find(([, name]) =>
      secrets.isName(name as string),
    );
    if (entry) found.push(text.slice(entry.index + entry[0].length));
  }
  return found;
}

/** The texts of the secrets in a value or a tagged tree that stands at a path. */
export function secretsIn(value: unknown, path: Path, setup: Setup): string[] {
  return leavesOf(value, path, setup.rules).flatMap((leaf) => secretsOf(leaf, setup));
}

/** A setting's default, if it may be printed: it is no secret and holds none, and a file could have it. */
export function publicDefaultOf(setting: Setting, setup: Setup): Default | undefined {
  const { default: given, path } = setting;
  const isRequired = setup.required.some((each) => setup.root.at(each) === setting);
  if (!given || given.isOutput || isRequired || setup.secrets.isListed(path)) return undefined;
  return secretsIn(given.value, path, setup).length ? undefined : given;
}
