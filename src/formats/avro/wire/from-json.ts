import { describe, quote } from '../../../core/errors/describe.ts';
import { isPlainObject } from '../../../core/model/objects.ts';
import { describeType } from '../schema/logical.ts';
import { branchName, type Field, type RecordType, shortName, type Type, type UnionType } from '../schema/types.ts';
import { writeInteger } from '../values/logical/numbers.ts';
import { misfit, within } from './fault.ts';
import type { Output } from './output.ts';

const NOT_FINITE = new Map<unknown, number>([
  ['NaN', NaN],
  ['Infinity', Infinity],
  ['INF', Infinity],
  ['-Infinity', -Infinity],
  ['-INF', -Infinity],
]);

/** Turns Avro's JSON encoding into its binary one, so that values are built in one place only. */
export abstract class JsonToBinary {
  /** The bytes of a field's default. */
  abstract of(field: Field): Uint8Array;

  /** Writes parsed JSON as a type. */
  write(output: Output, type: Type, json: unknown): void {
    if (type.kind === 'union') this.union(output, type, json);
    else if (type.kind === 'record' && isPlainObject(json)) this.#record(output, type, json);
    else if (type.kind === 'array' && Array.isArray(json)) this.#items(output, type.items, [...json.entries()]);
    else if (type.kind === 'map' && isPlainObject(json)) this.#items(output, type.items, this.entries(json));
    else if (!writeScalar(output, type, json)) misfit(`Expected ${describeType(type)}, found ${describe(json)}`);
  }

  protected entries(json: Record<string, unknown>): [string, unknown][] {
    return Object.entries(json);
  }

  protected union(output: Output, type: UnionType, json: unknown): void {
    const entries = json === null ? [['null', null] as const] : isPlainObject(json) ? Object.entries(json) : [];
    const [name, inner] = (entries.length === 1 && entries[0]) || [];
    const names = type.branches.map(branchName);
    // A short name will do where only one branch has it.
    const known = names.includes(name as string) ? names : names.map(shortName);
    const index = known.indexOf(name as string);
    const branch = known === names || index === known.lastIndexOf(name as string) ? type.branches[index] : undefined;
    if (!branch)
      misfit(`Expected a map whose one key names a branch of ${describeType(type)}, found ${describe(json)}`);
    output.long(index);
    this.write(output, branch, inner);
  }

  #record(output: Output, { fields }: RecordType, json: Record<string, unknown>): void {
    output.limiter.enterBox(output.position);
    let found = 0;
    for (const field of fields) {
      if (Object.hasOwn(json, field.name)) {
        this.#child(output, field.key, field.type, json[field.name]);
        found++;
      } else if (field.hasDefault) output.raw(this.of(field));
      else misfit('A required field is missing', [field.key]);
    }
    if (found < Object.keys(json).length) {
      const names = new Set(fields.map((field) => field.name));
      const extra = Object.keys(json).find((name) => !names.has(name)) as string;
      misfit(`The schema has no field ${quote(extra)}`, [extra]);
    }
    output.limiter.boxes--;
  }

  #items(output: Output, type: Type, entries: [string | number, unknown][]): void {
    if (entries.length) output.long(entries.length);
    for (const [step, json] of entries) {
      if (typeof step === 'string') output.string(step);
      this.#child(output, step, type, json);
    }
    output.long(0);
  }

  #child(output: Output, step: string | number, type: Type, json: unknown): void {
    try {
      this.write(output, type, json);
    } catch (error) {
      throw within(error, step);
    }
  }
}

function writeScalar(output: Output, type: Type, json: unknown): boolean {
  const { kind } = type;
  if (kind === 'boolean' && typeof json === 'boolean') output.uint8(Number(json));
  else if (kind === 'string' && typeof json === 'string') output.string(json);
  else if (kind === 'enum' && type.indexes.has(json as string)) output.long(type.indexes.get(json as string) as number);
  else if ((kind === 'int' || kind === 'long') && (typeof json === 'bigint' || Number.isSafeInteger(json))) {
    writeInteger(output, kind, BigInt(json as number));
  } else if (kind === 'float' || kind === 'double') {
    const isNumber = typeof json === 'number' || typeof json === 'bigint';
    const value = isNumber ? Number(json) : NOT_FINITE.get(json);
    if (value === undefined || (isNumber && !Number.isFinite(kind === 'float' ? Math.fround(value) : value)))
      return false;
    output[kind === 'float' ? 'float32' : 'float64'](value, true);
  } else if ((kind === 'bytes' || kind === 'fixed') && typeof json === 'string' && !/[\u0100-\uffff]/.test(json)) {
    if (kind !== 'fixed') output.long(json.length);
    else if (json.length !== type.size) return false;
    for (let index = 0; index < json.length; index++) output.uint8(json.charCodeAt(index));
  } else return kind === 'null' && json === null;
  return true;
}
