import { avro, deriveSchema, fingerprint } from '../../../src/entries/avro.ts';
import { decodeMessage, encodeMessage, fromUrlParam, negotiate, toUrlParam } from '../../../src/entries/http.ts';
import { createCodec } from '../../../src/entries/index.ts';
import { createSerde } from '../../../src/entries/registry.ts';
import { varied } from '../../formats/avro/samples.ts';
import { same } from './assert.ts';
import type { Checks } from './report.ts';
import { NAMED, ORDER, stored, textOf } from './samples.ts';

export const checks: Checks = {
  'samples give the stored Avro schema, which reads the stored data'() {
    const schema = JSON.parse(textOf(stored('avro/v1-derived.avsc')));
    same(deriveSchema(varied()), schema);
    const codec = createCodec({ format: avro({ schema, encoding: 'single-object' }) });
    same(codec.decode(stored('avro/v1-single-object.bin')), varied()[0]);
  },
  'fingerprints load their package'() {
    const start = (algorithm: any) => [...fingerprint('"int"', { algorithm })].slice(0, 4);
    same(
      [start('md5'), start('sha-256')],
      [
        [0xef, 0x52, 0x4e, 0xa1],
        [0x3f, 0x2b, 0x87, 0xa9],
      ],
    );
  },
  async 'a serde writes and reads a message'() {
    const serde = createSerde({ samples: [ORDER] });
    same(await serde.decode(await serde.encode('orders-value', ORDER)), ORDER);
  },
  'the parts of /http that need no Response work'() {
    for (const format of NAMED) same(fromUrlParam(toUrlParam(ORDER, { format }), { format }), ORDER);
    const { body, contentType } = encodeMessage(ORDER);
    same(decodeMessage(body, contentType), ORDER);
    same(negotiate('text/html, application/cbor;q=0.5')?.mediaType, 'application/cbor');
  },
};
