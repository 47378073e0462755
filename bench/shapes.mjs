// A round trip under a shape, as a multiple of the time of the same with tags.
import { deepStrictEqual } from 'node:assert';
import { createCodec, shapeOf } from 'typed-map-codec';
import { printTable, timeInterleaved } from './measure.mjs';
import { workloads } from './workloads.mjs';

const values = Object.entries(workloads());
const formats = process.argv.length > 2 ? process.argv.slice(2) : ['json', 'yaml', 'msgpack', 'cbor'];
const ratio = (format, value) => {
  const trips = [shapeOf(value), undefined].map((shape) => {
    const codec = createCodec({ format, shape });
    deepStrictEqual(codec.decode(codec.encode(value)), value);
    return () => codec.decode(codec.encode(value));
  });
  const [shaped, tagged] = timeInterleaved(trips);
  return (shaped / tagged).toFixed(2);
};
printTable([
  ['Format', ...values.map(([name]) => name)],
  ...formats.map((format) => [format, ...values.map(([, value]) => ratio(format, value))]),
]);
