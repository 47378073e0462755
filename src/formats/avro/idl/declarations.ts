import { quote } from '../../../core/errors/describe.ts';
import { CodecError, relocate } from '../../../core/errors/error.ts';
import type { Budget } from '../../../core/limits/budget.ts';
import type { Limits } from '../../../core/limits/limits.ts';
import { setOwn } from '../../../core/model/objects.ts';
import { namespaceOf, shortName } from '../schema/types.ts';
import { type Import, type Json, type Outline, refuse, type SourceLocation } from '../sources/outline.ts';
import { readNumber, readString } from './literals.ts';
import { Tokens } from './tokens.ts';
import { LOGICAL, TYPE_KEYS, TypeReader } from './types.ts';

const PROTOCOL_KEYS = /^(protocol|doc|types|messages)$/;
const MESSAGE_KEYS = /^(doc|request|response|errors|one-way)$/;
const NAMED = /^(record|error|enum|fixed)$/;

/** What stands before a declaration's keyword. */
interface Lead {
  readonly doc: Json;
  readonly annotations: Json;
  readonly place: SourceLocation;
}

/** Reads one file of Avro IDL: a protocol, or since Avro 1.12 a list of types. */
class IdlReader {
  readonly #tokens: Tokens;
  readonly #types: TypeReader;
  readonly #parts: Outline['parts'][number][] = [];

  constructor(tokens: Tokens, limits: Limits, budget: Budget) {
    this.#tokens = tokens;
    this.#types = new TypeReader(tokens, limits, budget);
  }

  file(): Outline {
    const tokens = this.#tokens;
    const types = this.#types;
    const start = tokens.place();
    let main: Outline['main'];
    let protocol: Json | undefined;
    if (tokens.take('namespace')) {
      types.namespace = tokens.name('a namespace');
      tokens.need(';');
    }
    if (tokens.take('schema')) {
      main = { type: types.type() };
      tokens.need(';');
    }
    do {
      if (tokens.kind === 'end' && (main || types.namespace)) break;
      const lead = this.#lead();
      const mayBeProtocol = !main && !types.namespace && !this.#parts.length;
      if (mayBeProtocol && tokens.take('protocol')) protocol = this.#protocol(lead);
      else if (!this.#part(lead)) tokens.expected(`${mayBeProtocol ? 'protocol, ' : ''}record, enum, fixed or import`);
    } while (tokens.kind !== 'end' && !protocol);
    if (tokens.kind !== 'end') tokens.expected('nothing after the protocol');
    const { namespace, places } = types;
    return { parts: this.#parts, namespace, main, protocol, placeOf: (_, around) => places.get(around) ?? start };
  }

  #lead(): Lead {
    return { place: this.#tokens.place(), doc: this.#types.doc(), annotations: this.#types.annotations() };
  }

  /** Reads a name, and makes its namespace the one of what follows. */
  #enter({ annotations, place }: Lead, what: string): [name: string, annotations: Json] {
    const { namespace = this.#types.namespace, ...others } = annotations;
    if (typeof namespace !== 'string') refuse(place, '@namespace takes a string');
    const name = this.#tokens.name(what);
    this.#types.namespace = namespaceOf(name) || namespace;
    return [shortName(name), others];
  }

  #protocol(lead: Lead): Json {
    const tokens = this.#tokens;
    const [protocol, annotations] = this.#enter(lead, "the protocol's name");
    const { namespace } = this.#types;
    const head = { protocol, ...(namespace && { namespace }), ...lead.doc };
    const messages: Json = {};
    tokens.need('{');
    while (!tokens.take('}')) {
      const inner = this.#lead();
      if (tokens.kind !== 'word') tokens.expected('a type, an import, a message or "}"');
      if (!this.#part(inner)) this.#message(inner, messages);
    }
    return { ...this.#types.annotate(head, annotations, PROTOCOL_KEYS, lead.place), messages };
  }

  /** Reads an import or a named type, if one comes next. */
  #part(lead: Lead): boolean {
    const tokens = this.#tokens;
    if (NAMED.test(tokens.text)) this.#parts.push({ type: this.#named(lead), path: [] });
    else if (Object.keys(lead.annotations).length || !tokens.take('import')) return false;
    else {
      if (!/^(idl|protocol|schema)$/.test(tokens.text)) tokens.expected('idl, protocol or schema');
      this.#parts.push({ kind: tokens.next() as Import['kind'], place: tokens.place(), location: readString(tokens) });
      tokens.need(';');
    }
    return true;
  }

  #named(lead: Lead): Json {
    const tokens = this.#tokens;
    const types = this.#types;
    const outer = types.namespace;
    const type = tokens.next();
    const place = tokens.place();
    // A type called `date` or `uuid` could not be used: the name would silently mean the built-in type.
    if (Object.hasOwn(LOGICAL, tokens.text) && tokens.text !== 'decimal')
      refuse(place, [`The name ${tokens.text} is a keyword`, 'put it in backticks']);
    const [name, annotations] = this.#enter(lead, `the name of the ${type}`);
    const json: Json = { type, name, namespace: types.namespace, ...lead.doc };
    tokens.need(type === 'fixed' ? '(' : '{');
    if (type === 'fixed') {
      json.size = readNumber(tokens);
      tokens.need(')');
      tokens.need(';');
    } else if (type === 'enum') {
      json.symbols = tokens.list('}', () => {
        // A schema has no place for a symbol's annotations, so they are dropped, as in Java.
        types.annotations();
        return tokens.name('a symbol');
      });
      if (tokens.take('=')) {
        json.default = tokens.name('a symbol');
        tokens.need(';');
      }
    } else {
      const fields: Json[][] = [];
      for (; !tokens.take('}'); tokens.need(';')) fields.push(types.fields(false));
      json.fields = fields.flat();
    }
    types.namespace = outer;
    return types.annotate(json, annotations, TYPE_KEYS, place);
  }

  #message({ doc, annotations }: Lead, messages: Json): void {
    const tokens = this.#tokens;
    const types = this.#types;
    const response = tokens.take('void') ? 'null' : types.type();
    const place = tokens.place();
    const name = tokens.name("a message's name");
    if (Object.hasOwn(messages, name)) refuse(place, `The message ${quote(name)} is defined twice`);
    tokens.need('(');
    const json: Json = { ...doc, request: tokens.list(')', () => types.fields(true)).flat(), response };
    if (tokens.take('oneway')) json['one-way'] = true;
    if (!json['one-way'] && tokens.take('throws')) json.errors = tokens.list(';', () => types.reference('an error'));
    else tokens.need(';');
    setOwn(messages, name, types.annotate(json, annotations, MESSAGE_KEYS, place));
  }
}

/** Reads a file of Avro IDL. */
export function outlineIdl(text: string, file: string | undefined, limits: Limits, budget: Budget): Outline {
  const tokens = new Tokens(text, file);
  try {
    return new IdlReader(tokens, limits, budget).file();
  } catch (error) {
    throw error instanceof CodecError && !error.line ? relocate(error, tokens.place()()) : error;
  }
}
