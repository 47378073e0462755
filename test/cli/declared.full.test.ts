import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { createProject, writeInto } from '../docs/project.ts';
import { checkerOf } from '../shapes/schema/support.ts';

// The built command, since a user's module imports another copy of the package than the command's own.
const project = createProject();
afterAll(() => rmSync(project, { recursive: true }));

function tmc(line: string) {
  const run = spawnSync('node', [resolve('dist/tmc.cjs'), ...line.split(' ')], { cwd: project, encoding: 'utf8' });
  return { code: run.status, text: run.stdout + run.stderr };
}

const IMPORTS = "import { Decimal, Duration, shapeFrom } from 'typed-map-codec';\nimport { z } from 'zod';\n";
const ORDER = 'z.object({ id: z.bigint().positive(), hold: z.instanceof(Duration), price: z.instanceof(Decimal) })';
const PET = { type: 'object', properties: { born: { type: 'string', format: 'date-time' } } };
for (const [name, text] of Object.entries({
  'order.mjs': `${IMPORTS}export default ${ORDER};`,
  'several.mjs': `${IMPORTS}export const Order = shapeFrom(${ORDER});\nexport const Name = z.string();`,
  'pet.cjs': `module.exports = ${JSON.stringify(PET)};`,
  'none.mjs': 'export const answer = 42;',
  'order.yaml': 'id: 7\nhold: 90s\nprice: 19.99\n',
  'wrong.yaml': 'hold: 90s\nid: -7\n',
  'pet.schema.json': JSON.stringify(PET),
  'api.json': JSON.stringify({ openapi: '3.1.0', components: { schemas: { Pet: PET } } }),
  'pet.json': '{"born": "2031-04-05T10:00:00Z", "type": 1.10}',
  'paths.json': '{"type": "string", "$schema": "string"}',
})) {
  writeInto(project, name, text);
}

test.each(['order.mjs', 'several.mjs#Order'])('--shape takes the module %s, and check runs its validator', (shape) => {
  const tagged = { 'id|int': '7', 'hold|time.Duration': '1m30s', 'price|decimal.Decimal': '19.99' };
  expect(JSON.parse(tmc(`convert order.yaml - --shape ${shape}`).text)).toEqual(tagged);
  expect(tmc(`check order.yaml --shape ${shape}`)).toEqual({ code: 0, text: '' });
  const { code, text } = tmc(`check wrong.yaml --shape ${shape}`);
  expect([code, ...text.trim().split('\n')]).toEqual([
    1,
    expect.stringMatching(/^wrong\.yaml:2:.*\bid\b/),
    expect.stringMatching(/^wrong\.yaml.*\bprice\b/),
  ]);
});

test.each(['pet.schema.json', 'api.json#/components/schemas/Pet', 'pet.cjs'])(
  '--shape takes the JSON Schema %s',
  (shape) => {
    expect(tmc(`convert pet.json - --shape ${shape}`).text).toContain('"born|time.Time"');
  },
);

test('a file of paths is still one, also if its keys are keywords', () => {
  expect(tmc('convert pet.json - --shape paths.json').text).toContain('"type": "1.10"');
});

test.each(['--shape order.mjs', 'order.yaml --shape order.mjs'])(
  'shape --json-schema %s prints what --shape takes',
  (rest) => {
    const { text } = tmc(`shape --json-schema ${rest}`);
    const problemsOf = checkerOf(JSON.parse(text));
    expect(problemsOf({ id: 7, hold: '90s', price: '19.99' })).toBe('');
    expect(problemsOf({ id: 7, hold: 'soon', price: '19.99' })).toMatch(/hold/);
    writeInto(project, 'printed.json', text);
    expect(tmc('convert order.yaml - --shape printed.json')).toEqual(tmc('convert order.yaml - --shape order.mjs'));
  },
);

test.each([
  ['several.mjs', /several schemas; add one of #Name, #Order/],
  ['several.mjs#Odrer', /no schema named "Odrer"/],
  ['none.mjs', /exports no schema/],
  ['missing.mjs', /no such file/],
  ['api.json', /api\.json.*holds many schemas.*#\/components\/schemas\/Pet/],
  ['api.json#/components/schemas/Cat', /nothing at/],
])('--shape %s is refused', (shape, message) => {
  expect(tmc(`check pet.json --shape ${shape}`)).toEqual({ code: 2, text: expect.stringMatching(message) });
});
