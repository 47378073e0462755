import { allAdapters } from '../../../../adapters/all.ts';
import { traced } from '../../../core/errors/trace.ts';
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

/** Checks the options, and separates those of derivation from the codec's. */
export function parseDeriveOptions(options: DeriveSchemaOptions): [DeriveOptions, Rules] {
  const checks = { ...DERIVE_CHECKS, ...OPTION_CHECKS };
  const { profile, name, namespace, maps, ...codecOptions } = checkOptions(options, checks);
  return [{ profile, name, namespace, maps }, createRules(codecOptions, allAdapters, avroFormat)];
}

/**
 * Derives a schema from a list or iterator of samples, or from one sample alone. Their order does not matter.
 * @example deriveSchema([{ id: 1n, at: new Date() }, { id: 2n }], { name: 'Event' });
 */
export function deriveSchema(samples: unknown, options: DeriveSchemaOptions = {}): SchemaJson {
  return traced(deriveSchema, () => {
    const [own, rules] = parseDeriveOptions(options);
    return gather(samplesIn(samples), rules, own.profile).schema(own);
  });
}

/**
 * Does what `deriveSchema` does, for more samples than fit in memory.
 * @example
 * const builder = createSchemaBuilder({ name: 'Event' });
 * for (const id of [1n, 2n]) builder.add({ id });
 * builder.schema();
 */
export function createSchemaBuilder(options: DeriveSchemaOptions = {}): SchemaBuilder {
  const [own, rules] = traced(createSchemaBuilder, () => parseDeriveOptions(options));
  const samples = new Samples(rules, own.profile);
  const add = (sample: unknown): void => traced(add, () => samples.add(sample));
  const schema = (): SchemaJson => traced(schema, () => samples.schema(own));
  return { add, schema };
}
