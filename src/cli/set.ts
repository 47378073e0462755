import type { BuiltinFormat } from '../core/builtin-format.ts';
import { type Path, quote } from '../core/describe.ts';
import { decodeTree } from '../core/documents.ts';
import { CodecError, fail, relocate, wrap } from '../core/error.ts';
import { ESCAPE } from '../core/keys.ts';
import { isPlainObject } from '../core/realm.ts';
import type { Rules } from '../core/rules.ts';
import type { Syntax } from '../core/syntax.ts';
import type { Node } from '../core/tree.ts';
import { Typed } from '../core/typed.ts';
import type { FileCodec } from '../node/file-codec.ts';
import { revise } from '../node/revise.ts';
import { update } from '../node/update.ts';
import { type Command, UsageError } from './context.ts';
import { Input } from './input.ts';
import { parsePath } from './path.ts';
import { ABSENT, Setter } from './replace-at-path.ts';
import { printableLines } from './terminal.ts';
import { viewOf } from './views.ts';

const UNTAGGED = ['string', 'number', 'boolean', 'null', 'json'];

/** VALUE, and the format in which a list or map is given. */
interface Given {
  readonly text: string;
  readonly format: BuiltinFormat;
}

/** Reads VALUE as a type: a tag, an untagged type, or `list` or `map`. */
function readAs(type: string, { text, format }: Given, rules: Rules): unknown {
  const json = (): unknown => format.read(text, rules);
  if (type === 'string') return text;
  if (UNTAGGED.includes(type) || type === 'list' || type === 'map') {
    const value = decodeTree(json(), rules);
    const found = viewOf(value, rules);
    const fits = type === 'json' || (type === 'list' || type === 'map' ? found.shape : found.type) === type;
    return fits ? value : fail('invalid-payload', `found a ${found.type}`);
  }
  const adapter = rules.registry.byTag.get(type);
  const isData = adapter ? !adapter.isText : /^[[{]/.test(text);
  const read = (payload: unknown): unknown => decodeTree(rules.keys.box(type, payload), rules);
  try {
    return read(isData ? json() : text);
  } catch (error) {
    if (isData || !/^[[{]|^null$/.test(text)) throw error;
    return read(json());
  }
}

/** Reads VALUE as the type of what it replaces. With nothing to go by, it is JSON if it can be, else a string. */
function readLike(old: unknown, given: Given, rules: Rules): unknown {
  const { text } = given;
  if (old === ABSENT || old === null || old === undefined) {
    try {
      const value = readAs('json', given, rules);
      // A version such as 1.10 is no number that would print the same.
      return typeof value === 'number' && String(value) !== text ? text : value;
    } catch (error) {
      if (/^[[{]/.test(text)) throw error;
      return text;
    }
  }
  const view = viewOf(old, rules);
  if (view.shape === 'scalar') return readAs(view.type, given, rules);
  // A typed list or map takes its items as texts; any other Map is given as an object too.
  const types = new Set(view.children.map(([, child]) => viewOf(child, rules).type));
  const [tag = ''] = old instanceof Typed ? [old.tag] : types.size === 1 && !isPlainObject(old) ? types : [];
  const isTyped = rules.registry.byTag.get(tag)?.isText && !(old instanceof Set);
  return readAs(isTyped ? tag : view.type, given, rules);
}

/** Has a decimal number written as it was typed, since `3.20` may be a version and `4.50` a price. */
function spelling(file: FileCodec, text: string): FileCodec {
  const { syntax } = file.format;
  if (!syntax || !/^-?(?:0|[1-9]\d*)\.\d+$/.test(text)) return file;
  const scalar: Syntax<Node>['scalar'] = (node, place) =>
    Object.is(node, Number(text)) ? text : syntax.scalar(node, place);
  return file.with(
    {},
    Object.create(file.format, { syntax: { value: Object.create(syntax, { scalar: { value: scalar } }) } }),
  );
}

/** `tmc set FILE PATH VALUE` */
export const set: Command = async ([name = '', path = '', text = ''], context) => {
  const { type } = context.flags;
  const steps = parsePath(path);
  const input = Input.open(name, context);
  const given = { text, format: context.formats[0] };
  const file = spelling(input.file, text);
  const { rules } = file;
  if (input.kind.isSequence) throw new UsageError('set changes one document, not a file of records');
  if (type !== undefined && !UNTAGGED.includes(type) && (type === ESCAPE || !rules.keys.canWrite(type))) {
    throw new UsageError(`Unknown type ${quote(type)}; use ${UNTAGGED.join(', ')} or a tag such as time.Duration`);
  }
  if (name === '-' && file.format.binary && context.io.stdout.isTTY) {
    throw new UsageError(`${input.kind.name} is binary, and would garble the terminal; use a pipe`);
  }

  const replace = (old: unknown, place: Path): unknown => {
    try {
      return type === undefined ? readLike(old, given, rules) : readAs(type, given, rules);
    } catch (cause) {
      const wanted = type ?? (old === ABSENT ? 'JSON' : viewOf(old, rules).type);
      // What an adapter threw is wrapped in a reason that names the text and the type.
      const isAdapters = cause instanceof CodecError && cause.cause !== undefined;
      const problem = isAdapters ? cause.reason : `Cannot read ${quote(text)} as ${wanted}`;
      return fail('invalid-payload', problem + (type ? '' : '; use --type to change the type'), { path: place, cause });
    }
  };
  const change = (value: unknown): unknown => {
    try {
      const setter = new Setter(steps, rules, replace);
      const next = setter.set(value, []);
      return setter.count ? next : fail('not-found', `Nothing is at ${quote(path)}`);
    } catch (error) {
      throw relocate(error instanceof CodecError ? error : wrap(error, 'invalid-value', 'Cannot set'), {
        file: file.file,
      });
    }
  };

  if (name !== '-') await update(file, change, context.handling);
  else {
    const old = await input.bytes();
    const { bytes = old } = await revise(file, old, change);
    await context.out.write(
      context.io.stdout.isTTY ? printableLines(file.textOf(bytes)[0].replaceAll('\r\n', '\n')) : bytes,
    );
  }
  return 0;
};
