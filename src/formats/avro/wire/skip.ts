import { isZeroWidth, type Type } from '../schema/types.ts';
import type { Input } from './input.ts';

/** Steps over a value that the reader's schema has no field for. */
export function skipValue(input: Input, type: Type): void {
  const { limiter } = input;
  switch (type.kind) {
    case 'null':
      break;
    case 'boolean':
    case 'int':
    case 'long':
    case 'enum':
      input.long();
      break;
    case 'float':
    case 'double':
      input.skip(type.kind === 'float' ? 4 : 8);
      break;
    case 'bytes':
    case 'string':
    case 'fixed':
      input.skip(type.kind === 'fixed' ? type.size : input.long());
      break;
    case 'union':
      skipValue(input, type.branches[input.index(type.branches.length)] as Type);
      break;
    case 'record':
      if (type.isBox) limiter.enterBox(input.position);
      else limiter.enter(type.cost, input.position);
      for (const field of type.fields) skipValue(input, field.type);
      limiter[type.isBox ? 'boxes' : 'depth']--;
      break;
    default: {
      const zeroWidth = type.kind === 'array' && isZeroWidth(type.items);
      limiter.enter(0, input.position);
      for (let left = input.count(zeroWidth); left > 0; left = left - 1 || input.count(zeroWidth)) {
        if (type.kind === 'map') input.skip(input.long());
        skipValue(input, type.items);
      }
      limiter.depth--;
    }
  }
}
