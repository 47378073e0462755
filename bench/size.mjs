// What each import adds to a browser's bundle, minified by esbuild and then gzipped, and what a thousand orders take in
// each format. Run `npm run build` first.

import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { createCodec } from 'typed-map-codec';
import { printTable } from './measure.mjs';
import { workloads } from './workloads.mjs';

const CORE = "export { createCodec } from '$/core';";
const FORMATS = ['json', 'yaml', 'msgpack', 'cbor', 'avro', 'toml', 'csv', 'xml', 'bson', 'protobuf', 'binc'];
const BUNDLES = [
  ['Duration', "export { Duration } from '$'"],
  ['/mini', "export * from '$/mini'"],
  ['/mini and durationAdapter', "export * from '$/mini'; export { durationAdapter } from '$/adapters'"],
  ['/mini and decimalAdapter', "export * from '$/mini'; export { decimalAdapter } from '$/adapters'"],
  ['/core', CORE],
  ['/core and shapes', `${CORE} export { defineShape, shapeOf } from '$/core'`],
  ['All of /core', "export * from '$/core'"],
  ...FORMATS.map((name) => [`/core and ${name}`, `${CORE} export { ${name} } from '$/${name}'`]),
  ['/http/core', "export * from '$/http/core'"],
  ['/rpc', "export * from '$/rpc'"],
  ['/rpc/avro', "export * from '$/rpc/avro'"],
  ['createCodec of the main entry', "export { createCodec } from '$'"],
];

const resolveDir = fileURLToPath(new URL('..', import.meta.url));
const rows = BUNDLES.map(([name, source]) => {
  const stdin = { contents: source.replaceAll('$', 'typed-map-codec'), resolveDir };
  const [output] = buildSync({ stdin, bundle: true, minify: true, format: 'esm', write: false }).outputFiles;
  return [name, (gzipSync(output.contents, { level: 9 }).length / 1024).toFixed(2)];
});
printTable([['Bundle', 'KiB'], ...rows]);

const { orders } = workloads().records;
const sizes = [];
for (const name of FORMATS) {
  const format = (await import(`typed-map-codec/${name}`))[name]();
  sizes.push([name, Buffer.byteLength(createCodec({ format }).encode(orders)).toLocaleString('en')]);
}
printTable([['Format', 'Bytes'], ...sizes]);
