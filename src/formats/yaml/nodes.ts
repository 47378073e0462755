import type { Alias, Scalar, YAMLMap, YAMLSeq } from 'yaml';
import { loadYaml } from '../../packages/yaml.ts';
import { FastNode } from './fast-parser/nodes.ts';
import { CORE_PREFIX } from './scalars.ts';

// The kinds of node in a document, whichever parser made it.

function guard<T>(kind: FastNode['kind'], name: 'isAlias' | 'isScalar' | 'isSeq' | 'isMap') {
  return (node: unknown): node is T =>
    node instanceof FastNode ? node.kind === kind : !!node && (loadYaml()[name] as (node: unknown) => boolean)(node);
}

export const isAlias = /* @__PURE__ */ guard<Alias>('alias', 'isAlias');
export const isScalar = /* @__PURE__ */ guard<Scalar>('scalar', 'isScalar');
export const isSeq = /* @__PURE__ */ guard<YAMLSeq>('seq', 'isSeq');
export const isMap = /* @__PURE__ */ guard<YAMLMap>('map', 'isMap');

/** The tree of a collection's first items, if the fast parser has built it. `items` then has only the others. */
export const builtOf = (node: unknown): FastNode['built'] => (node instanceof FastNode ? node.built : undefined);

/** Whether a key is `<<`, unquoted. */
export function isMergeKey(key: unknown): boolean {
  return isScalar(key) && key.value === '<<' && (key.tag ? key.tag === `${CORE_PREFIX}merge` : key.type === 'PLAIN');
}
