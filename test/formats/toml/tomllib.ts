import { execFileSync } from 'node:child_process';
import { Box, Literal } from '../../../src/core/model/tree.ts';
import { FileCodec } from '../../../src/node/files/file-codec.ts';
import { fileTypeOf } from '../../support/formats.ts';
import { available, succeeds } from '../../support/outside.ts';

export const hasTomllib = available("Python's tomllib", succeeds('python3', '-c', 'import tomllib'));

const SCRIPT = `
import datetime, json, struct, sys, tomllib
def show(v):
    if isinstance(v, dict): return {'map': sorted([k.encode().hex(), show(x)] for k, x in v.items())}
    if isinstance(v, list): return [show(x) for x in v]
    if isinstance(v, (str, bool)): return v
    if isinstance(v, (datetime.datetime, datetime.time)): return {'time': v.isoformat(timespec='microseconds')}
    if isinstance(v, datetime.date): return {'time': v.isoformat()}
    if isinstance(v, int): return {'int': str(v)}
    return {'float': 'nan' if v != v else struct.pack('>d', v).hex()}
def read(text):
    try: return show(tomllib.loads(text))
    except Exception as error: return {'error': str(error)}
json.dump([read(text) for text in json.load(sys.stdin.buffer)], sys.stdout)`;

/** What Python reads from each text, with its types spelt out. */
export function byTomllib(texts: string[]): unknown[] {
  const input = JSON.stringify(texts);
  return JSON.parse(execFileSync('python3', ['-c', SCRIPT], { input, encoding: 'utf8', maxBuffer: 2 ** 28 }));
}

/** What we read from a text, in the same form. Python's times end at microseconds. */
export function byUs(text: string, options = {}): unknown {
  const { format, rules } = new FileCodec('', fileTypeOf('', 'toml'), options);
  const float = (value: number) => {
    const bytes = Buffer.alloc(8);
    bytes.writeDoubleBE(value);
    return { float: Number.isNaN(value) ? 'nan' : bytes.toString('hex') };
  };
  function show(node: any): unknown {
    if (node === null) return show(rules.keys.box('toml.Null', true));
    if (typeof node === 'number' || node instanceof Literal) {
      const value = node instanceof Literal ? node.value : node;
      return /^0x|^[^.eEIN]*$/.test(String(node)) ? { int: String(value) } : float(value as number);
    }
    if (node instanceof Box) {
      const padded = node.payload.replace(
        /(?<=\d:\d\d:\d\d)(?:\.(\d+))?/,
        (_: string, digits = '') => `.${digits.padEnd(6, '0').slice(0, 6)}`,
      );
      return { time: padded.replace(/Z|-00:00/, '+00:00') };
    }
    if (typeof node !== 'object') return node;
    if (Array.isArray(node)) return node.map(show);
    const entries = Object.entries(node).map(([key, item]) => [Buffer.from(key).toString('hex'), show(item)] as const);
    return { map: entries.sort(([a], [b]) => (a < b ? -1 : 1)) };
  }
  const tree = format.read(text, rules);
  const root = Buffer.from(rules.keys.boxWire('toml.Root')).toString('hex');
  return text.includes('toml.Root') ? { map: [[root, show(tree)]] } : show(tree);
}
