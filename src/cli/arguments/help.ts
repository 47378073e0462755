import type { Command } from '../context.ts';
import { DERIVING, OPTIONS, type OptionName, READING, SHARED, WRITING } from './flags.ts';

/** How a command is called. */
export interface Usage {
  /** The names of its operands. One in brackets may be left out, and one with dots repeated. */
  readonly operands: readonly string[];
  readonly summary: string;
  readonly options: readonly OptionName[];
  readonly examples: readonly string[];
  /** The exit code for bad data. Default: 1. */
  readonly errorCode?: number;
  load?(): Promise<Command>;
}

/** The commands. Each is loaded when it is called, which keeps the start quick. */
export const COMMANDS: Readonly<Record<string, Usage>> = {
  convert: {
    operands: ['[IN]', '[OUT]'],
    summary: 'Convert a file to another format, with every type kept',
    options: [
      'to',
      'guess',
      'plain',
      'tags',
      'split',
      'native',
      'round',
      'columns',
      'indent',
      'map-style',
      'schema',
      'codec',
      'in-place',
      'rescue',
      ...WRITING,
      ...READING,
      'import-path',
      'confluent',
    ],
    examples: [
      'config.yaml config.json',
      'data.csv data.avro --guess --profile warehouse',
      'events.jsonl events.avro --codec snappy',
      'events.avro - --to jsonl --plain | jq .id',
    ],
    load: async () => (await import('../commands/convert.ts')).convert,
  },
  inspect: {
    operands: ['[FILE]'],
    summary: 'Show the keys, types and values as a tree',
    options: ['guess', 'reader-schema', 'base-types', 'lenient', 'confluent'],
    examples: ['config.yaml', '- --from msgpack < message.bin'],
    load: async () => (await import('../commands/inspect.ts')).inspect,
  },
  get: {
    operands: ['[FILE]', 'PATH'],
    summary: 'Print the values at a path',
    options: ['to', 'guess', 'plain', 'paths', 'indent', 'map-style', 'document', 'where', ...READING, 'confluent'],
    examples: ["config.yaml 'services.*.timeout'", `config.yaml 'hosts["example.com"].ports[0]'`],
    load: async () => (await import('../commands/get.ts')).get,
  },
  set: {
    operands: ['[FILE]', 'PATH', 'VALUE'],
    summary: "Change a value, keeping its type and the file's comments",
    options: ['type', 'document', 'where', 'follow', 'native', 'round', 'map-style', 'in-place', 'timeout'],
    examples: [
      'config.yaml services.web.timeout 45s',
      'config.yaml services.web.port 8080 --type uint16',
      "app.yaml 'spec.containers[name=web].args[+]' debug --where kind=Pod",
    ],
    load: async () => (await import('../commands/set.ts')).set,
  },
  del: {
    operands: ['[FILE]', 'PATH'],
    summary: "Remove the values at a path, keeping the file's comments",
    options: ['document', 'where', 'follow', 'in-place', 'timeout'],
    examples: ['config.yaml services.db', 'app.yaml . --where kind=Secret'],
    load: async () => (await import('../commands/del.ts')).del,
  },
  diff: {
    operands: ['A', '[B]'],
    summary: 'Compare the values of two files, and their types, in any formats',
    options: [],
    examples: ['config.yaml config.json'],
    errorCode: 2,
    load: async () => (await import('../commands/diff.ts')).diff,
  },
  check: {
    operands: ['[FILE...]'],
    summary: 'Report each problem as file:line:column: message',
    options: ['strict', ...READING],
    examples: ['config/*.yaml', 'orders.json --strict --adapters ./money.js'],
    load: async () => (await import('../commands/check.ts')).check,
  },
  shape: {
    operands: ['[FILE...]'],
    summary: "Print the types at the files' paths, for --shape and defineShape",
    options: ['guess', 'json-schema', 'to', 'split'],
    examples: ['config.yaml > shape.json', 'data.csv --guess > shape.json', '--json-schema --shape messages.mjs#Order'],
    load: async () => (await import('../commands/shape.ts')).shape,
  },
  schema: {
    operands: ['[FILE...]'],
    summary: 'Print the Avro schema that the files hold, or derive one',
    options: ['compatible', 'guess', 'split', ...DERIVING, 'utc', ...READING, 'protocol', 'import-path'],
    examples: ['events.jsonl > events.avsc', 'new-events.jsonl --compatible events.avsc'],
    load: async () => (await import('../commands/schema.ts')).schema,
  },
  types: {
    operands: ['[FILE...]'],
    summary: 'Print TypeScript types for Avro schemas or for samples',
    options: ['guess', 'split', ...DERIVING, 'lenient', 'import-path'],
    examples: ['order.avsc > order.ts', 'events.jsonl --name Event'],
    load: async () => (await import('../commands/schema.ts')).types,
  },
  append: {
    operands: ['[IN]', 'OUT'],
    summary: 'Add records to the end of an Avro file',
    options: ['guess', 'split', 'round-floats', 'utc', ...READING, 'confluent', 'in-place', 'timeout'],
    examples: ['today.jsonl events.avro'],
    load: async () => (await import('../commands/append.ts')).append,
  },
  completion: {
    operands: ['bash|zsh'],
    summary: "Print a script for the shell's Tab key",
    options: [],
    examples: ['bash >> ~/.bashrc'],
  },
};

/** The names of a command's operands. */
export const synopsis = ({ operands }: Usage): string => operands.join(' ').replace(/[[\]]/g, '');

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
      ? `Usage: tmc ${name} ${synopsis(usage)} [options]\n\n${usage.summary}.\n`
      : `Usage: tmc COMMAND [options]\n\nCommands:\n${table(commands.map(([command, each]) => [`${command} ${synopsis(each)}`, each.summary]))}`,
    `Options:\n${table([...options, ['-h, --help', 'show this help'], ['-v, --version', 'show the version']])}`,
    `Examples:\n${examples.join('')}`,
    `Formats: ${formats.join(', ')}. A file that is - or left out is standard input or output.\n` +
      'Exit codes: 0 fine, 1 bad data, 2 bad usage. For diff: 0 equal, 1 different, 2 trouble.\n',
  ].join('\n');
}
