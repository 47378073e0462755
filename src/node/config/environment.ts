import type { BuiltinFormat } from '../../builtin-format.ts';
import { formatPath, printable } from '../../core/errors/describe.ts';
import { CodecError, fail, prefixed, reasonOf } from '../../core/errors/error.ts';
import { suggest } from '../../core/errors/suggest.ts';
import { untaggedKey } from '../../core/model/keys.ts';
import { isPlainObject, kindOf, toObject } from '../../core/model/objects.ts';
import type { Rules } from '../../core/rules.ts';
import type { Shaper } from '../../core/shaper.ts';
import { parsePath } from '../../query/steps.ts';
import type { Settings } from './layers.ts';

/** A variable that is set, as a layer of settings. */
export interface Variable {
  readonly name: string;
  readonly path: readonly string[];
  readonly layer: Settings;
}

const UNTYPED = { untyped: true } as BuiltinFormat;

/** `poolSize`, `pool-size` and `pool_size` are all `POOL_SIZE`, and `apiURLs` is `API_URLS`. */
function upperSnakeCase(key: string): string {
  return key
    .replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})/g, '_')
    .replace(/[^\p{L}\d]+/gu, '_')
    .toUpperCase();
}

/** Puts a variable's name before an error about its value. */
export const variableError = (name: string, error: CodecError): CodecError =>
  new CodecError(error.code, prefixed(`${printable(name)}: `, reasonOf(error)), {
    path: error.path,
    cause: error.cause,
  });

/** Reads settings from the variables that are named after them. */
export class Environment {
  readonly #settings = new Map<string, { path: string[]; model: unknown }[]>();
  readonly #prefix: string;
  readonly #shaper: Shaper;
  readonly #rules: Rules;
  readonly #json: BuiltinFormat;

  /** Lists and maps may be given in the format `json`. */
  constructor(prefix: string, defaults: Settings, shaper: Shaper, rules: Rules, json: BuiltinFormat) {
    this.#prefix = prefix;
    this.#shaper = shaper;
    this.#rules = rules;
    this.#json = json;
    this.#visit(defaults, []);
    // A shape may know of settings that have no default.
    for (const text of Object.keys(shaper.definition)) {
      const path = parsePath(text).map((step) => (step.kind === 'key' && step.name !== '**' ? step.name : ''));
      const isNew =
        path.length && path.every((key, at) => key && !this.#settings.has(this.#nameOf(path.slice(0, at + 1))));
      if (isNew) this.#note(path, undefined);
    }
  }

  /** The variables that are set. With `isStrict`, one whose name is nearly a setting's is an error. */
  read(isStrict: boolean): Variable[] {
    // Deno lists the variables only for a program that may read them all.
    const names = isStrict ? Object.keys(process.env) : [...this.#settings.keys()];
    return names.flatMap((name) => {
      const text = process.env[name];
      if (typeof text !== 'string') return [];
      const [setting, other] = this.#settings.get(name) ?? [];
      if (!setting) {
        if (isStrict) this.#refuseMisspelt(name);
        return [];
      }
      const { path, model } = setting;
      if (other)
        fail('invalid-option', [`${name} could set ${formatPath(path)} or ${formatPath(other.path)}`, 'rename one']);
      // Compose and CI pass a variable that is not set as an empty one.
      if (!text && typeof model !== 'string') return [];
      try {
        const { keys } = this.#rules;
        const wrap = (node: unknown, key: string): unknown => toObject([[untaggedKey(key, true, keys), node]]);
        const tree = path.reduceRight(wrap, this.#nodeOf(text, path, model));
        return [{ name, path, layer: this.#shaper.decode(tree, this.#rules, UNTYPED) as Settings }];
      } catch (error) {
        throw error instanceof CodecError ? variableError(name, error) : error;
      }
    });
  }

  #refuseMisspelt(name: string): void {
    const prefix = this.#prefix;
    if (!prefix || !name.startsWith(prefix)) return;
    const known = [...this.#settings.keys()].map((each) => each.slice(prefix.length));
    const near = suggest(name.slice(prefix.length), known);
    if (near) fail('validation', [`Unknown variable ${printable(name)}`, `did you mean ${prefix}${near}?`]);
  }

  #nodeOf(text: string, path: readonly string[], model: unknown): unknown {
    const type = this.#shaper.typeAt(path);
    const isList = Array.isArray(model) || kindOf(model) === 'Set' || type === 'js.Set';
    const isData = isList || isPlainObject(model) || this.#rules.registry.byTag.get(type as string)?.isText === false;
    if (isData && /^\s*[[{]/.test(text)) return this.#json.read(text, this.#rules);
    return isList ? text.split(',').map((item) => item.trim()) : text;
  }

  #nameOf(path: readonly string[]): string {
    return this.#prefix + path.map(upperSnakeCase).join('_');
  }

  #note(path: string[], model: unknown): void {
    const name = this.#nameOf(path);
    this.#settings.set(name, [...(this.#settings.get(name) ?? []), { path, model }]);
  }

  #visit(section: Settings, path: readonly string[]): void {
    for (const [key, model] of Object.entries(section)) {
      if (isPlainObject(model) && Object.keys(model).length) this.#visit(model, [...path, key]);
      else this.#note([...path, key], model);
    }
  }
}
