// Costly inputs in BSON, Protocol Buffers and Binc, in the form of those in costly-inputs.mjs.
import { create, createFileRegistry } from '@bufbuild/protobuf';
import { FileDescriptorProtoSchema, ListValueSchema } from '@bufbuild/protobuf/wkt';
import { createCodec } from 'typed-map-codec';
import { binc } from 'typed-map-codec/binc';
import { bson } from 'typed-map-codec/bson';
import { protobuf } from 'typed-map-codec/protobuf';

const SIZE = 2 ** 20 - 2048;
const hex = (digits) => Buffer.from(digits, 'hex');
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const full = (item, size = SIZE) => Buffer.alloc(size - (size % item.length), item);
const nest = (levels, inner, wrap) => Array.from({ length: levels }).reduce(wrap, inner);

function document(elements) {
  const bytes = join([0, 0, 0, 0], elements, [0]);
  bytes.writeInt32LE(bytes.length);
  return bytes;
}

/** A BSON array that is full of one element. Its keys are empty, which readers let pass. */
const bsonArray = (type, value, options) => [
  bson(),
  document(join([4, 0x61, 0], document(full(join([type, 0], value))))),
  options,
];

function bincArray(item, before = [0], size = SIZE) {
  const head = Buffer.alloc(5, 0x62);
  head.writeUInt32BE(Math.floor(size / item.length) + 1, 1);
  return join(head, before, full(item, size));
}

function delimited(tag, content) {
  const length = [];
  let rest = content.length;
  for (; rest > 127; rest >>>= 7) length.push((rest & 127) | 128);
  return join([tag], length, [rest], content);
}

/** A Struct whose one list is full of one Value. */
const structList = (value) => [
  protobuf(),
  delimited(0x0a, delimited(0x12, delimited(0x32, full(delimited(0x0a, value))))),
];

/** A message that holds itself in fields 1 and 2, the second as a group. It has packed numbers, and `spare` lists. */
function message(spare, data, messages) {
  const [label, typeName] = [3, '.Node'];
  const field = [
    { name: 'children', number: 1, label, type: 11, typeName },
    { name: 'group', number: 2, label: 1, type: 10, typeName },
    { name: 'numbers', number: 3, label, type: 18 },
    { name: 'blobs', number: 4, label, type: 12 },
    ...Array.from({ length: spare }, (_, index) => ({ name: `f${index}`, number: 20 + index, label, type: 5 })),
  ];
  const file = create(FileDescriptorProtoSchema, { name: 'node.proto', messageType: [{ name: 'Node', field }] });
  return [protobuf({ schema: createFileRegistry(file, () => undefined).getMessage('Node'), messages }), data];
}

const longSymbol = (text) => join([0xb6, 1], hex(text.length.toString(16).padStart(8, '0')), text);

export const costlyBinaryInputs = {
  bsonMinKeys: () => bsonArray(0xff, []),
  bsonObjectIds: () => bsonArray(0x07, Buffer.alloc(12, 1)),
  bsonRegExps: () => bsonArray(0x0b, [0, 0]),
  bsonEmptyBinaries: () => bsonArray(0x05, [0, 0, 0, 0, 0x80]),
  bsonDates: () => bsonArray(0x09, Buffer.alloc(8)),
  bsonDecimals: () => bsonArray(0x13, hex('0100000000000000000000000000fe5f')),
  bsonExactDecimals: () => bsonArray(0x13, hex('0100000000000000000000000000fe5f'), { exact: true }),
  bsonExactDoubles: () => bsonArray(0x01, Buffer.alloc(8), { exact: true }),
  bsonIndexKeys: () => bsonArray(0x03, document(join([0x0a], '1000\0'))),
  bsonNests: () =>
    bsonArray(
      0x04,
      nest(200, document([]), (inner) => document(join([4, 0], inner))),
    ),
  structEmptyMaps: () => structList(hex('2a00')),
  structNests: () => structList(nest(200, hex('0800'), (inner) => delimited(0x32, delimited(0x0a, inner)))),
  emptyMessages: () => message(0, full(hex('0a00'))),
  wideMessages: () => message(300, full(hex('0a00'))),
  wideGeneratedMessages: () => message(300, full(hex('0a00')), true),
  generatedMessages: () => message(0, full(hex('0a00'), SIZE / 4), true),
  generatedIndexKeys: () => [
    protobuf({ schema: ListValueSchema, messages: true }),
    full(delimited(0x0a, delimited(0x2a, delimited(0x0a, join(delimited(0x0a, '1000'), hex('12020800'))))), SIZE / 2),
  ],
  packedNumbers: () => message(0, delimited(0x1a, full([1]))),
  packedGeneratedNumbers: () => message(0, delimited(0x1a, full([1])), true),
  emptyBlobs: () => message(0, full(hex('2200'))),
  unknownFields: () => message(0, full(hex('7800'))),
  nestedGroups: () => message(0, join(full([0x13], 200), full(hex('1801')), full([0x14], 200))),
  openGroups: () => message(0, join(full([0x7b], SIZE / 2), full([0x7c], SIZE / 2))),
  bincEmptyMaps: () => [binc(), bincArray([0x74])],
  bincEmptyBytes: () => [binc(), bincArray([0x54])],
  bincNests: () => [binc(), bincArray(join(full([0x65], 200), [0x64])), { exact: true }],
  bincTimes: () => [binc(), bincArray(hex('8100'))],
  bincExactFloats: () => [binc(), bincArray([0x06]), { exact: true }],
  bincNumberKeyedMaps: () => [binc(), bincArray(hex('750707'))],
  bincErrors: () => [
    binc(),
    createCodec({ format: binc({ symbols: true }) }).encode(
      Array(32_000).fill(Object.assign(new RangeError('a', { cause: 1n }), { code: 'E' })),
    ),
    { exact: true },
  ],
  bincSymbolKeys: () => [binc(), bincArray(hex('75b00100'), longSymbol('|a.B'.repeat(1e5)), SIZE / 2)],
  bincSymbolTexts: () => [
    binc(),
    join([0x75, 0x4e], 'a|*url.URL', bincArray(hex('b001'), longSymbol(`a:${'b'.repeat(4e5)}`), SIZE / 2)),
  ],
};

/** Those that are read. The others pass a limit. */
// biome-ignore format: a word list
export const BINARY_READ = ['bsonObjectIds', 'bsonDates', 'bsonExactDoubles', 'bsonIndexKeys', 'bsonNests', 'structEmptyMaps', 'structNests',
  'generatedMessages', 'packedNumbers', 'packedGeneratedNumbers', 'openGroups', 'bincEmptyMaps', 'bincNests', 'bincErrors'];
