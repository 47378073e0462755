import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { defineAdapter } from '../../../src/entries/index.ts';

const ajv = addFormats(new Ajv2020({ strictTypes: false, strictTuples: false, allowMatchingProperties: true }));

/** Compiles a JSON Schema with ajv, which refuses keywords that it does not know. The result gives what is wrong, or ''. */
export function checkerOf(schema: object): (document: unknown) => string {
  const validate = ajv.compile(schema);
  ajv.removeSchema(schema);
  return (document) => (validate(document) ? '' : ajv.errorsText(validate.errors));
}

export class Money {
  constructor(readonly cents: bigint) {}
}

export class Point {
  constructor(
    readonly x: number,
    readonly y: number,
  ) {}
}

export const adapters = [
  defineAdapter({
    tag: 'shop.Money',
    class: Money,
    toText: ({ cents }) => `${cents}c`,
    fromText: (text) => new Money(BigInt(text.slice(0, -1))),
  }),
  defineAdapter({
    tag: 'geo.Point',
    class: Point,
    toData: ({ x, y }) => ({ x, y }),
    fromData: ({ x, y }) => new Point(x, y),
  }),
];
