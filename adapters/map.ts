import { type AdapterExtras, type DataAdapter, refuseProperties } from '../src/core/adapters/adapter.ts';
import { describe } from '../src/core/errors/describe.ts';
import { fail } from '../src/core/errors/error.ts';
import { isBuiltin } from '../src/core/model/objects.ts';
import { spreadPin } from '../src/core/model/typed.ts';
import { costOfKeys } from './hash-collisions.ts';

/** `Map` as `js.Map`: a list of `[key, value]`. The walks themselves write and read the Maps that stand as maps. */
export const mapAdapter: DataAdapter<Map<unknown, unknown>, unknown> & AdapterExtras = {
  tag: 'js.Map',
  class: Map,
  test: isBuiltin(Map, 'Map'),
  empty: () => new Map(),
  budgetCost: (pairs) => costOfKeys(pairs, (pair) => (pair as unknown[] | null)?.[0]),
  toData: (map) => [...refuseProperties(map)],
  fromData(data, map = new Map()) {
    const pairs = spreadPin(data);
    for (const entry of Array.isArray(pairs) ? pairs : [0]) {
      const pair = spreadPin(entry);
      if (!Array.isArray(pair) || pair.length !== 2)
        return fail('invalid-payload', 'expected a map, or a list of [key, value]');
      if (map.has(pair[0])) fail('duplicate-key', `the key ${describe(pair[0])} occurs twice`);
      map.set(pair[0], pair[1]);
    }
    return map;
  },
};
