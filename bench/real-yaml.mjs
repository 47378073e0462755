// Reading YAML that people wrote, against js-yaml: the public files in CONFORMANCE_DIR, and one made with anchors.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import * as jsYaml from 'js-yaml';
import { createCodec, Duration } from 'typed-map-codec';
import { commentedYaml } from './commented-yaml.mjs';
import { figure, printTable, timeInterleaved } from './measure.mjs';

const folder = resolve(process.env.CONFORMANCE_DIR ?? '../shared/conformance', 'config');
if (!existsSync(folder)) console.log(`NOTICE: the public test files are missing: ${folder}`);
const paths = existsSync(folder)
  ? readdirSync(folder, { recursive: true }).filter((path) => /\.ya?ml$/.test(path))
  : [];
const texts = [
  ...paths.sort().map((path) => [basename(path), readFileSync(join(folder, path), 'utf8')]),
  ['100 KB made with anchors and merges', commentedYaml(1e5, true)],
];

// js-yaml refuses a tag that it does not know, such as CloudFormation's !Ref, and has merges only on request.
const anyTag = { matchByTagPrefix: true, identify: () => false };
const schema = jsYaml.CORE_SCHEMA.withTags(
  jsYaml.mergeTag,
  jsYaml.defineScalarTag('!', { ...anyTag, resolve: (source) => source }),
  jsYaml.defineSequenceTag('!', { ...anyTag, create: () => [], addItem: (list, item) => void list.push(item) }),
  jsYaml.defineMappingTag('!', { ...jsYaml.mapTag, ...anyTag }),
);
const codec = createCodec({ format: 'yaml' });

/** Our value as js-yaml has it. Under an unknown tag, ours is a tagged tree. */
function untyped(value) {
  if (Array.isArray(value)) return value.map(untyped);
  if (typeof value !== 'object' || value === null) return value;
  if (value.constructor !== Object) return untyped(value.value);
  const [first] = Object.keys(value);
  if (first?.startsWith('|=')) return untyped(value[first]);
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) =>
      item instanceof Duration
        ? [`${key}|time.Duration`, `${item.nanoseconds / 10n ** 9n}s`]
        : [key.replace(/\|yaml\.Tag.*/, ''), untyped(item)],
    ),
  );
}

async function decodeAll(text) {
  const documents = [];
  for await (const document of codec.decodeStream(text)) documents.push(document);
  return documents;
}

const rows = [];
for (const [name, text] of texts) {
  console.error(`  ${name}`);
  const documents = jsYaml.loadAll(text, { schema });
  assert.ok(isDeepStrictEqual(untyped(await decodeAll(text)), documents), `The readers disagree on ${name}`);
  const tasks =
    documents.length > 1
      ? [async () => decodeAll(text), () => jsYaml.loadAll(text, { schema })]
      : [() => codec.decode(text), () => jsYaml.load(text, { schema })];
  const [ours, theirs] = await timeInterleaved(tasks, { warmUpMs: 400 });
  rows.push([name, documents.length, figure(ours), figure(theirs), (ours / theirs).toFixed(2)]);
}
printTable([['Reading', 'Documents', 'Ours, µs', 'js-yaml, µs', 'Ratio'], ...rows]);
