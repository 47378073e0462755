import type { Path } from '../../../core/errors/describe.ts';
import { suggest } from '../../../core/errors/suggest.ts';
import { toObject } from '../../../core/model/objects.ts';
import { parsePath } from '../../../query/steps.ts';
import { type ShapeNode, ShapeTree } from '../../../shapes/patterns.ts';
import { type Setting, upperSnakeCase } from '../setting.ts';

/** How the name of a secret ends, in capitals. So `tokenTtl` and `passwordFile` are none. */
const SECRET_NAME = new RegExp(
  `(?:${[
    '(?:PASS(?:WORD|WD|PHRASE)|SECRET|TOKEN|CREDENTIAL)S?',
    '(?:API|APP|PRIVATE|SECRET|ACCESS|ACCOUNT|SIGNING|ENCRYPTION|MASTER|LICEN[CS]E|AUTH|SESSION|HMAC|JWT|SSH|TLS)_?KEYS?',
    '(?:^|_)(?:PW|PWD|PASS|AUTHORIZATION|SALT|PEPPER)',
  ].join('|')})(?:_(?:BASE|BASE64|HASH|VALUE))?_?\\d*$`,
);

const OFTEN_MISSPELT = ['password', 'passphrase', 'credentials'];

/** Whether a name plainly means a secret, even with a slip such as `pasword`. */
export function isSecretName(key: string): boolean {
  const name = upperSnakeCase(key.slice(-100));
  if (/^(?:MAX|MIN|NUM)_/.test(name)) return false;
  const word = name.slice(name.lastIndexOf('_') + 1).toLowerCase();
  return SECRET_NAME.test(name) || (word.length > 5 && word !== 'passport' && !!suggest(word, OFTEN_MISSPELT, 2));
}

/** How many pairs of an unknown key and a declared one are compared for one map. A file may have any number. */
const MOST_COMPARISONS = 100_000;

/** Knows which settings are secrets. */
export class SecretPaths {
  /** The last key of each listed path. */
  readonly #keys: readonly string[];
  readonly #listed: ShapeNode | undefined;
  readonly #root: Setting;
  readonly #meant = new Map<Setting, Map<string, string>>();

  constructor(listed: readonly string[], root: Setting) {
    this.#keys = listed.flatMap((text) =>
      parsePath(text)
        .flatMap((step) => (step.kind === 'key' ? step.name : []))
        .slice(-1),
    );
    this.#listed = new ShapeTree(toObject(listed.map((text) => [text, 'secret']))).root;
    this.#root = root;
  }

  /** Whether the option `secrets` has any path. */
  get listsAny(): boolean {
    return !!this.#listed;
  }

  /** Whether a word may be the key of a secret, wherever it stands. */
  isName(word: string): boolean {
    return this.#keys.includes(word) || isSecretName(word);
  }

  /** Whether a text has such a word. */
  isNamedIn(text: string): boolean {
    return this.#keys.some((key) => text.includes(key)) || [...new Set(text.match(/[\w-]+/g))].some(isSecretName);
  }

  /** Whether the option `secrets` has a path, or one above it. */
  isListed(path: Path): boolean {
    return this.listedDepth(path) > 0;
  }

  /** How many steps of a path lead to a listed secret, or 0 if it meets none. */
  listedDepth(path: Path): number {
    let node = this.#listed;
    return (
      1 +
      path.findIndex((step) => {
        node = node?.child(step);
        return node?.type !== undefined;
      })
    );
  }

  /** Whether the value at a path is masked: it is listed, or has a secret's name, or its key is a slip for such a one. */
  isMasked(path: Path): boolean {
    const meant = this.#corrected(path);
    if (this.isListed(path) || this.isListed(meant)) return true;
    const isNamed = (step: string | number): boolean => typeof step === 'string' && isSecretName(step);
    if (!path.some(isNamed) && !meant.some(isNamed)) return false;
    // `usePassword: true` is no secret, nor is the number in `password: { minLength: 8 }`.
    const { samples = [], types = [] } = this.#root.at(path) ?? {};
    const kinds = [
      ...samples.map((sample) => typeof sample),
      ...types.map((type) => type.kind === 'scalar' && type.type),
    ];
    const isPlain = (kind: unknown): boolean =>
      kind === 'boolean' || (kind === 'number' && !isNamed(path.at(-1) as string));
    return !kinds.length || !kinds.every(isPlain);
  }

  /** A path with each unknown key replaced by the declared one that it is nearly. */
  #corrected(path: Path): Path {
    let setting: Setting | undefined = this.#root;
    return path.map((step) => {
      const meant = setting && typeof step === 'string' && !setting.child(step) ? this.#nearest(step, setting) : step;
      setting = setting?.child(meant);
      return meant;
    });
  }

  #nearest(key: string, setting: Setting): string {
    const known = this.#meant.get(setting) ?? new Map<string, string>();
    this.#meant.set(setting, known);
    if (!known.has(key) && known.size * setting.fields.size < MOST_COMPARISONS) {
      known.set(key, suggest(key, setting.fields.keys()) ?? key);
    }
    return known.get(key) ?? key;
  }
}
