import { quote } from '../core/describe.ts';
import { fail } from '../core/error.ts';
import { jsonFormat } from '../formats/json/index.ts';
import { jsonSyntax } from '../node/edit/json.ts';
import type { FileType } from '../node/file-codec.ts';
import { UsageError } from './context.ts';

const NAMES = ['json', 'jsonl', 'yaml', 'msgpack', 'cbor', 'avro'] as const;
const ALIASES: Readonly<Record<string, string>> = { ndjson: 'jsonl', jsonc: 'json', yml: 'yaml' };

/** The formats as the command names them. */
export type Kind = (typeof NAMES)[number];

/** The format that `--from` or `--to` names, or else the file's extension. */
export async function kindOf(path: string, flag: string | undefined, option: '--from' | '--to'): Promise<Kind> {
  const given = (flag ?? /\.(\w+)$/.exec(path)?.[1] ?? '').toLowerCase();
  const name =
    NAMES.find((kind) => kind === given || kind === ALIASES[given]) ??
    (await import('../node/file-types.ts')).formatNameOf(`.${given}`);
  if (name) return name as Kind;
  const problem =
    flag === undefined
      ? `Cannot tell the format of ${path === '-' ? 'standard input' : quote(path)}`
      : `Unknown format ${quote(flag)}`;
  throw new UsageError(`${problem}; use ${option} with ${NAMES.join(', ')}`);
}

/** Loads a format, and none of the others' code. */
export async function typeOf(kind: Kind): Promise<FileType> {
  if (kind === 'json' || kind === 'jsonl') return { format: jsonFormat, syntax: jsonSyntax };
  if (kind === 'msgpack') return { format: (await import('../formats/msgpack/index.ts')).msgpackFormat };
  if (kind === 'cbor') return { format: (await import('../formats/cbor/index.ts')).cborFormat };
  if (kind === 'avro') return (await import('../node/containers.ts')).containerType;
  const [{ yamlFormat }, { yamlSyntax }] = await Promise.all([
    import('../formats/yaml/index.ts'),
    import('../node/edit/yaml.ts'),
  ]);
  return { format: yamlFormat, syntax: yamlSyntax };
}

/** Loads a format for writing alone, which spares YAML its parser. */
export async function outputTypeOf(kind: Kind): Promise<FileType> {
  if (kind !== 'yaml') return typeOf(kind);
  const { yamlWriting } = await import('../formats/yaml/writing.ts');
  return { format: { ...yamlWriting, read: () => fail('unsupported-format', 'This format is for writing') } };
}
