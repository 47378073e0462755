import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FILES } from '../../src/entries/common/file-formats.ts';
import { open } from '../../src/node/files/open.ts';
import { revise } from '../../src/node/files/revise.ts';
import { scratch } from '../node/support.ts';
import { seeded } from '../support/arbitraries.ts';
import { edits as anyEdits, checkEdits, HANDWRITTEN_YAML } from '../support/edits.ts';
import { available, conformanceDir, GO_ENV, hasGo, succeeds } from '../support/outside.ts';
import * as generate from './edits/generate.ts';

// Law 3, judged by other readers: each makes the same edit to what it read before, and must read just that afterwards.

const PYTHON = '/usr/bin/python3';
const ready =
  available('PyYAML with libyaml, msgpack and cbor2', succeeds(PYTHON, '-c', 'import yaml.cyaml, msgpack, cbor2')) &&
  hasGo('gopkg.in/yaml.v2');
const folder = conformanceDir('config');
const file = scratch();

type Reader = 'libyaml' | 'python' | 'go';
type Path = (string | number)[];
const VALUES = [7, 1, 644, 'new', 'yes', '0644', '1.2.3', 'NO', '53:53', true, null, { k: 'on' }];
const edit = fc.record({
  how: fc.constantFrom('set', 'add', 'delete', 'move', 'copy'),
  from: fc.nat(),
  to: fc.nat(),
  value: fc.constantFrom(...VALUES),
  name: fc.constantFrom('fresh', 'fresh', 'on'),
});
type Edit = typeof edit extends fc.Arbitrary<infer T> ? T : never;

const isOpen = (value: any) => Array.isArray(value) || value?.constructor === Object;
const at = (root: any, path: Path) => path.reduce((value, step) => value[step], root);
/** Keys that every reader takes for text. Others are still moved and copied with their maps. */
const isText = (key: string) => /^[a-z][\w./-]*$/i.test(key) && !/^(?:y|n|yes|no|on|off|true|false|null)$/i.test(key);

function pathsOf(value: any, path: Path = []): Path[] {
  const steps = Array.isArray(value) ? [...value.keys()] : isOpen(value) ? Object.keys(value).filter(isText) : [];
  return [path, ...steps.flatMap((step) => pathsOf(value[step], [...path, step]))];
}

/** The edit as a function of the list of documents, and of how a reader shows a new value. */
function plan(documents: unknown[], { how, from, to, value, name }: Edit) {
  const paths = pathsOf(documents);
  const pick = (list: Path[], index: number) => list[index % list.length];
  const source = pick(
    paths.filter((path) => path.length > 1),
    from,
  ) ?? [0, 'fresh'];
  const isWithin = (path: Path) => source.every((step, index) => path[index] === step);
  const target = pick(
    paths.filter((path) => path.length && isOpen(at(documents, path)) && !isWithin(path)),
    to,
  ) ?? [0];
  const newKey = name in at(documents, target) ? 'fresh' : name;
  const run = (root: any, show = (given: unknown, _old?: () => unknown) => given) => {
    const [parent, key, into] = [at(root, source.slice(0, -1)), source.at(-1)!, at(root, target)];
    const item =
      how === 'move' || how === 'copy'
        ? parent[key]
        : show(structuredClone(value), () => (how === 'set' ? parent[key] : undefined));
    if (how === 'set') parent[key] = item;
    if (how === 'delete' || how === 'move')
      Array.isArray(parent) ? parent.splice(key as number, 1) : delete parent[key];
    if (how !== 'set' && how !== 'delete')
      Array.isArray(into) ? into.push(item) : Object.assign(into, { [newKey]: item });
  };
  return { run, source, target, old: at(documents, source) };
}

const showing = (language: Reader, ours: any) =>
  function show(value: any, replaced?: () => any): unknown {
    const old = replaced?.();
    // A word that replaces one which the owner reads as a boolean is a boolean too: `no` becomes `yes`.
    const wasWord = (mine: unknown, theirs: unknown) => typeof mine === 'string' && /^bool /.test(theirs as string);
    if (/^(?:yes|NO)$/.test(value) && wasWord(ours, old)) return show(value === 'yes');
    if (value === null) return 'NoneType None';
    if (typeof value === 'object') return { k: show(wasWord(ours?.k, old?.k) ? true : value.k) };
    if (typeof value === 'boolean') return language === 'go' ? `bool ${value}` : `bool ${value ? 'True' : 'False'}`;
    return `${typeof value === 'number' ? 'int' : 'str'} ${value}`;
  };

function judge(language: Reader, paths: string[]): unknown[] {
  const [program, ...args] =
    language === 'go'
      ? ['go', 'run', 'test/interop/edits/judge.go']
      : [PYTHON, 'test/interop/edits/judge.py', language];
  const output = execFileSync(program!, args, {
    input: JSON.stringify(paths),
    env: GO_ENV,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  return output
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** The lines that one text has and the other lacks. */
function changedLines(before: string, after: string): string[] {
  const lines = after.split('\n');
  return before.split('\n').filter((line) => !lines.includes(line) || !lines.splice(lines.indexOf(line), 1));
}

async function check(cases: [extension: string, content: string | Buffer, edit: Edit][], languages: Reader[]) {
  const base = file('case');
  const done = [];
  for (const [index, [extension, content, each]] of cases.entries()) {
    const [before, after] = ['a', 'b'].map((side) => `${base}${index}${side}${extension}`) as [string, string];
    const [codec] = open(before, { documents: true }, FILES, false);
    const step = plan((await codec.load(Buffer.from(content))).value as unknown[], each);
    const label = `${JSON.stringify({ ...each, from: step.source, to: step.target })} in\n${Buffer.from(content).toString(codec.format.binary ? 'hex' : 'utf8', 0, 2000)}`;
    const { bytes = Buffer.from(content), detached } = await revise(codec, Buffer.from(content), (list) =>
      step.run(list),
    ).catch((cause) => {
      throw new Error(label, { cause });
    });
    // To us, `yes` is that text already, and 1.0 that number.
    if (each.how === 'set' && isDeepStrictEqual(each.value, step.old)) {
      expect(Buffer.from(bytes), label).toEqual(Buffer.from(content));
      continue;
    }
    writeFileSync(before, content);
    writeFileSync(after, bytes);
    done.push({ before, after, step, label });

    // The diff is minimal: an addition takes nothing away, and a single value one line at most.
    const isSingle = typeof step.old !== 'object' && !String(step.old).includes('\n') && String(step.old).length < 60;
    if (codec.format.binary) {
      if (each.how === 'add') expect(bytes.length - content.length, label).toBeLessThan(20);
    } else if (!detached && (each.how === 'add' || each.how === 'copy' || (isSingle && each.how === 'set'))) {
      expect(changedLines(content.toString(), Buffer.from(bytes).toString()).length, label).toBeLessThanOrEqual(1);
    }
  }
  let judged = 0;
  for (const language of languages) {
    const seen = judge(
      language,
      done.flatMap(({ before, after }) => [before, after]),
    );
    for (const [index, { step, label }] of done.entries()) {
      const [wanted, got] = [seen[index * 2], seen[index * 2 + 1]];
      expect(wanted, label).toBeInstanceOf(Array);
      const asText = structuredClone(wanted);
      step.run(asText, showing(language, undefined));
      step.run(wanted, showing(language, step.old));
      // Where an alias has to be written out, no word is there to replace, and the new one is quoted.
      if (!(/\*(?:base|list)/.test(label) && isDeepStrictEqual(got, asText)))
        expect.soft(got, `${language}: ${label}`).toEqual(wanted);
      judged++;
    }
  }
  expect(judged).toBeGreaterThan(cases.length * 0.8);
}

const sample = <T>(arbitrary: fc.Arbitrary<T>, count: number) => fc.sample(arbitrary, seeded(count));

test.skipIf(!ready)('libyaml, PyYAML and yaml.v2 see only the change in generated YAML', () =>
  check(sample(fc.tuple(fc.constant('.yaml'), generate.yaml, edit), 500), ['libyaml', 'python', 'go']),
);

test.skipIf(!ready)('libyaml takes a handwritten file after edits with values of any type', async () => {
  const base = file('any');
  const texts = [HANDWRITTEN_YAML];
  for (const list of sample(anyEdits, 80)) texts.push(await checkEdits('yaml', HANDWRITTEN_YAML, list));
  const paths = texts.map((_, index) => `${base}${index}.syntax`);
  for (const [index, path] of paths.entries()) writeFileSync(path, texts[index]!);
  for (const [index, seen] of judge('libyaml', paths).entries()) expect(seen, texts[index]).toBeInstanceOf(Array);
});

test.skipIf(!ready).each(['msgpack', 'cbor'] as const)('Python sees only the change in generated %s', (format) =>
  check(sample(fc.tuple(fc.constant(`.${format}`), format === 'cbor' ? generate.cbor : generate.msgpack, edit), 400), [
    'python',
  ]),
);

test.skipIf(!ready || !folder)('they see only the change in real files', async () => {
  const paths = (readdirSync(folder!, { recursive: true }) as string[])
    .filter((name) => /\.(?:ya?ml|json|avsc)$/.test(name))
    .sort()
    .map((name) => join(folder!, name));
  const [python, go] = [judge('python', paths), judge('go', paths)];
  // Some are templates, which no YAML reader takes.
  const readable = paths.filter((_, index) =>
    [python, go].every((seen) => Array.isArray(seen[index]) && (seen[index] as unknown[]).length),
  );
  expect(readable.length).toBeGreaterThan(7);
  const edits = sample(edit, readable.length * 8);
  const cases = edits.map((each, index): [string, string, Edit] => {
    const path = readable[index % readable.length]!;
    return [extname(path), readFileSync(path, 'utf8'), each];
  });
  await check(cases, ['libyaml', 'python', 'go']);
});
