import type { Path } from '../../../core/errors/describe.ts';
import { type Budget, CONTAINER } from '../../../core/limits/budget.ts';
import type { Limits } from '../../../core/limits/limits.ts';
import { isPlainObject } from '../../../core/model/objects.ts';
import { positionAt } from '../../../core/text/text.ts';
import { parseJson } from '../../json/read.ts';
import { parseDatum, withoutComments } from '../schema/text.ts';
import { namespaceOf } from '../schema/types.ts';
import { type Outline, refuse, type SourceLocation } from './outline.ts';

/** Reads a schema or a protocol in JSON. It gives nothing for other text, unless that must be JSON. */
export function outlineJson(
  source: string,
  file: string | undefined,
  isCertain: boolean,
  limits: Limits,
  budget: Budget,
): Outline | undefined {
  const text = withoutComments(source);
  if (!isCertain && !/^\s*["[{]/.test(text)) return undefined;
  for (let index = 0; index < text.length; index++)
    if (text[index] === '[' || text[index] === '{') budget.spend(CONTAINER * 2);
  const json = parseDatum(text, limits);

  const placeOf =
    (path: Path): SourceLocation =>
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
