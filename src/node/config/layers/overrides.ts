import type { Path } from '../../../core/errors/describe.ts';
import { isPlainObject } from '../../../core/model/objects.ts';
import { parsePath } from '../../../query/steps.ts';
import { attempt } from '../../task.ts';
import { toSettingPath, valueAt } from '../paths.ts';
import { upperSnakeCase } from '../setting.ts';
import type { Setup } from '../setup.ts';
import type { Assignment } from './layer.ts';
import { takesEmptyText } from './typing.ts';
import { pathsNamed } from './variable-names.ts';

/**
 * The option `overrides`, one setting at a time. `value` is what the layers beneath give. A key may be a path, or a
 * flag's name: `db.poolSize` and `db-pool-size` are one setting.
 */
export function readOverrides(map: object, setup: Setup, value: unknown, above: Path = []): Assignment[] {
  const section = setup.root.at(above);
  function pathOf(key: string): Path {
    // A record's key may have dots: `labels: { 'app.kubernetes.io/name': 'shop' }`.
    if (section?.fields.has(key) || (above.length && !section?.isSection)) return [key];
    const spelt = attempt(() => toSettingPath(parsePath(key), section));
    const isNamed = spelt?.length && (section?.fields.has(spelt[0] as string) ? section.at(spelt) : false);
    if (isNamed) return spelt;
    const [named, other] = pathsNamed(upperSnakeCase(key.replace(/\]$/, '')), section, valueAt(value, above));
    return named && !other ? named : spelt?.length ? spelt : [key];
  }
  return Object.entries(map).flatMap(([name, given]): Assignment[] => {
    const path = [...above, ...pathOf(name)];
    if (given === undefined || (given === '' && setup.root.at(path) && !takesEmptyText(path, setup))) return [];
    const isMerged = isPlainObject(given) && Object.keys(given).length && setup.root.at(path)?.isMap;
    return isMerged ? readOverrides(given, setup, value, path) : [{ from: 'override', name, path, given }];
  });
}
