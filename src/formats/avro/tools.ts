import { describe } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import { traced } from '../../core/errors/trace.ts';
import { checkOptions, isBoolean } from '../../core/options.ts';
import { toUtf8 } from '../../core/text/text.ts';
import { loadMd5, loadSha256 } from '../../packages/avro.ts';
import { fullForm, parsingForm } from './schema/forms.ts';
import { loadSchema, SCHEMA_CHECKS, type SchemaOptions } from './schema/load.ts';
import { findConflicts } from './schema/match.ts';
import type { Schema } from './schema/types.ts';
import { crc64 } from './wire/checksums.ts';
import { toError } from './wire/fault.ts';

/** The options of `canonicalForm`. */
interface FormOptions extends SchemaOptions {
  /** Whether to keep logical types, defaults and every other attribute, which the standard drops. Default: `false`. */
  readonly full?: boolean | undefined;
}

/** The options of `fingerprint`. */
interface FingerprintOptions extends FormOptions {
  /** Default: `'crc-64'`, which is CRC-64-AVRO as eight little-endian bytes. */
  readonly algorithm?: 'crc-64' | 'md5' | 'sha-256' | undefined;
}

/** Whether one schema reads all that another writes. */
export interface Compatibility {
  readonly compatible: boolean;
  /** Each place where it does not, with the cause. */
  readonly reasons: string[];
}

const FORM_CHECKS = { ...SCHEMA_CHECKS, full: isBoolean };
const PAIR_CHECKS = { reader: () => true, writer: () => true, ...SCHEMA_CHECKS };
const HASHES = { 'crc-64': () => crc64, md5: loadMd5, 'sha-256': loadSha256 };

/**
 * A schema's Parsing Canonical Form; with `full`, a normal form that is itself an equal, self-contained schema.
 * @example canonicalForm({ type: 'int', logicalType: 'date' }); // '"int"'
 */
export function canonicalForm(schema: Schema, options: FormOptions = {}): string {
  return traced(canonicalForm, () => {
    const { type } = loadSchema(schema, checkOptions(options, FORM_CHECKS));
    return options.full ? fullForm(type) : parsingForm(type);
  });
}

/**
 * The hash of a schema's canonical form. Without `full` it cannot tell milliseconds from microseconds.
 * @example fingerprint({ type: 'array', items: 'string' }, { algorithm: 'sha-256' }); // 32 bytes
 */
export function fingerprint(schema: Schema, options: FingerprintOptions = {}): Uint8Array {
  return traced(fingerprint, () => {
    const { algorithm = 'crc-64', ...rest } = checkOptions(options, { ...FORM_CHECKS, algorithm: () => true });
    if (typeof algorithm !== 'string' || !Object.hasOwn(HASHES, algorithm)) {
      const advice = `use ${Object.keys(HASHES).join(', ')}`;
      fail('invalid-option', [`The algorithm cannot be ${describe(algorithm)}`, advice]);
    }
    return HASHES[algorithm]()(toUtf8(canonicalForm(schema, rest)));
  });
}

/**
 * The full name of a record, enum or fixed, and undefined for any other schema. It refuses an invalid one.
 * @example schemaName({ type: 'fixed', name: 'Id', namespace: 'shop', size: 16 }); // 'shop.Id'
 */
export function schemaName(schema: Schema, options: SchemaOptions = {}): string | undefined {
  return traced(schemaName, () => {
    const { type } = loadSchema(schema, checkOptions(options, SCHEMA_CHECKS));
    return 'name' in type ? type.name : undefined;
  });
}

/**
 * Checks that `reader` reads whatever `writer` writes, with the same logical types and tags.
 * @example checkCompatibility({ reader: 'long', writer: 'int' }); // { compatible: true, reasons: [] }
 */
export function checkCompatibility(
  schemas: SchemaOptions & { readonly reader: Schema; readonly writer: Schema },
): Compatibility {
  return traced(checkCompatibility, () => {
    if (schemas?.reader === undefined || schemas.writer === undefined) {
      fail('invalid-option', 'checkCompatibility takes one object, with both schemas: { reader, writer }');
    }
    const { reader, writer, ...options } = checkOptions(schemas, PAIR_CHECKS);
    try {
      const conflicts = findConflicts(loadSchema(writer, options).type, loadSchema(reader, options).type);
      return { compatible: !conflicts.length, reasons: conflicts.map(({ reason }) => reason) };
    } catch (error) {
      throw toError(error);
    }
  });
}
