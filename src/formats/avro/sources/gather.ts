import { quote } from '../../../core/errors/describe.ts';
import { CodecError, relocate, wrap } from '../../../core/errors/error.ts';
import { limitError } from '../../../core/limits/limits.ts';
import { utf8Length } from '../../../core/text/text.ts';
import type { SchemaFile, SchemaFinder } from '../../../node/avro/capability.ts';
import { outlineIdl } from '../idl/declarations.ts';
import { type Catalogue, DefinitionCollector, tooDeep } from './definitions.ts';
import { outlineJson } from './json.ts';
import { type Import, type Json, type Outline, refuse } from './outline.ts';

/** The extensions of the files that hold schemas, protocols and IDL. */
export const EXTENSIONS: readonly string[] = ['.avsc', '.avpr', '.avdl'];

/** A file whose named types are in the catalogue. */
export interface Unit {
  readonly outline: Outline;
  readonly imports: Unit[];
  main?: unknown;
  messages: [string, Json][];
}

/** Reads files and all that they import, each of them once. `Wait` is whatever finding a file yields meanwhile. */
export class FileLoader<Wait> {
  readonly units = new Map<string | undefined, Unit>();
  readonly #catalogue: Catalogue;
  readonly #find: SchemaFinder<Wait>;
  #size = 0;

  constructor(catalogue: Catalogue, find: SchemaFinder<Wait>) {
    this.#catalogue = catalogue;
    this.#find = find;
  }

  *add(file: SchemaFile, by?: Import, depth = 0): Generator<Wait, Unit, unknown> {
    const key = file.identity ?? file.name;
    const known = this.units.get(key);
    if (known) return known;
    try {
      const outline = this.#outline(file, by);
      const unit: Unit = { outline, imports: [], messages: [] };
      this.units.set(key, unit);
      const collector = new DefinitionCollector(outline, this.#catalogue);
      for (const part of outline.parts) {
        if ('type' in part) collector.top(part.type, part.path);
        else unit.imports.push(yield* this.#import(part, file, depth + 1));
      }
      if (outline.main) unit.main = collector.top(outline.main.type, []);
      unit.messages = collector.messages();
      return unit;
    } catch (cause) {
      const error = cause instanceof CodecError ? cause : wrap(cause, 'invalid-schema', 'Cannot read the schema');
      throw error.file ? error : relocate(error, { file: file.name });
    }
  }

  *#import(wanted: Import, from: SchemaFile, depth: number): Generator<Wait, Unit, unknown> {
    const { limits, budget } = this.#catalogue;
    if (depth > limits.maxDepth) tooDeep(wanted.place, limits);
    budget.spend(2 ** 14);
    const file = yield* this.#find(wanted.location, from.name);
    if (!file) refuse(wanted.place, `Cannot find ${quote(wanted.location)} to import it`, 'not-found');
    return yield* this.add(file, wanted, depth);
  }

  #outline({ name, text: source }: SchemaFile, by: Import | undefined): Outline {
    const { limits, budget } = this.#catalogue;
    this.#size += utf8Length(source);
    if (this.#size > limits.maxBytes) throw limitError("The size of the schema's files", 'maxBytes', limits);
    const text = source.replace(/^\ufeff/, '');
    const isIdl = by ? by.kind === 'idl' : /\.avdl$/i.test(name ?? '');
    const isJson = !!by || /\.(avsc|avpr|json)$/i.test(name ?? '');
    return (!isIdl && outlineJson(text, name, isJson, limits, budget)) || outlineIdl(text, name, limits, budget);
  }
}
