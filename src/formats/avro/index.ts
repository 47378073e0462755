import type { BuiltinFormat } from '../../builtin-format.ts';
import { Encoder } from '../../core/encode/encoder.ts';
import type { Direct, Operations } from '../../core/format/codec-format.ts';
import { decodeTree } from '../../core/format/documents.ts';
import type { Rules } from '../../core/rules.ts';
import { bindFiles } from './container/bind.ts';
import { NATIVE } from './values/lower.ts';

/** Makes an Avro format. Avro works on values, so `write` and `read` convert between those and the tagged tree. */
export function formatFrom<Wire extends string | Uint8Array>(
  bind: (rules: Rules) => Operations<Wire> & Partial<Direct<Wire>>,
): BuiltinFormat<Wire> {
  return {
    name: 'avro',
    mediaTypes: ['application/avro', 'avro/binary', 'application/x-avro', 'application/vnd.apache.avro'],
    extensions: ['.avro'],
    binary: true,
    shapes: { isTyped: true },
    native: NATIVE,
    bind,
    write: (tree, rules) => bind(rules).encode(decodeTree(tree, rules)),
    read: (data, rules) => new Encoder(rules).root(bind(rules).decode(data)),
  };
}

/** Avro container files, each with a schema derived from its values. */
export const avroFormat: BuiltinFormat<Uint8Array> = /* @__PURE__ */ formatFrom((rules) => bindFiles(rules, {}));
