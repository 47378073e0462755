import { resolve } from 'node:path';
import { formatPath, type Path, printable } from '../../../core/errors/describe.ts';
import { CodecError, type ErrorCode, type Reason } from '../../../core/errors/error.ts';
import { suggest } from '../../../core/errors/suggest.ts';
import { readBytes } from '../../files/file-codec.ts';
import type { Task } from '../../task.ts';
import { placesOf } from '../paths.ts';
import type { Setup } from '../setup.ts';
import { type Assignment, NAMES, type Problem } from './layer.ts';
import { takesEmptyText } from './typing.ts';

/** What the variables give. */
export interface Environment {
  readonly assignments: Assignment[];
  readonly problems: Problem[];
  /** The files that hold secrets, each with whether it had anything in it. */
  readonly files: Map<string, boolean>;
  /** The variables that have the prefix, but set nothing. */
  readonly unused: string[];
  readonly warnings: string[];
}

const FILE = '_FILE';
/** The index of an item, in a variable's name. */
const INDEX = /_\d+(?:_|$)/;

/** Whether a value is the address that Kubernetes and Docker give the variable `NAME_PORT` of a service. */
export const isServiceAddress = (text: unknown): boolean => /^(?:tcp|udp|sctp):\/\/[^@/]+$/.test(text as string);

/** The other variables that they set for a service, whose name may well be the program's prefix. */
const SERVICE_VARIABLE = /_(?:SERVICE_(?:HOST|PORT(?:_\w+)?)|PORT_\d+_(?:TCP|UDP|SCTP)(?:_[A-Z]+)?)$/;

interface Runtime {
  readonly Deno?: { readonly permissions: { querySync(permission: { name: 'env' }): { state: string } } };
}

/** Reads the variables. `value` is what the layers beneath them give. */
export function* readEnvironment(setup: Setup, value: unknown): Task<Environment> {
  const found: Environment = { assignments: [], problems: [], files: new Map(), unused: [], warnings: [] };
  const { names, root, secrets, isStrict } = setup;
  if (!names.isUsed) return found;
  if (!root.fields.size && !root.rest?.declarations.length && names.prefix !== undefined) {
    found.warnings.push('The option env reads no variable, as no setting is declared; give defaults or a shape');
  }
  let known: string[] | undefined;
  const knownNames = (): string[] => {
    known ??= [...placesOf(root, value)].flatMap(([path, setting]) => {
      const name = setting && !setting.isSection && names.nameOf(path);
      return !name ? [] : secrets.isListed(path) ? [name, name + FILE] : [name];
    });
    return known;
  };
  const refuse = (code: ErrorCode, reason: Reason): void =>
    void found.problems.push({ error: new CodecError(code, reason, { topic: NAMES }) });

  for (const name of variablesToTry(isStrict, knownNames)) {
    const text = process.env[name];
    if (typeof text !== 'string') continue;
    const isForeign = SERVICE_VARIABLE.test(name) || (name.endsWith('_PORT') && isServiceAddress(text));
    const stem = name.endsWith(FILE) ? name.slice(0, -FILE.length) : undefined;
    const direct = bestOf(names.pathsOf(name, value), text, setup);
    const stemPaths = stem && !direct.length ? bestOf(names.pathsOf(stem, value, true), '{', setup) : [];
    const inFile = stemPaths.filter((path) => secrets.isListed(path));
    const added = () => (isForeign ? [] : bestOf(names.pathsOf(name, value, true), text, setup).slice(0, 1));
    const [path, other] = direct.length ? direct : inFile.length ? inFile : added();

    if (path && other) {
      refuse('invalid-option', [
        `${name} could set ${formatPath(path)} or ${formatPath(other)}`,
        'rename one with the option variables',
      ]);
    } else if (path && !inFile.length) {
      if (text || takesEmptyText(path, setup)) found.assignments.push({ from: 'variable', name, path, given: text });
    } else if (path && text) {
      if (process.env[stem as string]) refuse('validation', [`${stem} and ${name} are both set`, 'unset one']);
      yield* readSecret({ from: 'variable', name, path, given: '' }, resolve(text), setup, found);
    } else if (!path && !isForeign && names.prefix && name.startsWith(names.prefix)) {
      found.unused.push(name);
      // A name that the option `variables` has taken away is no mistake.
      if (bestOf(names.usualPathsOf(name, value), text, setup).length) continue;
      const cut = (each: string): string => each.slice(names.prefix?.length);
      const prefixed = isStrict ? knownNames().filter((each) => each.startsWith(names.prefix as string)) : [];
      // `APP_HOSTS_FILE` is no misspelling of `APP_HOSTS_0`, though they are alike.
      const near = suggest(
        cut(name),
        prefixed.map(cut).filter((each) => INDEX.test(name) || !INDEX.test(each)),
      );
      const unlisted = stemPaths.find((each) => root.at(each) && !root.at(each)?.isMap && !root.at(each)?.isList);
      const listIt = unlisted && `list ${formatPath(unlisted)} under secrets to read it from a file`;
      if (near)
        refuse('validation', [`Unknown variable ${printable(name)}`, listIt ?? `did you mean ${names.prefix}${near}?`]);
      else if (listIt && text) found.warnings.push(`${printable(name)} is not read; ${listIt}`);
    }
  }
  // An empty variable stands beside the one that names a file, and a list grows one item at a time.
  found.assignments.sort((a, b) => comparePaths(a.path, b.path) || a.name.length - b.name.length);
  return found;
}

/** Deno lists the variables only for a program that may read them all. Windows finds a name in any letter case. */
function variablesToTry(isStrict: boolean, known: () => string[]): Set<string> {
  const { Deno } = globalThis as Runtime;
  if (!isStrict && Deno && Deno.permissions.querySync({ name: 'env' }).state !== 'granted') return new Set(known());
  const names = Object.keys(process.env);
  return new Set(process.platform === 'win32' ? [...names.map((name) => name.toUpperCase()), ...known()] : names);
}

/** Of the paths that share a name, a declared single setting comes before an item or a record's key. A section takes only JSON. */
function bestOf(paths: readonly Path[], text: string, { root }: Setup): Path[] {
  const isDeclared = (path: Path): boolean =>
    path.every((step, at) => root.at(path.slice(0, at))?.fields.has(step as string)) && !root.at(path)?.isSection;
  const declared = paths.filter(isDeclared);
  return declared.length ? declared : paths.filter((path) => !root.at(path)?.isSection || /^\s*\{/.test(text));
}

function comparePaths(a: Path, b: Path): number {
  const at = a.findIndex((step, index) => step !== b[index]);
  const [left, right] = [a[at], b[at]];
  if (left === undefined || right === undefined) return a.length - b.length;
  return typeof left === typeof right ? (left < right ? -1 : 1) : typeof left === 'number' ? -1 : 1;
}

/** An error does not name the file, since people put the secret itself into the variable by mistake. */
function* readSecret(layer: Assignment, file: string, setup: Setup, found: Environment): Task {
  const { last, handling } = setup;
  found.files.set(file, false);
  try {
    const bytes = yield* readBytes(last, handling, file);
    found.files.set(file, bytes.length > 0);
    // `echo` and editors end the file with a line break.
    const given = last.textOf(bytes)[0].replace(/\r?\n$/, '');
    if (given || takesEmptyText(layer.path, setup)) found.assignments.push({ ...layer, given });
  } catch (error) {
    const { code, problem } = error as CodecError;
    found.problems.push({ error: new CodecError(code, problem, { path: layer.path, topic: NAMES }), layer });
  }
}
