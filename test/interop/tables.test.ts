import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { tmc } from '../cli/support.ts';
import { available, conformanceDir } from '../support/outside.ts';
import { hasPeers, PEERS } from './avro/peers.ts';

interface Case {
  /** The flags for a column that has two readings. */
  readonly flags?: string[];
  /** The table's markers, which DuckDB does not find by itself, and its other options. */
  readonly markers?: string[];
  readonly options?: string;
  /** Edits the copy that DuckDB reads, where it has no option for a spelling. */
  readonly edit?: (text: string) => string;
}

/** Every other table needs nothing. */
const CASES: Record<string, Case> = {
  'both_sexes.csv': { markers: ['NA'] },
  'drug-use-by-age.csv': { markers: ['-'] },
  'mmsa-icu-beds.csv': { markers: ['NA'] },
  // DuckDB's markers hold for text too, as those of the flag do.
  'imports-85.csv': { markers: ['NA'], flags: ['--missing', 'NA'] },
  'nz_weather.csv': { markers: ["'-"] },
  'Key-Macroeconomic-Indicators.csv': { flags: ['--date-format', 'DD/MM/YYYY'] },
  'tesla-stock-price.csv': { edit: (text) => text.replace('4,787,699', '4787699') },
  'time-series-with-error-bars-excel.csv': {
    flags: ['--date-format', 'MM/DD/YYYY'],
    options: ", timestampformat = '%m/%d/%Y %I:%M:%S %p'",
  },
};

const root = conformanceDir('tables');
const tables = (root ? readdirSync(root, { recursive: true, encoding: 'utf8' }) : []).filter((name) =>
  /\.[ct]sv$/.test(name),
);
const hasAll =
  !!root &&
  hasPeers('Spark and fastavro') &&
  available('DuckDB (.ci/install-avro-peers)', existsSync(join(PEERS, 'duckdb/versions')));

type Columns = (string | null)[][];
type Table = { types: string[]; columns: Columns };

describe.runIf(hasAll)('public tables under --guess', () => {
  let folder: string;
  let results: Record<string, { table: Table; duckdb: Table; fastavro: Columns; spark: Columns }>;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'tables-'));
    const jobs: Record<string, object> = {};
    for (const name of tables) {
      const { flags = [], markers = [], options = '', edit = String } = CASES[basename(name)] ?? {};
      const [path, table] = [join(root as string, name), join(folder, basename(name))];
      const avro = `${table}.avro`;
      const { code, stderr } = await tmc(['convert', path, avro, '--guess', '--profile', 'warehouse', ...flags]);
      expect(code, stderr).toBe(0);
      writeFileSync(table, edit(readFileSync(path, 'utf8')));
      jobs[name] = { table, avro, options, markers: ['', ...markers] };
    }
    const env = {
      ...process.env,
      PYTHONPATH: `${join(PEERS, 'python')}:${join(PEERS, 'duckdb')}`,
      TZ: 'UTC',
      SPARK_LOCAL_IP: '127.0.0.1',
      SPARK_LOCAL_HOSTNAME: 'localhost',
      SPARK_LOCAL_DIRS: folder,
    };
    const output = join(folder, 'results.json');
    const input = JSON.stringify(jobs);
    execFileSync('python3', [resolve('test/interop/avro/tables.py'), output], {
      cwd: folder,
      env,
      input,
      stdio: 'pipe',
    });
    results = JSON.parse(readFileSync(output, 'utf8'));
  }, 600_000);
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  test.each(tables)('%s has the types and values that DuckDB reads, for DuckDB, fastavro and Spark', (name) => {
    const { table, duckdb, fastavro, spark } = results[name]!;
    expect(duckdb.types).toEqual(table.types);
    for (const columns of [duckdb.columns, fastavro, spark]) expect(columns).toEqual(table.columns);
  });
});
