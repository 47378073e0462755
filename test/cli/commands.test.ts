import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { version } from '../../package.json';
import { scratch } from '../node/support.ts';
import { CONFIG, tmc } from './support.ts';

const file = scratch();
const config = file('config.yaml', CONFIG);
const onYaml = (stdin: string, command: string, ...args: string[]) =>
  tmc([command, '-', ...args, '--from', 'yaml'], { stdin });

describe('usage', () => {
  test('--help and --version', async () => {
    expect(await tmc(['--version'])).toMatchObject({ code: 0, stdout: `${version}\n` });
    expect((await tmc(['--help'])).stdout).toMatch(/Examples:\n {2}tmc convert /);
    expect((await tmc(['set', '-h'])).stdout).toMatch(/^Usage: tmc set FILE PATH VALUE.*--type/s);
  });

  test.each([
    '',
    'frobnicate',
    'constructor',
    'get',
    'inspect $ $',
    'inspect $ --nope',
    'inspect $ --type int',
    'inspect $ --from ini',
    'inspect $ --encoding nope',
    'inspect $ --max-bytes lots',
    'inspect $ --adapters ./none.js',
    'inspect -',
    'inspect a.txt',
    'get $ a..b',
    'set $ a 1 --type nope',
    'convert $ - --codec deflate',
    'convert $ - --to avro --codec lzma',
  ])('tmc %s is bad usage', async (line) => {
    const { code, stdout, stderr } = await tmc(
      line
        .split(' ')
        .filter(Boolean)
        .map((word) => (word === '$' ? config : word)),
    );
    expect([code, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(/--help/);
  });

  test.each([
    ['--plian', "Unknown option '--plian'; did you mean --plain?"],
    ['-x', "Unknown option '-x'"],
    ['--constructor', "Unknown option '--constructor'"],
    ['--plain=yes', '--plain takes no value'],
    ['--to', '--to needs a value'],
    ['--to --plain', '--to needs a value; if that is "--plain", write --to=--plain'],
  ])('says what is wrong with %s', async (flags, problem) => {
    expect(await tmc(['convert', config, ...flags.split(' ')])).toMatchObject({
      code: 2,
      stderr: `tmc: ${problem}\nTry tmc --help.\n`,
    });
  });

  test('a missing file and a passed limit are bad data', async () => {
    expect(await tmc(['inspect', 'none.json'])).toMatchObject({
      code: 1,
      stderr: 'none.json: Cannot read the file: no such file or directory\n',
    });
    expect((await tmc(['inspect', config, '--max-bytes', '10'])).stderr).toMatch(/exceeds --max-bytes/);
  });
});

describe('inspect', () => {
  test('prints an aligned tree', async () => {
    expect((await tmc(['inspect', config])).stdout).toBe(`.                 map              3 keys
├─ name           string           "checkout"
├─ services       map              2 keys
│  ├─ web         map              2 keys
│  │  ├─ port     uint16           8080
│  │  └─ timeout  time.Duration    1m30s
│  └─ db          map              2 keys
│     ├─ timeout  time.Duration    5s
│     └─ ratio    number           4.5
└─ retries        []time.Duration  2 items
   ├─ [0]         time.Duration    1s
   └─ [1]         time.Duration    5s
`);
  });

  test('shows pins, unknown tags, cycles and wide letters', async () => {
    const { stdout } = await onYaml('日本: .nan\na|any: 1\nu|x.Y: 1.50\nr|js.Ref: ""', 'inspect');
    expect(stdout).toBe(`.        map     4 keys
├─ 日本  number  NaN
├─ a     number  1
├─ u     x.Y     1.50
└─ r     js.Ref  same as the root
`);
  });

  test('colours only a terminal that wants it, and escapes controls', async () => {
    const args = ['inspect', file('a.json', '{"\\u001b[2J": "\\u009b\\u202e\\n", "b|x.Y": "\\u0007"}')];
    expect((await tmc(args, { terminal: true })).stdout).toContain('\x1b[36mstring\x1b[0m');
    expect((await tmc(args, { terminal: true, env: { NO_COLOR: '1' } })).stdout).toMatch(/^[ -~\n├└─]+$/);
    expect((await tmc(args)).stdout).toMatch(/^[ -~\n├└─]+$/);
  });
});

describe('get', () => {
  test.each([
    [['services.*.timeout'], '1m30s\n5s\n'],
    [['services.*.timeout', '--paths'], 'services.web.timeout\t1m30s\nservices.db.timeout\t5s\n'],
    [['.name'], 'checkout\n'],
    [['["services"].web.port'], '8080\n'],
    [['retries[-1]'], '5s\n'],
    [['retries.0', '--to', 'jsonl'], '{"|=time.Duration":"1s"}\n'],
    [['services.web', '--to', 'yaml'], 'port|uint16: "8080"\ntimeout|time.Duration: 1m30s\n'],
    [['services.web', '--plain'], '{\n  "port": 8080,\n  "timeout": "1m30s"\n}\n'],
  ])('%j', async (args, stdout) => {
    expect(await tmc(['get', config, ...args])).toMatchObject({ code: 0, stdout });
  });

  test('looks into every record, Maps, Sets and references', async () => {
    const yaml = 'a|uint8: {k.x: 1}\n---\na|js.Map: [[k.x, 2]]\n---\nb: {k.x: 3}\na|js.Ref: /b';
    expect((await onYaml(yaml, 'get', 'a.k\\.x')).stdout).toBe('1\n2\n3\n');
    expect((await onYaml('a|js.Set: [x]', 'get', 'a[*]')).stdout).toBe('x\n');
  });

  test.each(['nope', 'name.length', 'constructor', 'retries.length'])('finds nothing at %s', async (path) => {
    expect(await tmc(['get', config, path])).toMatchObject({ code: 1, stdout: '' });
  });
});

describe('set', () => {
  test('changes the file in place', async () => {
    const path = file('a.yaml', CONFIG);
    expect(await tmc(['set', path, 'services.*.timeout', '2m'])).toMatchObject({ code: 0, stdout: '' });
    expect(readFileSync(path, 'utf8')).toBe(CONFIG.replace(/: (90s|5s)\n/g, ': 2m0s\n'));
  });

  test.each([
    ['a|uint16: 1 # c', 'a 9090', 'a|uint16: 9090 # c'],
    ['a: x', 'a 123', 'a: "123"'],
    ['a: 1', 'a -5', 'a: -5'],
    ['a: 1', 'a 9007199254740995', 'a: 9007199254740995'],
    ['a: true', 'a false', 'a: false'],
    ['a|time.Duration: null', 'a 1s', 'a|time.Duration: 1s'],
    ['a|time.Duration: 1s', 'a null', 'a|time.Duration: null'],
    ['a|x.Y: p', 'a q', 'a|x.Y: q'],
    ['a|x.Y: {b: 1.0, c: 1}', 'a.c 2', 'a|x.Y: {b: 1.0, c: 2}'],
    ['a: 1 # c', 'a 5s --type time.Duration', 'a|time.Duration: 5s # c'],
    ['a|uint16: 1', 'a 1 --type number', 'a: 1'],
    ['a: 1', 'a 1 --type string', 'a: "1"'],
    ['a|uint8: [0x1]', 'a[1] 2', 'a|uint8: [0x1, 2]'],
    ['a|uint8: [1]', 'a [2,3]', 'a|uint8: [2, 3]'],
    ['a|uint8: []', 'a[0] 2', 'a|uint8: ["2"]'],
    ['a|time.Duration: {r: 90s}', 'a.w 1s', 'a|time.Duration: {r: 90s, w: 1s}'],
    ['a|js.Set: [x] # c', 'a[1] z', 'a|js.Set: [x, z] # c'],
    ['a: [1]', 'a [2,"x"]', 'a: [2, x]'],
    ['a: 1', 'b.c true', 'a: 1\nb:\n  c: true'],
    ['a: 1', 'v 1.10', 'a: 1\nv: "1.10"'],
    ['a: 1', '__proto__.x 1', 'a: 1\n__proto__:\n  x: 1'],
    ['', 'a 1', 'a: 1\n'],
    ['a: &x {b: 1}\nc: *x', 'c.b 2', 'a: &x {b: 1}\nc:\n  b: 2'],
    ['a: {t: 1}\nb: {}\nc: 1', '*.t 2', 'a: {t: 2}\nb: {}\nc: 1'],
  ])('%j with %s', async (before, args, stdout) => {
    expect(await onYaml(before, 'set', ...args.split(' '))).toMatchObject({ code: 0, stdout });
  });

  test.each([
    ['services.web.port', '70000', /range.*--type/],
    ['services.web.timeout', 'soon', /duration/],
    ['services.db.ratio', 'high', /as number/],
    ['services', '1', /as map/],
    ['name.x', '1', /inside/],
    ['retries[5]', '1s', /2 items/],
    ['nope.*', '1', /Nothing/],
  ])('refuses %s %s', async (path, value, message) => {
    const { code, stderr } = await tmc(['set', config, path, value]);
    expect([code, readFileSync(config, 'utf8')]).toEqual([1, CONFIG]);
    expect(stderr).toMatch(message);
  });
});

describe('check', () => {
  test('is silent on good files', async () => {
    expect(await tmc(['check', config, file('a.json', '{} // fine')])).toMatchObject({
      code: 0,
      stdout: '',
      stderr: '',
    });
  });

  test('reports each problem of each record of each file', async () => {
    const { code, stdout } = await tmc([
      'check',
      file('a.yaml', 'a|int: x\nb:\n  - c|uint8: 300\n---\nd: [\n---\ne|time.duration: 1s\n'),
      file('b.jsonl', '{\n1\n{"a":1,"a":2}\n'),
      file('c.json'),
      file('d.cbor', Uint8Array.of(0x82, 1)),
      config,
    ]);
    const places = stdout
      .trimEnd()
      .split('\n')
      .map((line) => /([^/]+?): \S/.exec(line)?.[1]);
    expect([code, ...places]).toEqual([
      1,
      'a.yaml:1:8',
      'a.yaml:3:14',
      'a.yaml:6:1',
      'a.yaml:7:18',
      'b.jsonl:1:2',
      'b.jsonl:3:8',
      'c.json',
      'd.cbor',
    ]);
  });

  test('goes on after two keys with one name', async () => {
    const { stdout } = await onYaml('a|int: 1\na: 2\nb|int: x\nc|int: 1\nc: 2', 'check');
    expect(stdout.match(/^<stdin>:\d+/gm)).toEqual(['<stdin>:2', '<stdin>:3', '<stdin>:5']);
  });

  test('--strict reports unknown tags', async () => {
    expect((await onYaml('a|time.Duraton: 1s', 'check')).code).toBe(0);
    expect((await onYaml('a|time.Duraton: 1s', 'check', '--strict')).stdout).toMatch(/did you mean time.Duration/);
  });
});

test.each([
  ['yaml', 'python: [3.9, 3.10]\n', 'python.2', '3.20', 'python: [3.9, 3.10, 3.20]\n'],
  ['json', '{"price": 4.50}', 'price', '5.00', '{"price": 5.00}'],
  ['json', '{"price": "4.50"}', 'price', '5.00', '{"price": "5.00"}'],
  ['yaml', 'become: yes # root\n', 'become', 'no', 'become: no # root\n'],
  ['yaml', 'become: "yes"\n', 'become', 'no', 'become: "no"\n'],
  ['yaml', 'due: 2024-01-01\n', 'due', '2025-02-03', 'due: 2025-02-03\n'],
  ['yaml', 'due: 2024-01-01\n', 'due', 'no', 'due: "no"\n'],
])('set in the %s %j writes %s as the file would: %s', async (from, stdin, path, value, stdout) => {
  expect(await tmc(['set', '-', path, value, '--from', from], { stdin })).toMatchObject({ code: 0, stdout });
});

test('set quotes text that the file would read as a boolean', async () => {
  const { stdout } = await onYaml('%YAML 1.1\n---\na: yes\n', 'set', 'a', 'no', '--type', 'string');
  expect(stdout).toBe('%YAML 1.1\n---\na: "no"\n');
});

test.each(['yaml', 'jsonl', 'cbor', 'avro'])('a missing %s file is named with no record', async (kind) => {
  const path = file(`a.${kind}`);
  const line = `${path}: Cannot read the file: no such file or directory\n`;
  expect([(await tmc(['check', path])).stdout, (await tmc(['get', path, '.'])).stderr]).toEqual([line, line]);
});

test('errors speak of the command, not of the library', async () => {
  const several = await tmc(['set', '-', '.', '1', '--from', 'cbor'], { stdin: Uint8Array.of(1, 2) });
  expect(several.stderr).toMatch(/only a file of one can be changed/);
  expect((await tmc(['get', config, '.', '--adapters', 'none.js'])).stderr).toMatch(/: there is no such file\n/);
});

test("an option's value may look like a negative number", async () => {
  const stdin = '{"a-1time.Duration": "90s"}';
  expect((await tmc(['get', 'a', '--from', 'json', '--separator', '-1'], { stdin })).stdout).toBe('1m30s\n');
  const records = '{"-1": 1, "b": 2}\n{"-1": 3, "b": 4}\n';
  expect((await tmc(['get', 'b', '--from', 'jsonl', '--where', '-1=3'], { stdin: records })).stdout).toBe('4\n');
});
