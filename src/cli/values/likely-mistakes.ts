import { type Path, quote } from '../../core/errors/describe.ts';
import { CodecError } from '../../core/errors/error.ts';
import { suggest, tagsByName } from '../../core/errors/suggest.ts';
import { ESCAPE } from '../../core/model/keys.ts';
import { isObject, isPlainObject } from '../../core/model/objects.ts';
import { Typed } from '../../core/model/typed.ts';
import type { Rules } from '../../core/rules.ts';
import { viewOf } from './views.ts';

/** The tag that a key's ending probably stands for: `time.Duration` for `wait|duration`. */
function intendedTag(key: string, { keys, registry }: Rules): string | undefined {
  const at = key.lastIndexOf(keys.separator);
  const ending = key.slice(at + keys.separator.length);
  const word = ending.trim().toLowerCase();
  if (at < 1 || !word || keys.split(key).tag) return undefined;
  const names = tagsByName(registry.byTag.keys());
  return names.get(word) ?? names.get(suggest(word, names.keys(), Math.floor(word.length / 5)) as string);
}

/** Finds what is valid but probably a mistake: a misspelt tag, or YAML's `{{ name }}` without quotes. */
export function likelyMistakes(root: unknown, rules: Rules): CodecError[] {
  const found: CodecError[] = [];
  const seen = new Set<object>();
  const visit = (value: unknown, path: Path): void => {
    if (!isObject(value) || seen.has(value)) return;
    seen.add(value);
    const [[key, item] = []] = value instanceof Map && value.size === 1 ? value : [];
    if (item === null && isPlainObject(key) && Object.values(key).every((part) => part === null)) {
      const problem = 'This looks like a template, but reads as a map';
      found.push(new CodecError('invalid-value', [problem, 'put it in quotes'], { path }));
      return;
    }
    const view = viewOf(value, rules);
    for (const [step, child] of view.form === 'scalar' ? [] : view.children) {
      const isEscaped = child instanceof Typed && child.tag === ESCAPE;
      const tag = view.type === 'map' && !isEscaped && intendedTag(step as string, rules);
      if (tag) {
        const advice = `did you mean ${tag}? If not, add ${rules.keys.separator}any`;
        const problem = `The key ${quote(step as string)} has no tag`;
        found.push(new CodecError('misspelt-tag', [problem, advice], { path: [...path, step] }));
      }
      visit(child, [...path, step]);
    }
  };
  visit(root, []);
  return found;
}
