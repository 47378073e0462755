import { type Budget, CONTAINER } from '../../../core/budget.ts';
import type { Path } from '../../../core/describe.ts';
import type { Limits } from '../../../core/limits.ts';
import { isPlainObject } from '../../../core/realm.ts';
import { positionAt } from '../../../core/text.ts';
import { endOfString, parseJson } from '../../json/read.ts';
import { parseExactly } from '../schema/text.ts';
import { namespaceOf } from '../schema/types.ts';
import { type Outline, type Place, refuse } from './places.ts';

/** Puts spaces in place of the comments, which Java allows, and draws for the lists and objects on the way. */
function withoutComments(text: string, budget: Budget): string {
  const marks = /["[{]|\/\/[^\n\r]*|\/\*/g;
  let blanked = '';
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    if (mark[0] === '"') marks.lastIndex = endOfString(text, mark.index) || text.length;
    else if (mark[0].length === 1) budget.spend(CONTAINER * 2);
    else {
      if (mark[0] === '/*') marks.lastIndex = text.indexOf('*/', marks.lastIndex) + 2;
      if (marks.lastIndex <= mark.index + 1) break;
      blanked +=
        text.slice(blanked.length, mark.index) + text.slice(mark.index, marks.lastIndex).replace(/[^\n\r]/g, ' ');
    }
  }
  return blanked + text.slice(blanked.length);
}

/** Reads a schema or a protocol in JSON. It gives nothing for other text, unless that must be JSON. */
export function outlineJson(
  source: string,
  file: string | undefined,
  isCertain: boolean,
  limits: Limits,
  budget: Budget,
): Outline | undefined {
  const text = withoutComments(source, budget);
  if (!isCertain && !/^\s*["[{]/.test(text)) return undefined;
  const json = parseExactly(text, limits);

  const placeOf =
    (path: Path): Place =>
    () => {
      let start = 0;
      parseJson(text, { ...limits, maxDepth: Infinity }, (found, index) => {
        if (found.length <= path.length && found.every((step, depth) => step === path[depth])) start = index;
      });
      return { file, path, ...positionAt(text, start) };
    };
  if (!isPlainObject(json) || !('protocol' in json) || 'type' in json)
    return { parts: [], namespace: '', main: { type: json }, placeOf };

  const { types = [], ...protocol } = json;
  const { protocol: name, namespace = '' } = protocol;
  if (typeof name !== 'string') return refuse(placeOf(['protocol']), "A protocol's name must be text");
  if (typeof (namespace ?? '') !== 'string') refuse(placeOf(['namespace']), 'A namespace must be text');
  if (!Array.isArray(types)) return refuse(placeOf(['types']), "A protocol's types must be a list");
  const parts = types.map((type, index) => ({ type, path: ['types', index] }));
  return { parts, namespace: namespaceOf(name) || ((namespace ?? '') as string), protocol, placeOf };
}
