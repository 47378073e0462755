import { clip, type Path, quote } from '../../core/errors/describe.ts';
import { CodecError, fail } from '../../core/errors/error.ts';
import { didYouMean, suggest } from '../../core/errors/suggest.ts';
import { ESCAPE } from '../../core/model/keys.ts';
import { shaperOf } from '../../core/shaper.ts';
import { keysAt, parsePath } from '../../query/steps.ts';
import { type Command, UsageError } from '../context.ts';
import { changeAt, openToChange } from '../values/change.ts';
import { readAs, readLike, UNTAGGED } from '../values/parse-value.ts';
import { ABSENT } from '../values/replace-at-path.ts';
import { viewOf } from '../values/views.ts';

/** `tmc set FILE PATH VALUE` */
export const set: Command = async ([name = '', path = '', text = ''], context) => {
  const steps = parsePath(path);
  const input = openToChange(name, context);
  const given = { text, format: context.formats[0] };
  const { rules, file } = input.file;
  const asked = context.flags.type;
  if (asked !== undefined && !UNTAGGED.includes(asked) && (asked === ESCAPE || !rules.keys.canWrite(asked))) {
    const hint = didYouMean(asked, [...UNTAGGED, ...rules.registry.byTag.keys()]);
    throw new UsageError(
      `Unknown type ${quote(asked)}${hint || `; use ${UNTAGGED.join(', ')} or a tag such as time.Duration`}`,
    );
  }
  // A path may end in a key with a tag, whose dots have cut it into steps: `a.wait|time.Duration` has three.
  const lastKeys = steps.flatMap((_, at) => keysAt(steps, at)).filter(([, next]) => next === steps.length);
  const tagged = lastKeys.map(([key]) => rules.keys.split(key)).findLast(({ tag }) => tag && rules.keys.canWrite(tag));

  function replace(old: unknown, place: Path, isNew: boolean): unknown {
    const isInPath = tagged && tagged.tag !== ESCAPE && !String(place.at(-1)).endsWith(tagged.wire);
    const shaped = old === ABSENT || old === null ? shaperOf(rules)?.typeAt(place) : undefined;
    const type = asked ?? (isInPath ? tagged.tag : shaped);
    try {
      return type === undefined ? readLike(old, given, rules, isNew) : readAs(type, given, rules);
    } catch (cause) {
      const wanted = type ?? (old === ABSENT ? 'JSON' : viewOf(old, rules).type);
      // If an adapter refused the text, the reason already names the text and the type.
      const isAdapters = cause instanceof CodecError && cause.cause !== undefined;
      const problem = isAdapters ? cause.reason : `Cannot read ${quote(text)} as ${wanted}`;
      return fail('invalid-payload', [problem, type ? undefined : 'use --type to change the type'], {
        path: place,
        cause,
      });
    }
  }

  /** Warns of a new key that looks like a typo of its neighbour. `host2` beside `host1` is none. */
  function added(key: string, others: readonly string[]): void {
    const letters = (word: string): string => word.toLowerCase().replace(/\d+/g, '');
    const sorted = (word: string): string => [...letters(word)].sort().join('');
    const unlike = others.filter((other) => other.replace(/\d+/g, '') !== key.replace(/\d+/g, ''));
    const near =
      key.length > 4 ? (suggest(key, unlike, 1) ?? unlike.find((other) => sorted(other) === sorted(key))) : undefined;
    if (near !== undefined) context.notice('key', `${file}: ${quote(key)} is a new key; did you mean ${clip(near)}?`);
  }

  return changeAt(input, path, steps, { creates: true, replace, added }, context);
};
