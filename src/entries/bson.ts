import type { Adapter } from '../core/adapters/adapter.ts';
import { describe } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';
import { traced } from '../core/errors/trace.ts';
import type { Format } from '../core/format/format.ts';
import { checkOptions } from '../core/options.ts';
import { type BsonClasses, classAdapters } from '../formats/bson/classes.ts';
import { makeBson } from '../formats/bson/index.ts';
import { peerLoader } from '../formats/bson/peer.ts';
import { loadBson } from '../packages/bson.ts';

export type { BsonClasses };

const load = /* @__PURE__ */ peerLoader(loadBson);
const format = /* @__PURE__ */ makeBson(load);

/**
 * BSON, for the option `format`. It has no options of its own.
 * @example createCodec({ format: bson() }).encode({ at: new Date(0) });
 */
export function bson(options: Record<string, never> = {}): Format<Uint8Array<ArrayBuffer>> {
  traced(bson, () => checkOptions(options, {}));
  return format as Format as Format<Uint8Array<ArrayBuffer>>;
}

/**
 * Adapters that carry `ObjectId` and MongoDB's other classes through any format. `classes` is the copy of the `bson`
 * package to make instances from, such as the driver's `BSON`. Default: the installed package.
 * @example const codec = createCodec({ format: 'yaml', adapters: bsonAdapters() });
 */
export function bsonAdapters(classes?: BsonClasses): Adapter[] {
  return traced(bsonAdapters, () => {
    if (classes !== undefined && typeof classes?.ObjectId !== 'function') {
      fail('invalid-option', `bsonAdapters needs the bson package or the driver's BSON, not ${describe(classes)}`);
    }
    return classAdapters(classes ? () => classes : load);
  });
}
