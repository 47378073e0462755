// Round trips of real documents, as a share of each peer's CPU time. Arguments pick documents, or name JSON files.
// `alone` gives each document and format a process. `mixed` has one process and one set of codecs for all, which has
// also used other formats and values. With neither, both run, and docs/project/benchmark.svg is drawn.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { createCodec, shapeFrom, shapeOf } from 'typed-map-codec';
import { drawChart } from './chart.mjs';
import { bare, peers } from './contestants.mjs';
import { DOCUMENTS, loadDocument, schemaOf } from './documents.mjs';
import { cpuClock, figure, printTable, timeInterleaved } from './measure.mjs';
import { workloads } from './workloads.mjs';

const PEERS = peers();
const JSON_PEERS = ['superjson', 'devalue', 'seroval'];
const OURS = Object.fromEntries(['json', 'msgpack', 'cbor'].map((format) => [format, createCodec({ format })]));

/** The contestants that take turns. Bare JSON gets our tagged tree, and so neither adds nor reads a tag. */
const GROUPS = {
  json: (value) => ({
    JSON: OURS.json,
    'JSON under shapeOf': createCodec({ shape: shapeOf(value) }),
    'JSON under shapeFrom': createCodec({ shape: shapeFrom(schemaOf(value)) }),
    'bare JSON': { ...bare['bare JSON'], input: JSON.parse(OURS.json.encode(value)) },
    ...Object.fromEntries(JSON_PEERS.map((name) => [name, PEERS[name]])),
  }),
  msgpack: () => ({ MessagePack: OURS.msgpack, msgpackr: PEERS.msgpackr }),
  cbor: () => ({ CBOR: OURS.cbor, 'cbor-x': PEERS['cbor-x'] }),
};

/** Each compares one of ours with the fastest of some others. */
const ROWS = [
  { ours: 'JSON', others: JSON_PEERS, against: 'fastest peer', isDrawn: true },
  { ours: 'JSON', others: ['bare JSON'], isDrawn: true },
  { ours: 'JSON under shapeOf', others: ['JSON'] },
  { ours: 'JSON under shapeFrom', others: ['JSON'] },
  { ours: 'MessagePack', others: ['msgpackr'], isDrawn: true },
  { ours: 'CBOR', others: ['cbor-x'], isDrawn: true },
];

/** The milliseconds of each contestant of a group. Each result is checked first. */
async function time(group, name) {
  const value = loadDocument(name);
  const entries = Object.entries(GROUPS[group](value));
  const tasks = entries.map(([label, { encode, decode, input = value }]) => {
    assert.deepEqual(decode(encode(input)), input, `${label} changes ${name}`);
    return () => decode(encode(input));
  });
  const times = await timeInterleaved(tasks, { rounds: 15, batchMs: 30, warmUpMs: 250, clock: cpuClock });
  return Object.fromEntries(entries.map(([label], index) => [label, times[index] / 1000]));
}

/** Uses our other formats and options, and every peer, on other values, as an application would. */
function useEverything() {
  const options = [{ format: 'yaml' }, { format: 'avro' }, { references: true }, { integers: 'number' }];
  const codecs = [...options.map((each) => createCodec(each)), ...Object.values(OURS), ...Object.values(PEERS)];
  for (const value of Object.values(workloads(1, 20))) {
    for (const { encode, decode } of [...codecs, createCodec({ shape: shapeOf(value) })]) {
      for (let run = 0; run < 50; run++) decode(encode(value));
    }
  }
  for (const value of DOCUMENTS.map(loadDocument)) {
    for (const { encode, decode } of [...Object.values(OURS), ...Object.values(PEERS)]) decode(encode(value));
  }
}

function timeInChild(group, name) {
  const args = [fileURLToPath(import.meta.url), '--child', group, name];
  return JSON.parse(execFileSync(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] }));
}

/** Times and prints one table, and gives its rows. */
async function report(mode, names) {
  if (mode === 'mixed') useEverything();
  const results = [];
  for (const name of names) {
    console.error(`Timing ${name}, ${mode}`);
    const times = {};
    for (const group of Object.keys(GROUPS))
      Object.assign(times, await (mode === 'mixed' ? time : timeInChild)(group, name));
    results.push(times);
  }
  const rows = ROWS.map((row) => ({
    ...row,
    against: row.against ?? row.others[0],
    ratios: results.map((times) => times[row.ours] / Math.min(...row.others.map((label) => times[label]))),
  }));
  printTable([
    [`Ours, ${mode}`, 'Against', ...names],
    ...rows.map(({ ours, against, ratios }) => [ours, against, ...ratios.map((ratio) => ratio.toFixed(2))]),
  ]);
  printTable([
    ['Milliseconds', ...names],
    ...Object.keys(results[0]).map((label) => [label, ...results.map((times) => figure(times[label]))]),
  ]);
  return rows;
}

const given = process.argv.slice(2);
if (given[0] === '--child') console.log(JSON.stringify(await time(given[1], given[2])));
else {
  const MODES = ['alone', 'mixed'];
  const modes = MODES.filter((mode) => given.includes(mode));
  const names = given.filter((name) => !MODES.includes(name));
  console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}\n`);
  let rows;
  for (const mode of modes.length ? modes : MODES) rows = await report(mode, names.length ? names : DOCUMENTS);
  if (!given.length) {
    const drawn = rows.filter(({ isDrawn }) => isDrawn);
    const chart = drawChart(
      DOCUMENTS,
      drawn.map(({ ours, against, ratios }) => ({ label: `${ours} vs ${against}`, ratios })),
    );
    writeFileSync(new URL('../docs/project/benchmark.svg', import.meta.url), chart);
  }
}
