// Measures `tmc convert` on a large table, beside a fastavro script and Miller: CPU time, wall time and peak memory.
// Usage: node bench/convert.mjs [--megabytes 50] [--rounds 3] [--tmc dist/tmc.cjs]
// It needs python3, the fastavro of .ci/install-avro-peers, and mlr.
import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { figure, median, printTable } from './measure.mjs';

const { values: options } = parseArgs({
  options: {
    megabytes: { type: 'string', default: '50' },
    rounds: { type: 'string', default: '3' },
    tmc: { type: 'string', default: fileURLToPath(new URL('../dist/tmc.cjs', import.meta.url)) },
  },
});
const peers = process.env.AVRO_PEERS ?? join(homedir(), '.cache/typed-map-codec/avro-peers');
const folder = mkdtempSync(join(tmpdir(), 'convert-'));

const SHAPE = {
  id: 'int',
  name: 'string',
  note: 'string',
  weight: 'number; missing=',
  paid: 'boolean',
  day: 'temporal.PlainDate',
  at: 'time.Time',
};

function row(id) {
  const at = new Date(1.6e12 + id * 61_000).toISOString().replace('.000', '');
  const [note, weight] = [id % 10 ? 'plain' : 'with, a comma', id % 50 ? (id % 9973) / 8 : null];
  return { id, name: `name ${id % 977}`, note, weight, paid: id % 3 === 0, day: at.slice(0, 10), at };
}

/** The script that a user of fastavro would write. It is given the schema, and neither side compresses. */
const FASTAVRO = `
import csv, json, sys
from datetime import date, datetime
from fastavro import parse_schema, writer

def from_csv(file):
    rows = csv.reader(file)
    next(rows)
    for id, name, note, weight, paid, day, at in rows:
        yield {'id': int(id), 'name': name, 'note': note, 'weight': float(weight) if weight else None,
               'paid': paid == 'true', 'day': date.fromisoformat(day), 'at': datetime.fromisoformat(at)}

def from_lines(file):
    for line in file:
        row = json.loads(line)
        row['day'], row['at'] = date.fromisoformat(row['day']), datetime.fromisoformat(row['at'])
        yield row

with open(sys.argv[1], newline='') as file, open('peer.avro', 'wb') as out:
    rows = from_csv(file) if sys.argv[1].endswith('.csv') else from_lines(file)
    writer(out, parse_schema(json.load(open('schema.avsc'))), rows)
`;

/** Runs a command with its output in a file, and prints what it used. Node cannot ask that of a child. */
const METER = `
import json, resource, subprocess, sys, time
start = time.monotonic()
subprocess.run(sys.argv[2:], stdout=open(sys.argv[1], 'wb'), check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
megabytes = used.ru_maxrss / (2**20 if sys.platform == 'darwin' else 2**10)
print(json.dumps({'cpu': used.ru_utime + used.ru_stime, 'wall': time.monotonic() - start, 'megabytes': megabytes}))
`;

function measure(command, output = 'stdout') {
  const env = { ...process.env, PYTHONPATH: join(peers, 'python') };
  const { status, stdout, stderr, error } = spawnSync('python3', ['-c', METER, output, ...command], {
    cwd: folder,
    env,
  });
  if (status !== 0) throw error ?? new Error(String(stderr));
  return JSON.parse(stdout);
}

function fill(name, header, toLine) {
  const path = join(folder, name);
  writeFileSync(path, header);
  for (let count = 0; statSync(path).size < options.megabytes * 1e6; )
    appendFileSync(path, Array.from({ length: 1000 }, () => `${toLine(row(count++))}\n`).join(''));
}

const tmc = (line) => [process.execPath, resolve(options.tmc), ...line.split(' ')];
const fastavro = (input) => ['python3', '-c', FASTAVRO, input];
const miller = ['mlr', '--icsv', '--ojsonl', 'cat', 'rows.csv'];

/** Each job's arguments, and the peer that does the nearest job. Miller finds the numbers, and leaves the rest as text. */
const JOBS = [
  ['convert rows.csv out.avro --shape shape.json', 'fastavro', fastavro('rows.csv')],
  ['convert rows.jsonl out.avro --shape shape.json', 'fastavro', fastavro('rows.jsonl')],
  ['convert rows.csv out.jsonl --shape shape.json --plain', 'Miller', miller],
  ['convert rows.csv out.jsonl --shape shape.json', 'Miller', miller],
  ['convert rows.csv out.jsonl', 'Miller', miller],
  ['convert rows.csv out.avro --profile warehouse --guess'],
  ['convert rows.csv out.avro --profile warehouse'],
];

const medians = (runs) => ['cpu', 'wall', 'megabytes'].map((key) => median(runs.map((run) => run[key])));
const summary = ([cpu, wall, megabytes]) => `${figure(cpu)} s, ${figure(wall)} s, ${Math.round(megabytes)} MB`;

try {
  const toCell = (value) => (/,/.test(value) ? `"${value}"` : value);
  fill('rows.csv', `${Object.keys(SHAPE)}\n`, (each) => Object.values(each).map(toCell).join(','));
  fill('rows.jsonl', '', JSON.stringify);
  writeFileSync(join(folder, 'shape.json'), JSON.stringify(SHAPE));
  writeFileSync(join(folder, 'sample.jsonl'), [0, 1].map((id) => `${JSON.stringify(row(id))}\n`).join(''));
  measure(tmc('schema sample.jsonl --shape shape.json'), 'schema.avsc');

  const rows = JOBS.map(([line, name, peer]) => {
    const rounds = Array.from({ length: options.rounds }, () => [measure(tmc(line)), peer && measure(peer)]);
    const ours = medians(rounds.map(([run]) => run));
    if (!peer) return [line, summary(ours), '', ''];
    const theirs = medians(rounds.map(([, run]) => run));
    return [line, summary(ours), `${name}: ${summary(theirs)}`, figure(ours[0] / theirs[0])];
  });
  printTable([[`${options.megabytes} MB`, 'tmc: CPU, wall, memory', 'Peer', 'CPU, to the peer'], ...rows]);
} finally {
  rmSync(folder, { recursive: true });
}
