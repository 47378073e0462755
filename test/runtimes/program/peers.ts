import { FieldMaskSchema } from '@bufbuild/protobuf/wkt';
import { ObjectId } from 'bson';
import { bson, bsonAdapters } from '../../../src/entries/bson.ts';
import { createCodec } from '../../../src/entries/index.ts';
import { protobuf } from '../../../src/entries/protobuf.ts';
import { same } from './assert.ts';
import type { Checks } from './report.ts';

export const checks: Checks = {
  "BSON gives the user's own classes"() {
    const id = new ObjectId('0123456789abcdef01234567');
    const codec = createCodec({ format: bson(), adapters: bsonAdapters() });
    const back = codec.decode<any>(codec.encode({ id })).id;
    same([back instanceof ObjectId, `${back}`], [true, `${id}`]);
  },
  'Protocol Buffers take a schema'() {
    const codec = createCodec({ format: protobuf({ schema: FieldMaskSchema }) });
    same(codec.encode({ paths: ['id'] }), Uint8Array.of(10, 2, 105, 100));
    same(codec.decode(Uint8Array.of(10, 2, 105, 100)), { paths: ['id'] });
  },
};
