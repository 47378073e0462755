import { allAdapters } from '../../../../adapters/all.ts';
import { type BaseOptions, checkOptions, OPTION_CHECKS } from '../../../core/options.ts';
import { createRules, type Rules } from '../../../core/rules.ts';
import { avroFormat } from '../index.ts';
import type { SchemaJson } from '../schema/types.ts';
import { DERIVE_CHECKS, type DeriveOptions, gather, Samples, samplesIn } from './derive.ts';

/** The options of `deriveSchema`: its own, and those of the codec that will write the values. */
export type DeriveSchemaOptions = DeriveOptions & Omit<BaseOptions<never>, 'format'>;

/** Derives a schema from samples that come one at a time. */
export interface SchemaBuilder {
  /** Notes a sample, and keeps nothing of it. */
  add(sample: unknown): void;
  /** The schema of the samples so far. */
  schema(): SchemaJson;
}

/** Checks the options, and parts derivation's own from the codec's. */
export function splitOptions(options: DeriveSchemaOptions): [DeriveOptions, Rules] {
  const checks = { ...DERIVE_CHECKS, ...OPTION_CHECKS };
  const { profile, name, namespace, maps, ...codecOptions } = checkOptions(options, checks);
  return [{ profile, name, namespace, maps }, createRules(codecOptions, allAdapters, avroFormat)];
}

/** Derives a schema from a list or iterator of samples, or from one sample alone. Their order does not matter. */
export function deriveSchema(samples: unknown, options: DeriveSchemaOptions = {}): SchemaJson {
  const [own, rules] = splitOptions(options);
  return gather(samplesIn(samples), rules, own.profile).schema(own);
}

/** Does what `deriveSchema` does, for more samples than fit in memory. */
export function createSchemaBuilder(options: DeriveSchemaOptions = {}): SchemaBuilder {
  const [own, rules] = splitOptions(options);
  const samples = new Samples(rules, own.profile);
  return { add: (sample) => samples.add(sample), schema: () => samples.schema(own) };
}
