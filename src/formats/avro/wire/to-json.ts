import { branchName, type Type } from '../schema/types.ts';
import { shortestFloat } from '../values/logical/numbers.ts';
import type { Input } from './input.ts';

/** Turns a datum that we wrote into Avro's JSON encoding. Records and maps are `Map`s, which keep their order. */
export function binaryToJson(input: Input, type: Type): unknown {
  switch (type.kind) {
    case 'null':
      return null;
    case 'boolean':
      return input.boolean();
    case 'int':
    case 'long':
      return input.bigint();
    case 'float':
      return shortestFloat(input.float32(true));
    case 'double':
      return input.float64(true);
    case 'string':
      return input.string();
    case 'enum':
      return type.symbols[input.long()];
    case 'bytes':
    case 'fixed': {
      const bytes = input.view(type.kind === 'fixed' ? type.size : input.long());
      return Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
    }
    case 'union': {
      const branch = type.branches[input.long()] as Type;
      return branch.kind === 'null' ? null : new Map([[branchName(branch), binaryToJson(input, branch)]]);
    }
    case 'record':
      return new Map(type.fields.map((field) => [field.name, binaryToJson(input, field.type)]));
    default: {
      const entries: [string, unknown][] = [];
      for (let left = input.long(); left > 0; left = left - 1 || input.long()) {
        entries.push([type.kind === 'map' ? input.string() : '', binaryToJson(input, type.items)]);
      }
      return type.kind === 'map' ? new Map(entries) : entries.map(([, item]) => item);
    }
  }
}
