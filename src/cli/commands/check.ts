import { Decoder, type Step } from '../../core/decode/decoder.ts';
import { type Path, printable, quote } from '../../core/errors/describe.ts';
import { CodecError, type Reason, relocate } from '../../core/errors/error.ts';
import { isPlainObject } from '../../core/model/objects.ts';
import { shaperOf } from '../../core/shaper.ts';
import type { FileCodec } from '../../node/files/file-codec.ts';
import { validating } from '../arguments/declared.ts';
import type { Command, Context } from '../context.ts';
import { Input, type TextRecord } from '../io/input.ts';
import { ClosedPipe, headlineOf } from '../io/output.ts';
import { likelyMistakes } from '../values/likely-mistakes.ts';

/** The most problems that are reported for one document. Finding each one's line takes a pass over the text. */
const MOST_PROBLEMS = 1000;

/** A decoder that notes a bad value and goes on. */
class CollectingDecoder extends Decoder {
  /** Each error, with the path by which to find its line. */
  readonly problems: [CodecError, Path][] = [];

  protected override child(step: Step, node: unknown, tag?: string): unknown {
    const [depth, pending] = [this.trail.length, this.pending];
    try {
      return super.child(step, node, tag);
    } catch (error) {
      if (!(error instanceof CodecError) || this.problems.length >= MOST_PROBLEMS) throw error;
      this.problems.push([error, error.path]);
      [this.trail.length, this.pending] = [depth, pending];
      return {};
    }
  }

  /** Reads the keys one at a time, so that two with one name do not hide the keys after them. */
  override item(node: unknown): unknown {
    const { keys } = this.rules;
    if (!isPlainObject(node) || keys.boxKey(node)) return super.item(node);
    this.descend();
    const out = new Map<string, unknown>();
    for (const [wire, child] of Object.entries(node)) {
      const key = keys.split(wire);
      if (!out.has(key.name)) out.set(key.name, this.child(key, child, key.tag));
      else if (this.problems.length < MOST_PROBLEMS) {
        const reason: Reason = [`Two keys have the name ${quote(key.name)}`, 'remove one'];
        const error = new CodecError('duplicate-key', reason, { path: [...this.path, key.name] });
        this.problems.push([error, [...this.path, wire]]);
      }
    }
    return Object.fromEntries(out);
  }

  protected override reference(): unknown {
    return {};
  }
}

/** Every bad value of a text whose syntax is right, each with its place in the text. */
function badValues(file: FileCodec, text: string): CodecError[] {
  const { rules, format } = file;
  const walk = new CollectingDecoder(rules);
  try {
    const tree = format.read(file.prepare(text), rules);
    walk.root(shaperOf(rules)?.read(tree, rules, format) ?? tree);
  } catch {
    // The syntax or the root value is wrong, and the caller already has that error.
  }
  if (!walk.problems.length) return [];
  const find = file.finder(text);
  return walk.problems.map(([error, path]) => relocate(error, { ...find(path) }));
}

/** Finds what is wrong with a value that could be read. */
type Review = (value: unknown) => Promise<CodecError[]>;

async function problemsOf(input: Input, record: TextRecord, review: Review): Promise<unknown[]> {
  const atFileLine = (error: CodecError): CodecError =>
    relocate(error, { line: error.line && error.line + record.linesBefore });
  let text: string | undefined;
  try {
    text = record.text();
    const value = text === undefined ? text : input.parse(text, record.linesBefore);
    const found = text === undefined ? [] : (await review(value)).slice(0, MOST_PROBLEMS);
    const find = found.length ? input.file.finder(text as string) : undefined;
    return found.map((error) => atFileLine(relocate(error, { ...find?.(error.path) })));
  } catch (first) {
    const { path, code } = first as CodecError;
    const others = (text === undefined ? [] : badValues(input.file, text)).filter(
      (error) => error.code !== code || String(error.path) !== String(path),
    );
    return [first, ...others.map(atFileLine)];
  }
}

async function* problemsIn(input: Input, { flags, shaping }: Context): AsyncGenerator<unknown> {
  const refusals = shaping?.validated && validating(input, shaping.validated);
  const review: Review = async (value) => [
    ...(flags.strict ? likelyMistakes(value, input.file.rules) : []),
    ...((await refusals?.(value)) ?? []),
  ];
  try {
    if (!input.file.format.binary)
      for await (const record of input.texts()) yield* await problemsOf(input, record, review);
    else for await (const value of input.values()) yield* await review(value);
  } catch (error) {
    yield error;
  }
}

/** `tmc check FILE...` */
export const check: Command = async (names, context) => {
  const inputs = names.map((name) => Input.open(name, context));
  let code = 0;
  try {
    for (const input of inputs) {
      for await (const problem of problemsIn(input, context)) {
        code = 1;
        await context.out.write(`${printable(headlineOf(input.place(problem)))}\n`);
      }
    }
  } catch (error) {
    // The exit code still counts when the reader of the output has gone, as in `tmc check a.json | head -1`.
    if (!(error instanceof ClosedPipe)) throw error;
  }
  return code;
};
