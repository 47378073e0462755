import { type Definition, type PatternNode, ShapeTree } from '../patterns.ts';
import { declared, readerOf } from './declaration.ts';
import { OTHER_KEY } from './nodes.ts';
import type { Declaration, DeclaredType, Outline } from './types.ts';

/** JSON Schema can describe an item only together with all those before it. */
const MOST_ITEMS = 100;

/** What a list of paths declares. It requires nothing, and allows `null` everywhere beneath the root. */
export function declarationOfPaths(definition: Definition): Declaration {
  const read = readerOf<PatternNode | undefined>((node, next) => (node ? outlineOf(node, next) : {}));
  return read(new ShapeTree(definition).root);
}

function outlineOf(node: PatternNode, read: (node: PatternNode | undefined) => Declaration): Outline {
  const at = (step: string | number): Declaration =>
    declared({ allOf: [read(node.child(step))], isOptional: true, isNullable: true });
  if (node.type === 'js.Set') return { type: { kind: 'set', item: at(0) } };
  if (node.type === 'js.Map') return { type: { kind: 'map', key: declared(), value: at(OTHER_KEY) } };
  const { last, next } = node.steps;
  // A `**` may stand for any value on the way, so it says only what holds if that value is a map or a list.
  const isImplied = last.some(({ kind }) => kind === 'deep');
  if (node.outerType) return { type: { kind: 'scalar', type: node.outerType } };
  // At the end of a `**`, the type is that of every single value at any depth, which this does not describe.
  if (node.type) return {};

  const isOpen = isImplied || next.some(({ kind }) => kind === 'every');
  const names = next.flatMap((step) => (step.kind === 'key' ? step.name : []));
  const indexes = next.flatMap((step) => (step.kind === 'index' ? step.index : []));
  const types: DeclaredType[] = [];
  if (isOpen || names.length) {
    const fields = new Map(names.map((name) => [name, at(name)]));
    types.push({ kind: 'object', fields, rest: isOpen ? at(OTHER_KEY) : undefined, otherKeys: 'keep', isImplied });
  }
  if (isOpen || node.namesItems) {
    const length = indexes.reduce((most, index) => Math.max(most, index + 1), 0);
    // A key of digits names an item too, but one such as `404` is hardly meant to.
    const isDescribed = length <= MOST_ITEMS && !names.some((name) => /^\d+$/.test(name));
    const items = isDescribed ? Array.from({ length }, (_, index) => at(index)) : [];
    types.push({ kind: 'list', items, rest: isDescribed ? at(length) : declared(), isImplied });
  }
  return { anyOf: types.map((type) => declared({ type })) };
}
