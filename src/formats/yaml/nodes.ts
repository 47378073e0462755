import type { Alias, Scalar, YAMLMap, YAMLSeq } from 'yaml';
import { loadYaml } from './packages.ts';
import { CORE_PREFIX } from './scalars.ts';

// The kinds of node in a parsed document.

export const isAlias = (node: unknown): node is Alias => loadYaml().isAlias(node);
export const isScalar = (node: unknown): node is Scalar => loadYaml().isScalar(node);
export const isSeq = (node: unknown): node is YAMLSeq => loadYaml().isSeq(node);
export const isMap = (node: unknown): node is YAMLMap => loadYaml().isMap(node);

/** Whether a key is `<<`, unquoted. */
export function isMergeKey(key: unknown): boolean {
  return isScalar(key) && key.value === '<<' && (key.tag ? key.tag === `${CORE_PREFIX}merge` : key.type === 'PLAIN');
}
