import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { encodeAppended } from '../../src/entries/avro.ts';
import { appendRecords, loadFile, loadFileSync, saveFile, updateFile } from '../../src/entries/node.ts';
import { tmc } from '../cli/support.ts';
import { fileOf, record, recordsOf } from '../formats/avro/support.ts';
import { collect, rejectionOf } from '../support/assert.ts';
import { scratch } from './support.ts';

const file = scratch();
const documents = true;
const rows = (from: number, to: number) => Array.from({ length: to - from }, (_, index) => ({ n: from + index }));
const OLD = await fileOf(rows(0, 2), { schema: record('Row', { n: 'int' }) });
const journalOf = (path: string) => join(dirname(path), `.${basename(path)}.undo`);

function restore() {
  vi.restoreAllMocks();
  syncBuiltinESMExports();
}
afterEach(restore);

/** Runs a write, and gives its journal and the file's bytes after it. */
async function journalled(path: string, write: () => Promise<unknown>) {
  const { unlinkSync } = fs;
  let journal = Buffer.alloc(0);
  vi.spyOn(fs, 'unlinkSync').mockImplementation((name) => {
    if (String(name).endsWith('.undo')) journal = fs.readFileSync(name);
    unlinkSync(name);
  });
  syncBuiltinESMExports();
  await write().finally(restore);
  return { journal, after: fs.readFileSync(path) };
}

const appended = file('a.avro', OLD);
const append = await journalled(appended, () => appendRecords(appended, rows(2, 8), { blockSize: 2 }));
const FIRST_BLOCK_END = append.after.indexOf(OLD.subarray(-16), OLD.length) + 16;

/** A file as a kill leaves it, with its journal. */
function killed(bytes: Uint8Array, journal = append.journal, name = 'a.avro') {
  const path = file(name, bytes);
  fs.writeFileSync(journalOf(path), journal);
  return path;
}

test('an append that stopped at any byte, also after whole blocks, is not seen, and the next takes it back', async () => {
  expect(FIRST_BLOCK_END).toBeLessThan(append.after.length);
  for (let size = OLD.length; size < append.after.length; size++) {
    const path = killed(append.after.subarray(0, size));
    expect(await loadFile(path, { documents })).toEqual(rows(0, 2));
    expect((await tmc(['get', path, 'n'])).stdout).toBe('0\n1\n');
    expect(fs.statSync(path).size).toBe(size);
    await appendRecords(path, [{ n: 2 }]);
    expect([await recordsOf(fs.readFileSync(path)), fs.readdirSync(dirname(path))]).toEqual([rows(0, 3), ['a.avro']]);
  }
});

test('an append that was complete stays', async () => {
  const path = killed(append.after);
  await appendRecords(path, [{ n: 8 }]);
  expect(await recordsOf(fs.readFileSync(path))).toEqual(rows(0, 9));
});

test('a reader finds the journal through a link, and an append of nothing repairs the file', async () => {
  const [path, link] = [killed(append.after.subarray(0, -3)), file('link.avro')];
  fs.symlinkSync(path, link);
  expect(await loadFile(link, { documents })).toEqual(rows(0, 2));
  expect((await tmc(['append', '-', link, '--from', 'jsonl'])).code).toBe(0);
  expect(fs.readFileSync(path).equals(OLD)).toBe(true);
});

test('what another program has appended since the kill is not taken back', async () => {
  const theirs = await collect(encodeAppended(OLD, [{ n: 50 }]));
  const path = killed(Buffer.concat([OLD, ...theirs]));
  await appendRecords(path, [{ n: 51 }]);
  expect(await loadFile(path, { documents })).toEqual([...rows(0, 2), ...rows(50, 52)]);
});

test('a file that something else has cut is not truncated, with or without a journal', async () => {
  const other = (await fileOf(rows(0, 9), { schema: record('Row', { n: 'int' }) })).subarray(0, -1);
  const damaged = Buffer.from(append.journal).fill(0, 44, 48);
  const cut = append.after.subarray(0, -1);
  for (const path of [killed(other), killed(OLD.subarray(0, -1)), killed(cut, damaged), file('a.avro', cut)]) {
    const before = fs.readFileSync(path);
    expect((await rejectionOf(loadFile(path, { documents }))).code).toBe('truncated');
    expect((await rejectionOf(appendRecords(path, rows(0, 1)))).code).toBe('truncated');
    expect(fs.readFileSync(path)).toEqual(before);
  }
});

test('a reader does not see an append that starts while it reads', async () => {
  const path = file('a.avro', OLD);
  const loading = loadFile(path, { documents });
  fs.appendFileSync(path, append.after.subarray(OLD.length, -1));
  expect(await loading).toEqual(rows(0, 2));
});

test('a write in place is taken back, but not over a later edit or save', async () => {
  const path = file('a.yaml', 'a: 1919\n');
  const { journal } = await journalled(path, () => saveFile(path, { a: 20 }, { inPlace: true }));
  const torn = () => killed(Buffer.from('a: 20\n9\n'), journal, 'a.yaml');
  expect(loadFileSync(torn())).toEqual({ a: 1919 });
  expect(await updateFile<{ a: number }>(torn(), ({ a }) => ({ a: a + 1 }))).toEqual({ a: 1920 });
  expect(loadFileSync(killed(Buffer.from('a: 2019\n'), journal, 'a.yaml'))).toEqual({ a: 2019 });
  const saved = torn();
  await saveFile(saved, { a: 1 });
  expect([loadFileSync(saved), fs.readdirSync(dirname(saved))]).toEqual([{ a: 1 }, ['a.yaml']]);
});

test('where the folder is not writable, the journal lies among the temporary files', async () => {
  const path = file('a.avro', OLD);
  const { openSync, unlinkSync } = fs;
  const kept: string[] = [];
  vi.spyOn(fs, 'openSync').mockImplementation((name, flags, mode) => {
    if (basename(String(name)) === '.a.avro.undo') throw Object.assign(new Error('EACCES'), { code: 'EACCES' });
    return openSync(name, flags, mode);
  });
  vi.spyOn(fs, 'unlinkSync').mockImplementation((name) =>
    String(name).endsWith('.undo') ? void kept.push(String(name)) : unlinkSync(name),
  );
  syncBuiltinESMExports();
  await appendRecords(path, rows(2, 8), { inPlace: true }).finally(restore);
  fs.truncateSync(path, OLD.length + 3);
  expect(await loadFile(path, { documents })).toEqual(rows(0, 2));
  await appendRecords(path, []);
  expect([fs.readFileSync(path).equals(OLD), kept.map(fs.existsSync)]).toEqual([true, [false]]);
});

test('a save in place from the callback of an update does not wait for its lock', async () => {
  const path = file('a.json', '1');
  await updateFile(path, () => saveFile(path, 2, { inPlace: true }));
  expect([loadFileSync(path), fs.readdirSync(dirname(path))]).toEqual([2, ['a.json']]);
});

test('the journal is as private as its file', async () => {
  const path = file('a.json', '1');
  fs.chmodSync(path, 0o600);
  const { unlinkSync } = fs;
  const modes: number[] = [];
  vi.spyOn(fs, 'unlinkSync').mockImplementation((name) => {
    modes.push(fs.statSync(name).mode & 0o777);
    unlinkSync(name);
  });
  syncBuiltinESMExports();
  await saveFile(path, 2, { inPlace: true });
  expect(modes).toEqual([fs.statSync(path).mode & 0o777]);
});

test.runIf(process.getuid?.() === 0)("a stranger's journal in a shared folder is ignored", async () => {
  const path = killed(append.after.subarray(0, FIRST_BLOCK_END));
  fs.chmodSync(dirname(path), 0o1777);
  fs.chownSync(journalOf(path), 1234, 1234);
  expect((await loadFile<object[]>(path, { documents })).length).toBeGreaterThan(2);
});

test('the library listens for no signal', async () => {
  const on = vi.spyOn(process, 'on');
  const path = file('a.json', '1');
  await appendRecords(file('a.avro', OLD), rows(2, 3));
  for (const inPlace of [false, true]) {
    await saveFile(path, 2, { inPlace });
    await updateFile(path, () => 3, { inPlace });
  }
  expect(on.mock.calls.filter(([name]) => String(name).startsWith('SIG'))).toEqual([]);
});
