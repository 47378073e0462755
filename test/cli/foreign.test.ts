import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { scratch } from '../node/support.ts';
import { tmc } from './support.ts';

const file = scratch();
const bytes = (hex: string) => Buffer.from(hex.replaceAll(' ', ''), 'hex');
const isBinary = (name: string) => /msgpack|cbor/.test(name);

/** Runs a command on a file, and gives the file afterwards. Binary contents are in hexadecimal. */
async function outcome(name: string, content: string, [command, ...args]: string[]) {
  const path = file(name, isBinary(name) ? bytes(content) : content);
  const result = await tmc([command!, path, ...args]);
  return { ...result, content: readFileSync(path, isBinary(name) ? 'hex' : 'utf8') };
}

const ANCHOR = 'x: &x\n  v: 1\na: *x\nb: *x\n';
const PODS = '# two\nkind: Service\nport: 80\n---\nkind: Deployment # web\nport: 81\n';

// biome-ignore format: one case to a line
const EDITS: [name: string, before: string, args: string[], after: string][] = [
  ['a.yaml', 'a:\n  - !Ref X\n', ['set', 'a[1]', 'sg-1'], 'a:\n  - !Ref X\n  - sg-1\n'],
  ['a.yaml', 'a: !Ref X\n', ['set', 'a', 'Z'], 'a: !Ref Z\n'],
  ['a.yaml', 'a: !Ref X\n', ['set', 'a', 'X', '--type', 'yaml.Tag[!Sub]'], 'a: !Sub X\n'],
  ['a.yaml', 'a: 1\n', ['set', 'b', 'X', '--type', 'yaml.Tag[!Sub]'], 'a: 1\nb: !Sub X\n'],
  ['a.yaml', 'a: [1]\n', ['set', 'a[+]', 'X', '--type', 'yaml.Tag[!Sub]'], 'a: [1, !Sub X]\n'],
  ['a.yaml', ANCHOR, ['set', 'x.v', '2', '--follow'], 'x: &x\n  v: 2\na: *x\nb: *x\n'],
  ['a.yaml', ANCHOR, ['set', 'x.w', '2', '--follow'], 'x: &x\n  v: 1\n  w: 2\na: *x\nb: *x\n'],
  ['a.yaml', 'x: &x {v: 1, w: 2}\ny: &y\n  <<: *x\n  u: 3\nz: *y\n', ['del', 'x.v', '--follow'], 'x: &x {w: 2}\ny: &y\n  <<: *x\n  u: 3\nz: *y\n'],
  ['a.yaml', '- 3.1 # old\n- 3.10 # new\n', ['del', '[0]'], '- 3.10 # new\n'],
  ['a.yaml', '- a # one\n- a # two\n', ['del', '[0]'], '- a # two\n'],
  ['a.yaml', '- a # one\n- b # two\n- b # three\n', ['set', '[*]', 'b'], '- b # one\n- b # two\n- b # three\n'],
  ['a.yaml', 'l|time.Duration: [60s, 1m]\n', ['del', 'l[0]'], 'l|time.Duration: [1m]\n'],
  ['a.yaml', 'u|acme.T:\n  l:\n    - a # one\n    - a # two\n', ['del', 'u.l[0]'], 'u|acme.T:\n  l:\n    - a # two\n'],
  ['a.yaml', 's|js.Set: [[a, "a"]]\n', ['del', 's[0][0]'], 's|js.Set: [["a"]]\n'],
  ['a.yaml', '---\na: 1 # one\n---\na: 1 # two\n', ['del', '', '--document', '1'], '---\na: 1 # two\n'],
  ['a.toml', "l = ['a', \"a\"]\n", ['del', 'l[0]'], 'l = ["a"]\n'],
  ['a.yaml', 'mode: 0644\n', ['set', 'mode', '0755'], 'mode: 0755\n'],
  ['a.yaml', 'mode: 0644\n', ['set', 'mode', '0755', '--yaml-version', '1.1'], 'mode: 0755\n'],
  ['a.yaml', 'debug: yes\n', ['set', 'debug', 'false'], 'debug: false\n'],
  ['a.yaml', 'debug: "yes"\n', ['set', 'debug', 'false'], 'debug: "false"\n'],
  ['a.yaml', 'debug: yes\n', ['set', 'debug', 'no'], 'debug: no\n'],
  ['a.yaml', 'debug: yes\n', ['set', 'debug', 'off', '--yaml-version', '1.1'], 'debug: off\n'],
  ['a.yaml', 'country: NO\n', ['set', 'country', 'SE'], 'country: SE\n'],
  ['a.yaml', 'b: &b {debug: yes, on: 0644, n: 1}\nc:\n  <<: *b\n', ['del', 'c.n'], 'b: &b {debug: yes, on: 0644, n: 1}\nc:\n  debug: yes\n  on: 0644\n'],
  ['a.yaml', 'py: 3.1\n', ['set', 'py', '3.10'], 'py: 3.10\n'],
  ['a.yaml', 'py: 3.10\n', ['set', 'py', '3.1'], 'py: 3.1\n'],
  ['a.json', '{"py": 3.1}', ['set', 'py', '3.10'], '{"py": 3.10}'],
  ['a.yaml', 'tag: 1234567\n', ['set', 'tag', '1234e56'], 'tag: 1234e56\n'],
  ['a.yaml', 'version: 1.2.3\n', ['set', 'version', '1.2.4'], 'version: 1.2.4\n'],
  ['a.yaml', 'hosts:\n  - 10.0.0.1\n', ['set', 'hosts[+]', '10.0.0.2:80'], 'hosts:\n  - 10.0.0.1\n  - 10.0.0.2:80\n'],
  ['a.yaml', 'ports:\n  - 8080:80\n', ['set', 'ports[0]', '22:22'], 'ports:\n  - "22:22"\n'],
  ['a.yaml', 'ports:\n  - 22:22\n', ['set', 'ports[+]', '53:53'], 'ports:\n  - 22:22\n  - "53:53"\n'],
  ['a.yaml', 'ports:\n  - 22:22\n', ['set', 'ports[0]', '53:53'], 'ports:\n  - "53:53"\n'],
  ['a.yaml', 'l: [yes]\n', ['set', 'l[+]', 'NO'], 'l: [yes, "NO"]\n'],
  ['a.yaml', 'l: [yes]\n', ['set', 'l[+]', 'yes'], 'l: [yes, "yes"]\n'],
  ['a.yaml', 'on: push\na: {}\n', ['set', 'a.on', 'x'], 'on: push\na: {"on": x}\n'],
  ['a.yaml', 'codes:\n  404: gone\n', ['set', 'codes.500', 'down'], 'codes:\n  404: gone\n  500: down\n'],
  ['a.json', '{"editor.fontSize": 12}', ['set', 'editor.fontSize', '14'], '{"editor.fontSize": 14}'],
  ['a.json', '{"editor.fontSize": 12}', ['set', 'editor.wrap', 'on'], '{"editor.fontSize": 12, "editor.wrap": "on"}'],
  ['a.yaml', 'port|uint16: 80\n', ['set', 'port|uint16', '5'], 'port|uint16: 5\n'],
  ['a.yaml', 'wait|time.Duration: 1s\n', ['set', 'wait|time.Duration', '2s'], 'wait|time.Duration: 2s\n'],
  ['a.yaml', 'a: 1\n', ['set', 'wait|time.Duration', '2s'], 'a: 1\nwait|time.Duration: 2s\n'],
  ['a.yaml', 'run: |\n  echo hi', ['set', 'b', '1'], 'b: 1\nrun: |\n  echo hi'],
  ['a.yaml', 'run: |\n  echo hi\nb: 1', ['del', 'b'], 'run: |\n  echo hi\n'],
  ['a.json', '{"id": 123456789012345679}', ['set', 'id', '123456789012345680'], '{"id": 123456789012345680}'],
  ['a.json', '{"a|js.Set":[1],"b|js.Ref":"/a"}', ['set', 'a[0]', '2'], '{"a|js.Set":[2],"b|js.Ref":"/a"}'],
  ['a.json', '{"a|js.Set":[1],"b|js.Set":[{"|=js.Ref":"/a"}]}', ['set', 'a[+]', '2'], '{"a|js.Set":[1,2],"b|js.Set":[{"|=js.Ref":"/a"}]}'],
  ['a.json', '{"e|acme.T":{"n|int":"1","t|time.Duration":"90s"}}', ['set', 'e.n', '2'], '{"e|acme.T":{"n|int":"2","t|time.Duration":"90s"}}'],
  ['a.yaml', 'a: !If [c, !Ref X, 1.0]\n', ['set', 'a[1]', 'Z'], 'a: !If [c, !Ref Z, 1.0]\n'],
  ['a.yaml', 'a: 1\n---\n', ['set', 'a', '2'], 'a: 2\n---\n'],
  ['a.yaml', '---\n# none\n---\na: 1\n', ['set', 'a', '2'], '---\n# none\n---\na: 2\n'],
  ['a.json', '', ['set', 'a', '1'], '{\n  "a": 1\n}\n'],
  ['a.json', '// settings', ['set', 'a', '1'], '// settings\n{\n  "a": 1\n}\n'],
  ['a.yaml', 'c:\n- name: db\n  image: pg\n- name: web\n  image: a\n', ['set', '.c[name=web].image', 'b'], 'c:\n- name: db\n  image: pg\n- name: web\n  image: b\n'],
  ['a.yaml', 'c:\n- name: db\n- name: web\n', ['set', 'c[name=db].args[+]', 'x'], 'c:\n- name: db\n  args:\n    - x\n- name: web\n'],
  ['a.yaml', 'c:\n- name: db\n- name: web # kept\n', ['del', 'c[name=db]'], 'c:\n- name: web # kept\n'],
  ['a.yaml', 'a: {x: 1, y: 2}\nb: {x: 3}\n', ['del', '*.x'], 'a: {y: 2}\nb: {}\n'],
  ['a.yaml', 'p|uint16: [1]\n', ['del', 'p[0]'], 'p|uint16: []\n'],
  ['a.yaml', PODS, ['set', 'port', '8', '--document', '2'], PODS.replace('81', '8')],
  ['a.yaml', PODS, ['set', 'port', '8', '--where', 'kind=Service'], PODS.replace('80', '8')],
  ['a.yaml', PODS, ['del', '.', '--where', 'kind=Service'], '# two\n---\nkind: Deployment # web\nport: 81\n'],
  ['a.jsonl', '{"id": 1}\n\n{"id":2}\n', ['set', 'tags', '["a"]', '--where', 'id=2'], '{"id": 1}\n\n{"id":2,"tags":["a"]}\n'],
  ['a.md', '---\ntitle: a # c\n---\n# Body\n\n---\nb: [\n', ['set', 'title', 'b'], '---\ntitle: b # c\n---\n# Body\n\n---\nb: [\n'],
  ['a.md', '# Body\r\ntext', ['set', 'draft', 'true'], '---\r\ndraft: true\r\n---\r\n# Body\r\ntext'],
  ['a.md', '---\n---\nBody\n', ['set', 'a.b', '1'], '---\na:\n  b: 1\n---\nBody\n'],
  ['a.json5', "{\n  // note\n  a: 'x',\n  n: 0x10,\n}\n", ['set', 'a', "it's"], "{\n  // note\n  a: 'it\\'s',\n  n: 0x10,\n}\n"],
  ['a.json5', '{a: .5}', ['set', 'b', '1'], '{a: .5, b: 1}'],
  ['.prettierrc', '{ "semi": true }\n', ['set', 'semi', 'false'], '{ "semi": false }\n'],
  ['config', '# kube\ncurrent-context: a\n', ['set', 'current-context', 'b'], '# kube\ncurrent-context: b\n'],
  ['a.msgpack', '82 a16e 01 a16d 81 01 02', ['set', 'n', '2'], '82 a16e 02 a16d 81 01 02'],
  ['a.msgpack', '82 a16e 01 a16d 81 01 02', ['set', 'm.1', '3'], '82 a16e 01 a16d 81 01 03'],
  ['a.msgpack', 'de0004 a16e 01 a174 d6ff00000001 d90175 cf0000000000000005 a166 ca3f800000', ['set', 'n', '2'], 'de0004 a16e 02 a174 d6ff00000001 d90175 cf0000000000000005 a166 ca3f800000'],
  ['a.msgpack', '81 a174 d6ff00000001', ['set', 't', '1970-01-01T00:00:02Z'], '81 a174 d6ff00000002'],
  ['a.msgpack', '81 a166 cb3ff0000000000000', ['set', 'f', '2.0'], '81 a166 cb4000000000000000'],
  ['a.msgpack', '92 01 db00000002 92ff', ['set', '[0]', '2', '--raw-strings'], '92 02 db00000002 92ff'],
  ['a.cbor', 'd9d9f7 bf 616e 1801 6173 d90102 9f 01 ff ff', ['set', 's[+]', '2'], 'd9d9f7 bf 616e 1801 6173 d90102 9f 01 02 ff ff'],
  ['a.cbor', 'a2 01 02 20 01', ['del', '1'], 'a1 20 01'],
];

test.each(EDITS)('%s %j: %j', async (name, before, args, wanted) => {
  const { code, stderr, content } = await outcome(name, before, args);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(content).toBe(isBinary(name) ? wanted.replaceAll(' ', '') : wanted);
});

test('set says how many aliases it has detached', async () => {
  const { content, stderr } = await outcome('a.yaml', ANCHOR, ['set', 'x.v', '2']);
  expect(content).toBe('x: &x\n  v: 2\na:\n  v: 1\nb:\n  v: 1\n');
  expect(stderr).toMatch(/^tmc: .*2 aliases were detached.*--follow[^\n]*\n$/);
});

const DIGITS = '{"id":1234567890123456800,"q":1234567890123456.78,"t":1e-400}';

// biome-ignore format: one case to a line
const CONVERSIONS: [name: string, input: string, args: string[], output: string, notice?: RegExp][] = [
  ['a.yaml', '# c\nz: 0644\n404: yes\n200: {{ .x }}\n', ['--to', 'yaml'], '# c\nz: 0644\n404: yes\n200: {{ .x }}\n'],
  ['a.yaml', 'z:\n  m: 0644\n  404: yes\n  200: {{ .x }}\n', ['--to', 'yaml', '--indent', '4'], 'z:\n    m: 0644\n    404: yes\n    200: {{ .x }}\n'],
  ['a.json', '{"z":1.0,"404":[], /* c */ "s":"\\u00e9"}', [], '{\n  "z": 1.0,\n  "404": [],\n  "s": "\\u00e9"\n}\n'],
  ['a.yaml', 'a: 0644\nb: yes\n', ['--to', 'jsonl'], '{"a":644,"b":"yes"}\n', /"0644".*420.*--yaml-version/],
  ['a.yaml', 'b: yes\n', ['--to', 'jsonl'], '{"b":"yes"}\n', /"yes".*true.*--yaml-version/],
  ['a.yaml', 'a: 0644\nb: yes\n', ['--to', 'jsonl', '--yaml-version', '1.1'], '{"a":420,"b":true}\n'],
  ['a.yaml', 'a: 0644\nb: yes\n', ['--to', 'jsonl', '--yaml-version', '1.2'], '{"a":644,"b":"yes"}\n'],
  ['a.yaml', 'a: [3.10, .5, +1., 0x10, 2024-01-01]\n', ['--to', 'jsonl'], '{"a":[3.10,0.5,1.0,16,"2024-01-01"]}\n'],
  ['a.yaml', 'a: 1\n---\n', ['--to', 'json'], '{\n  "a": 1\n}\n'],
  ['a.json', DIGITS, ['--to', 'yaml'], 'id: 1234567890123456800\nq: 1234567890123456.78\nt: 1.0e-400\n'],
  ['a.json', DIGITS, ['--to', 'jsonl'], `${DIGITS}\n`],
  ['a.json', '[1234567890123456800,1.0,0.10000000000000001]', ['--to', 'msgpack'], '93 cf112210f47de98120 cb3ff0000000000000 cb3fb999999999999a'],
  ['a.json', '[0.1234567890123456789]', ['--to', 'cbor', '--native'], '81 c4 82 32 1b112210f47de98115', /cbor has no number for 0.1234567890123456789.*--round/],
  ['a.json', '[1e-400]', ['--to', 'cbor', '--round'], '81 00'],
  ['a.msgpack', '92 cb3ff0000000000000 01', ['--to', 'jsonl'], '[1.0,1]\n'],
  ['a.cbor', 'a2 01 02 20 01', ['--to', 'cbor'], 'a2 01 02 20 01'],
  ['a.cbor', 'a2 01 c100 20 01', ['--to', 'msgpack', '--native'], '82 01 d6ff00000000 ff 01'],
  ['a.msgpack', '91 a2 92ff', ['--to', 'jsonl', '--raw-strings'], '{"|=[]uint8":["kv8="]}\n'],
];

test.each(CONVERSIONS)('convert %s %j: %j', async (name, input, args, output, notice = /^$/) => {
  const result = await outcome(name, input, ['convert', '-', ...args]);
  expect(result.stderr).toMatch(notice);
  expect(result.stderr.split('\n').length).toBeLessThan(3);
  expect(isBinary(args[1] ?? '') ? result.bytes.toString('hex') : result.stdout).toBe(
    isBinary(args[1] ?? '') ? output.replaceAll(' ', '') : output,
  );
});

test('a conversion into Markdown keeps the body', async () => {
  const post = file('post.md', '---\na: 1\n---\nBody\n');
  await tmc(['convert', file('a.json', '{"b":2}'), post]);
  expect(readFileSync(post, 'utf8')).toBe('---\nb: 2\n---\nBody\n');
});

test.each([
  ['py: 3.10\n', ['py'], '3.10\n'],
  ['a: {mode: 0644, py: 3.10}\n', ['a.mode'], '0644\n'],
  [PODS, ['port', '--where', 'kind=Deployment'], '81\n'],
  [PODS, ['kind', '--document', '1'], 'Service\n'],
])('get from %j: %j', async (text, args, output) => {
  expect((await outcome('a.yaml', text, ['get', ...args])).stdout).toBe(output);
});

describe('errors say what to do', () => {
  test.each([
    ['a.yaml', PODS, ['set', 'port', '1'], 1, /--document N or --where/],
    ['a.yaml', PODS, ['set', 'port', '1', '--where', 'kind=Pod'], 1, /none of the file's 2 documents/],
    ['a.yaml', PODS, ['get', 'port', '--document', '0'], 2, /the first document is 1/],
    ['a.yaml', 'db: {timeout: 1}', ['get', 'db.tiemout'], 1, /did you mean db.timeout\?/],
    ['a.yaml', 'db: {timeout: 1}', ['del', 'bd.timeout'], 1, /did you mean db.timeout\?/],
    ['a.yaml', 'db: {timeout: 1}', ['set', 'db.tiemout', '2'], 0, /new key; did you mean timeout\?/],
    ['a.yaml', 'a: 1', ['gte', 'a'], 2, /did you mean get\?/],
    ['a.yaml', 'a: 1', ['get', 'a', '--plian'], 2, /did you mean --plain\?/],
    ['a.yaml', 'a: 1', ['del', '.'], 2, /choose it/],
    ['a.yaml', 'foo: "a\nb"\n', ['get', 'foo'], 1, /indentation/],
    ['a.msgpack', '91 a2 92ff', ['get', '.'], 1, /--raw-strings/],
    ['a.md', '+++\na = 1\n+++\n', ['set', 'a', '2'], 1, /TOML/],
    ['notes', 'just words', ['get', '.'], 2, /Cannot tell the format.*--from/],
  ])('%s %j: %j', async (name, text, args, code, message) => {
    const result = await outcome(name, text, args);
    expect(result.stderr).toMatch(message);
    expect(result.code).toBe(code);
  });

  test('swapped arguments', async () => {
    const path = file('a.yaml', 'a: 1\n');
    expect((await tmc(['get', 'a', path])).stderr).toMatch(/did you mean tmc get .* a\?/);
    expect((await tmc([path, 'get', 'a'])).stderr).toMatch(/did you mean tmc get /);
    expect((await tmc(['convert', `${path}.json`, path])).stderr).toMatch(/the input comes first/);
  });

  test('check --strict points to misspelt tags and templates', async () => {
    const text = 'timeout|duration: 5s\nv: {{ .x }}\nread|write: 1\nok|duration|any: 1\n';
    expect((await outcome('a.yaml', text, ['check'])).code).toBe(0);
    const { stdout, code } = await outcome('a.yaml', text, ['check', '--strict']);
    expect(stdout).toMatch(/^.*:1:\d+: .*did you mean time.Duration\?.*\n.*:2:4: .*template.*\n$/);
    expect(code).toBe(1);
  });
});

describe('standard input', () => {
  test.each([
    ['{"a": 1}', '1\n'],
    ['{"a": 1}\n{"a": 2}\n', '1\n2\n'],
    ['# c\na: 1\n---\na: 2\n', '1\n2\n'],
    [bytes('81 a161 01'), '1\n'],
    [bytes('a1 6161 01'), '1\n'],
  ])('is recognised: %j', async (stdin, output) => {
    expect((await tmc(['get', '.a'], { stdin })).stdout).toBe(output);
  });

  test('Avro is recognised', async () => {
    const { bytes: stdin } = await tmc(['convert', '--to', 'avro'], { stdin: '{"a": 1}' });
    expect((await tmc(['get', 'a'], { stdin })).stdout).toBe('1\n');
  });

  test.each(['', '12', 'words', '{a: 1}', 'a = 1', bytes('80')])('%j could be anything', async (stdin) => {
    expect(await tmc(['get', '.'], { stdin })).toMatchObject({ code: 2, stderr: expect.stringContaining('--from') });
  });

  test('is changed and printed', async () => {
    expect((await tmc(['set', 'a', '2'], { stdin: 'a: 1 # c\n' })).stdout).toBe('a: 2 # c\n');
  });
});

describe('diff', () => {
  const diff = (a: string, b: string) => tmc(['diff', file('a.yaml', a), file('b.json', b)]);

  test('finds nothing between spellings, orders and formats', async () => {
    const result = await diff(
      'b: 0x10\na|time.Duration: 90s\nc: 1.50\ns: !!set {x, y}\nn: 9007199254740993\nf: .inf\n',
      '{"a|time.Duration":"1m30s","b":16,"c":1.5,"s|js.Set":["y","x"],"n|int":"9007199254740993","f|float64":"+Inf"}',
    );
    expect(result).toMatchObject({ code: 0, stdout: '', stderr: '' });
  });

  test('shows values, types, keys and items', async () => {
    const result = await diff(
      'p|uint16: 80\ns: "1"\ngone: {}\nl: [a, b, c]\nq: 0.12345678901234567891\n',
      '{"p":80,"s":1,"l":["a","x","b","c"],"q":0.12345678901234567892}',
    );
    expect(result.code).toBe(1);
    expect(result.stdout).toBe(
      '- gone: map of 0 keys\n- p: 80 (uint16)\n+ p: 80 (number)\n- s: "1"\n+ s: 1 (number)\n+ l[1]: "x"\n' +
        '- q: 0.12345678901234567891\n+ q: 0.12345678901234567892\n',
    );
  });

  test('compares records and cycles, and tells trouble from a difference', async () => {
    expect((await diff('a: 1\n---\na: 2\n', '{"a":1}')).stdout).toBe('- record 2 .: map of 1 key\n');
    expect((await diff('a|js.Ref: ""\n', '{"a|js.Ref":""}')).code).toBe(0);
    expect((await diff('a: [', '{}')).code).toBe(2);
  });
});

test('a terminal gets colour, unless NO_COLOR is set', async () => {
  const path = file('a.yaml', 'a: {b: 1}\n');
  for (const args of [
    ['get', path, 'a'],
    ['get', path, 'a.b'],
    ['get', path, 'c'],
    ['diff', path, file('b.json', '{}')],
  ]) {
    const [plain, coloured] = await Promise.all(
      [{ NO_COLOR: '1' }, {}].map(async (env) => {
        const { stdout, stderr } = await tmc(args, { terminal: true, env: env as Record<string, string> });
        return stdout + stderr;
      }),
    );
    expect(coloured).not.toBe(plain);
    // biome-ignore lint/suspicious/noControlCharactersInRegex: these are the colours
    expect(coloured!.replace(/\x1b\[\d+m/g, '')).toBe(plain);
  }
});

test('--split takes a list that is past the limit item by item', async () => {
  const items = Array.from({ length: 500 }, (_, id) => `{"id":${id},"text":"a],\\"{","n":1.50}`);
  const text = `// rows\n[\n${items.join(', /* , */\n')},\n]\n`;
  const args = ['--split', '--to', 'jsonl', '--max-bytes', '200'];
  const wanted = `${items.join('\n')}\n`;
  expect((await tmc(['convert', file('a.json', text), ...args])).stdout).toBe(wanted);
  expect((await tmc(['convert', ...args], { stdin: text })).stdout).toBe(wanted);
  expect(await tmc(['convert', file('a.json', text.slice(0, -4)), ...args])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('ends before'),
  });
});
