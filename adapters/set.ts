import { type AdapterExtras, type DataAdapter, refuseProperties } from '../src/core/adapters/adapter.ts';
import { fail } from '../src/core/errors/error.ts';
import { isBuiltin } from '../src/core/model/objects.ts';
import { spreadPin } from '../src/core/model/typed.ts';
import { costOfKeys } from './hash-collisions.ts';

/** `Set` as `js.Set`: a list. */
export const setAdapter: DataAdapter<Set<unknown>, unknown> & AdapterExtras = {
  tag: 'js.Set',
  class: Set,
  test: isBuiltin(Set, 'Set'),
  empty: () => new Set(),
  budgetCost: (items) => costOfKeys(items),
  toData: (set) => [...refuseProperties(set)],
  fromData(data, set = new Set()) {
    const items = spreadPin(data);
    if (!Array.isArray(items)) return fail('invalid-payload', 'expected a list');
    for (const item of items) set.add(item);
    return set;
  },
};
