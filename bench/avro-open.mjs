// What Avro's profile 'open' costs beside the default one, for values that are like the samples.
// Run `npm run build:quick` first. Times are of the CPU, from interleaved rounds.
import { avro } from '../dist/avro.mjs';
import { createCodec, Decimal, Duration } from '../dist/index.mjs';
import { median, printTable, sink } from './measure.mjs';
import { workloads } from './workloads.mjs';

const ROUNDS = 31;
const BATCH_MS = 15;

const { message, records } = workloads();
const reading = { sensor: 'hall-7', celsius: 21.5, humidity: 0.4, volts: 3.3, rssi: -70, ok: true, charging: false };
const VALUES = {
  message,
  records,
  'flat scalars': reading,
  'rich types': { id: 7n, wait: Duration.seconds(90), price: new Decimal('19.99'), tags: new Set(['gift', 'eu']) },
  'list of numbers': { series: Array.from({ length: 200 }, (_, index) => index / 7) },
};

/** The CPU time of some calls, in milliseconds. */
function timeOf(task, calls) {
  const start = process.cpuUsage();
  for (let call = 0; call < calls; call++) sink.last = task();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

/** How many times as long the second task takes: the median of the rounds' ratios. */
function ratio(usual, open) {
  let calls = 1;
  while (timeOf(usual, calls) < BATCH_MS) calls *= 2;
  for (const task of [open, usual, open]) timeOf(task, calls * 4);
  return median(Array.from({ length: ROUNDS }, () => timeOf(open, calls) / timeOf(usual, calls))).toFixed(2);
}

/** How many keys the plain objects in a value have. */
function countFields(value) {
  if (Array.isArray(value)) return value.reduce((sum, item) => sum + countFields(item), 0);
  return value?.constructor === Object ? Object.keys(value).length + countFields(Object.values(value)) : 0;
}

const rows = Object.entries(VALUES).map(([name, value]) => {
  const [usual, open] = [undefined, 'open'].map((profile) =>
    createCodec({ format: avro({ samples: [value], profile }) }),
  );
  const [small, large] = [usual.encode(value), open.encode(value)];
  return [
    name,
    String(small.length),
    String(large.length),
    ((large.length - small.length) / countFields(value)).toFixed(2),
    ratio(
      () => usual.encode(value),
      () => open.encode(value),
    ),
    ratio(
      () => usual.decode(small),
      () => open.decode(large),
    ),
    ratio(
      () => usual.decode(usual.encode(value)),
      () => open.decode(open.encode(value)),
    ),
  ];
});
printTable([
  [
    'Value',
    'Bytes, default',
    'Bytes, open',
    'More for each field',
    'Time to encode',
    'Time to decode',
    'Time for both',
  ],
  ...rows,
]);
