import { checkCompatibility } from '../formats/avro/tools.ts';
import type { CompatibilityResult } from './registry.ts';

/**
 * What a new version must do, in Confluent's words. `BACKWARD`: read what the latest version wrote. `FORWARD`: be
 * read by it. `FULL`: both. `_TRANSITIVE`: the same with every earlier version.
 */
export type CompatibilityLevel = 'NONE' | `${'BACKWARD' | 'FORWARD' | 'FULL'}${'' | '_TRANSITIVE'}`;

/** Every level. */
export const LEVELS = [
  ...['BACKWARD', 'FORWARD', 'FULL'].flatMap((level) => [level, `${level}_TRANSITIVE`]),
  'NONE',
] as readonly CompatibilityLevel[];

/** Whether a level looks further back than the latest version. */
export function isTransitive(level: CompatibilityLevel): boolean {
  return level.endsWith('TRANSITIVE');
}

/** The reasons why a schema is not compatible with one earlier version. Both schemas are in the standalone form. */
export function incompatibilitiesWith(level: CompatibilityLevel, form: string, old: string, version: number): string[] {
  return [
    ...(/^(BACKWARD|FULL)/.test(level) ? reasons(form, old, `It cannot read version ${version}`) : []),
    ...(/^(FORWARD|FULL)/.test(level) ? reasons(old, form, `Version ${version} cannot read it`) : []),
  ];
}

/** The outcome of a check that found these reasons to refuse a schema. */
export const resultOf = (reasons: string[] = []): CompatibilityResult => ({ compatible: !reasons.length, reasons });

function reasons(reader: string, writer: string, lead: string): string[] {
  return checkCompatibility({ reader, writer }).reasons.map((reason) => `${lead}: ${reason}`);
}
