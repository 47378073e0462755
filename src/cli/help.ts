import type { Command } from './context.ts';

/** Every option: the name of its value, if it takes one, and what it does. */
export const OPTIONS = {
  from: ['FORMAT', "the input's format, if its extension does not say"],
  to: ['FORMAT', "the output's format; JSON on standard output by default"],
  plain: ['', 'drop the tags, for tools such as jq'],
  split: ['', 'take each item of a top-level list as a record'],
  indent: ['N', 'spaces per level in JSON and YAML (2)'],
  schema: ['FILE', 'write Avro with this schema instead of deriving one'],
  codec: ['NAME', 'compress Avro: null, deflate or snappy'],
  paths: ['', "print each value's path before it"],
  type: ['TYPE', 'string, number, boolean, null, json, or a tag such as uint16'],
  'in-place': ['', 'overwrite the file instead of replacing it; not atomic'],
  timeout: ['MS', 'how long to wait for the lock (60000)'],
  strict: ['', 'report tags that have no adapter'],
  compatible: ['FILE', 'check that the schema can read data written with this one'],
  adapters: ['MODULE', 'load the adapters and formats that a module exports; may be repeated'],
  encoding: ['NAME', "the input's code page, such as windows-1252"],
  separator: ['TEXT', 'the text between a key and its tag (|)'],
  'max-bytes': ['N', 'the limit on the size of a document or record'],
  'max-depth': ['N', 'the limit on nesting'],
  'max-digits': ['N', 'the limit on the digits of a number'],
} as const;

/** The name of an option. */
export type OptionName = keyof typeof OPTIONS;

/** The options that every command takes. */
export const SHARED: readonly OptionName[] = [
  'from',
  'adapters',
  'encoding',
  'separator',
  'max-bytes',
  'max-depth',
  'max-digits',
];

/** How a command is called. */
export interface Usage {
  /** The names of its operands. One that ends in dots may be repeated. */
  readonly operands: readonly string[];
  readonly summary: string;
  readonly options: readonly OptionName[];
  readonly examples: readonly string[];
  load(): Promise<Command>;
}

/** The commands. Each is loaded when it is called, which keeps the start quick. */
export const COMMANDS: Readonly<Record<string, Usage>> = {
  convert: {
    operands: ['IN', 'OUT'],
    summary: 'Convert a file to another format, with every type kept',
    options: ['to', 'plain', 'split', 'indent', 'schema', 'codec', 'in-place'],
    examples: [
      'config.yaml config.json',
      'events.jsonl events.avro --codec snappy',
      'events.avro - --to jsonl --plain | jq .id',
    ],
    load: async () => (await import('./convert.ts')).convert,
  },
  inspect: {
    operands: ['FILE'],
    summary: 'Show the keys, types and values as a tree',
    options: [],
    examples: ['config.yaml', '- --from msgpack < message.bin'],
    load: async () => (await import('./inspect.ts')).inspect,
  },
  get: {
    operands: ['FILE', 'PATH'],
    summary: 'Print the values at a path',
    options: ['to', 'plain', 'paths', 'indent'],
    examples: ["config.yaml 'services.*.timeout'", `config.yaml 'hosts["example.com"].ports[0]'`],
    load: async () => (await import('./get.ts')).get,
  },
  set: {
    operands: ['FILE', 'PATH', 'VALUE'],
    summary: "Change a value, keeping its type and the file's comments",
    options: ['type', 'in-place', 'timeout'],
    examples: ['config.yaml services.web.timeout 45s', 'config.yaml services.web.port 8080 --type uint16'],
    load: async () => (await import('./set.ts')).set,
  },
  check: {
    operands: ['FILE...'],
    summary: 'Report each problem as file:line:column: message',
    options: ['strict'],
    examples: ['config/*.yaml', 'orders.json --strict --adapters ./money.js'],
    load: async () => (await import('./check.ts')).check,
  },
  schema: {
    operands: ['FILE...'],
    summary: 'Print the Avro schema derived from the files',
    options: ['compatible', 'split'],
    examples: ['events.jsonl > events.avsc', 'new-events.jsonl --compatible events.avsc'],
    load: async () => (await import('./schema.ts')).schema,
  },
};

function table(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}\n`).join('');
}

/** The help for one command, or for all. */
export function help(name: string | undefined, formats: readonly string[]): string {
  const usage = name === undefined ? undefined : COMMANDS[name];
  const commands = Object.entries(COMMANDS);
  const options = (usage ? [...usage.options, ...SHARED] : (Object.keys(OPTIONS) as OptionName[])).map((option) => {
    const owners = usage ? [] : commands.filter(([, { options }]) => options.includes(option));
    const [value, text] = OPTIONS[option];
    return [`--${option} ${value}`, owners.length === 1 ? `${owners[0]?.[0]}: ${text}` : text] as const;
  });
  const examples = (usage ? [[name, usage] as const] : commands).flatMap(([command, { examples }]) =>
    examples.slice(0, usage ? undefined : 1).map((example) => `  tmc ${command} ${example}\n`),
  );
  return [
    usage
      ? `Usage: tmc ${name} ${usage.operands.join(' ')} [options]\n\n${usage.summary}.\n`
      : `Usage: tmc COMMAND [options]\n\nCommands:\n${table(commands.map(([command, { operands, summary }]) => [`${command} ${operands.join(' ')}`, summary]))}`,
    `Options:\n${table([...options, ['-h, --help', 'show this help'], ['-v, --version', 'show the version']])}`,
    `Examples:\n${examples.join('')}`,
    `Formats: ${formats.join(', ')}. A file named - is standard input or output.\n` +
      'Exit codes: 0 fine, 1 bad data, 2 bad usage.\n',
  ].join('\n');
}
