import type { BuiltinFormat } from '../../builtin-format.ts';
import { fromRootMap, toRootMap } from '../../bytes/tree/root-map.ts';
import { locateBy, Trail, withPath } from '../../bytes/tree/trail.ts';
import type { Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { delimited, streamDecoder, unframe } from './streams.ts';
import { ROOT, StructReader, StructWriter } from './struct.ts';
import { WireReader, WireWriter } from './wire.ts';

function write(tree: Node, rules: Rules): Uint8Array {
  const [output, trail] = [new WireWriter(rules.limits), new Trail()];
  const map = toRootMap(tree, ROOT, rules);
  withPath(trail.steps, rules, () => new StructWriter(output, rules, trail).struct(map, map !== tree));
  return output.finish();
}

function readMap(data: Uint8Array, rules: Rules, trail = new Trail()): Record<string, Node> {
  const input = new WireReader(data);
  return withPath(trail.steps, rules, () => new StructReader(input, rules, trail).struct(data.length), input);
}

/** Protocol Buffers, with each document as a `google.protobuf.Struct`. It needs no package. */
export const protobufFormat: BuiltinFormat<Uint8Array> = {
  name: 'protobuf',
  mediaTypes: ['application/protobuf', 'application/x-protobuf', 'application/vnd.google.protobuf'],
  extensions: ['.binpb', '.pb'],
  binary: true,
  mayBeEmpty: true,
  write,
  read: (data, rules) => fromRootMap(readMap(data, rules), ROOT, rules),
  locate(data, wirePath, rules) {
    const seek = (path: typeof wirePath) => locateBy((rules, trail) => readMap(data, rules, trail), path, rules);
    const position = seek(wirePath);
    return 'offset' in position && position.offset ? position : seek([rules.keys.boxWire(ROOT), ...wirePath]);
  },
  streams: delimited,
  files: { unframe },
  native: { number: (value) => typeof value === 'number' },
  bind: (rules, plain) => ({ decodeStream: streamDecoder(protobufFormat, rules, plain.decode) }),
};
