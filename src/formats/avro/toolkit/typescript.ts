import { quote } from '../../../core/errors/describe.ts';
import { fail, wrap } from '../../../core/errors/error.ts';
import { traced } from '../../../core/errors/trace.ts';
import { isPlainObject } from '../../../core/model/objects.ts';
import { type CodecSettings, checkOptions, isBoolean } from '../../../core/options.ts';
import { loadSchema, SCHEMA_CHECKS, type SchemaOptions } from '../schema/load.ts';
import { boxed, type Field, INTEGERS, type Schema, shortName, type Type } from '../schema/types.ts';
import { conversionOf, DURATION_PARTS } from '../values/logical/choose-conversion.ts';
import { restOf } from '../values/rest.ts';
import { comment, Identifiers, IMPORTED, literal, property, typeOfTag } from './typescript-names.ts';

/** The options of `toTypeScript`. */
export interface TypeScriptOptions extends SchemaOptions, Pick<CodecSettings, 'integers'> {
  /** The name of the schema's own type. Default: its name in the schema, or else `'Root'`. */
  readonly name?: string | undefined;
  /** Whether the codec has this option of `avro`. Default: `false`. */
  readonly pinBranches?: boolean | undefined;
  /** The source text of the type for a tag or a logical type, such as `import('./money.js').Money`. Default: none. */
  readonly overrides?: Readonly<Record<string, string>> | undefined;
}

const CHECKS = {
  integers: (value: unknown) => value === 'bigint' || value === 'number',
  name: (value: unknown) => typeof value === 'string',
  pinBranches: isBoolean,
  overrides: (value: unknown) => isPlainObject(value) && Object.values(value).every((text) => typeof text === 'string'),
};
const PLAIN: Readonly<Record<string, string>> = { double: 'number', bytes: 'Uint8Array', fixed: 'Uint8Array' };
/** A box is spelt out at each use up to this length, and past it gets a name. */
const MAX_INLINE_LENGTH = 120;

/** Writes the declarations of one schema. A type is the list of its alternatives. */
class Declarations {
  readonly imports = new Set<string>();
  readonly texts: string[] = [];
  readonly identifiers = new Identifiers();
  readonly #options: TypeScriptOptions;
  readonly #known = new Map<Type, string[]>();
  readonly #inlined = new Map<Type, string[]>();

  constructor(options: TypeScriptOptions) {
    this.#options = options;
  }

  text(type: Type, skips = 0): string {
    const alternatives = new Set(this.#of(type, skips));
    return alternatives.has('unknown') ? 'unknown' : [...alternatives].join(' | ') || 'never';
  }

  /** Whether a type has a declaration of its own. */
  isDeclared(type: Type): type is Type & { name: string } {
    if (type.kind !== 'record' && type.kind !== 'enum') return false;
    return type.tag === undefined && !boxed(type) && !this.#override(type);
  }

  declare(type: Type & { name: string }, wanted?: string): string[] {
    const name = this.identifiers.take(...(wanted ? [wanted] : [shortName(type.name), type.name]));
    this.#known.set(type, [name]);
    const index = this.texts.push('') - 1;
    const isInterface = type.kind === 'record' && type.fields.length > 0;
    const body = isInterface
      ? `interface ${name} {\n${type.fields.map((field) => this.#field(field, type)).join('')}}`
      : undefined;
    const alias = type.kind === 'enum' ? type.symbols.map(literal).join(' | ') || 'never' : '{ [key: string]: never }';
    this.texts[index] = `${comment(type.attributes)}export ${body ?? `type ${name} = ${alias};`}\n`;
    return [name];
  }

  #override({ tag, attributes }: Type): string | undefined {
    const { overrides = {} } = this.#options;
    const key = tag ?? attributes.logicalType;
    return typeof key === 'string' && Object.hasOwn(overrides, key) ? overrides[key] : undefined;
  }

  #field(field: Field, record: Type): string {
    const { key, type, optional, attributes } = field;
    if (field === restOf(record)) return '  [key: string]: unknown;\n';
    return `${comment(attributes, '  ')}  ${property(key)}${optional ? '?' : ''}: ${this.text(type, Number(optional))};\n`;
  }

  #of(type: Type, skips = 0): string[] {
    if (type.kind === 'union') {
      const pins = this.#options.pinBranches && type.branches.filter((branch) => 'name' in branch).length > 1;
      return type.branches.slice(skips).flatMap((branch) => {
        if (!pins || !('name' in branch) || boxed(branch)) return this.#of(branch);
        this.imports.add('Typed');
        return `(Typed<${this.text(branch)}> & { readonly tag: ${literal(branch.name)} })`;
      });
    }
    if (this.isDeclared(type)) return this.#known.get(type) ?? this.declare(type);
    const tag = type.tag ?? conversionOf(type)?.tag;
    const own = this.#override(type) ?? this.#override({ ...type, tag });
    if (own) return [own];
    const integers = tag === 'int' && type.attributes[INTEGERS];
    if (integers === 'number' || integers === 'bigint')
      return integers === 'number' ? ['number', 'bigint'] : [integers];
    if (tag !== undefined) return this.#tagged(type, tag);
    if (type.logical === 'duration') return [`{ ${DURATION_PARTS.map((part) => `${part}: number`).join('; ')} }`];
    if (type.logical) return ['string'];
    if (type.kind === 'record') return this.#inline(type, () => this.#of(boxed(type) as Type), shortName(type.name));
    if (!('items' in type)) return [PLAIN[type.kind] ?? type.kind];
    const items = this.text(type.items);
    if (type.kind === 'map') return [`{ [key: string]: ${items} }`];
    return [/^\w+(\[\])*$/.test(items) ? `${items}[]` : `(${items})[]`];
  }

  #tagged(type: Type, tag: string): string[] {
    if (tag === 'js.Set') return [`Set<${type.kind === 'array' ? this.text(type.items) : 'unknown'}>`];
    if (tag === 'js.Map') {
      if (type.kind === 'map') return [`Map<string, ${this.text(type.items)}>`];
      const entry = type.kind === 'array' && type.items.kind === 'record' ? type.items : undefined;
      const textOf = (key: string): string => {
        const field = entry?.fields.find((each) => each.key === key);
        return field ? this.text(field.type) : 'unknown';
      };
      return this.#inline(entry ?? type, () => [`Map<${textOf('key')}, ${textOf('value')}>`], 'Entries');
    }
    const names = typeOfTag(tag, this.#options.integers === 'number') ?? ['unknown'];
    for (const name of names) if (IMPORTED.test(name)) this.imports.add(name);
    return names;
  }

  /** Spells out a record that has no declaration. It may hold itself, and may be used any number of times. */
  #inline(type: Type, spell: () => string[], wanted: string): string[] {
    const known = this.#inlined.get(type);
    if (known) return known;
    this.#inlined.set(type, ['unknown']);
    let alternatives = [...new Set(spell())];
    if (alternatives.join(' | ').length > MAX_INLINE_LENGTH) {
      const name = this.identifiers.take(wanted);
      this.texts.push(`export type ${name} = ${alternatives.join(' | ')};\n`);
      alternatives = [name];
    }
    this.#inlined.set(type, alternatives);
    return alternatives;
  }
}

/**
 * Gives the source of a TypeScript module that exports the type of what `decode` gives for a schema, and one for each
 * record and enum in it. For the type of some samples, pass it the result of `deriveSchema`.
 * @example toTypeScript({ type: 'array', items: 'string' }, { name: 'Tags' }); // export type Tags = string[];
 */
export function toTypeScript(schema: Schema, given: TypeScriptOptions = {}): string {
  return traced(toTypeScript, () => {
    const options = checkOptions(given, { ...SCHEMA_CHECKS, ...CHECKS });
    const { type } = loadSchema(schema, options);
    const { name } = options;
    if (name !== undefined && new Identifiers().take(name) !== name)
      fail('invalid-option', `The name of a type cannot be ${quote(name)}`);
    const declarations = new Declarations(options);
    const { texts, imports, identifiers } = declarations;
    try {
      if (declarations.isDeclared(type)) declarations.declare(type, name);
      else {
        const reserved = name && identifiers.take(name);
        const text = declarations.text(type);
        texts.unshift(`export type ${reserved ?? identifiers.take('Root')} = ${text};\n`);
      }
    } catch (cause) {
      throw wrap(cause, 'invalid-schema', 'Cannot write the types');
    }
    if (imports.size) texts.unshift(`import type { ${[...imports].sort().join(', ')} } from 'typed-map-codec';\n`);
    return texts.join('\n');
  });
}
