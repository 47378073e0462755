// Decodes one costly input in this process, and prints what came of it as JSON: `node cost.mjs NAME [MAX_BYTES]`.
import { createCodec } from 'typed-map-codec';
import { costlyInputs } from './costly-inputs.mjs';

const [name, maxBytes] = process.argv.slice(2);
const [format, data, options] = costlyInputs[name]();
const codec = createCodec({ ...options, format, limits: { maxBytes: maxBytes && Number(maxBytes) } });
const start = process.cpuUsage();
let outcome = 'value';
try {
  codec.decode(data);
} catch (error) {
  if (error.name !== 'CodecError') throw error;
  outcome = error.code;
}
const { user, system } = process.cpuUsage(start);
const megabytes = Math.round((process.resourceUsage().maxRSS * 1024) / 1e6);
console.log(
  JSON.stringify({
    format: format.name ?? format,
    bytes: Buffer.byteLength(data),
    outcome,
    ms: Math.round((user + system) / 1000),
    megabytes,
  }),
);
