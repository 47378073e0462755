import fc from 'fast-check';

// Files as other people and programs write them, with much that we would write otherwise.

const name = fc.constantFrom('a', 'b', 'c', 'mode', 'debug', 'name');
// biome-ignore format: a table
const scalar = fc.constantFrom(
  '0644', '644', 'yes', '"yes"', 'No', 'on', '1.0', '1', '3.10', '1e3', '1_000', '0x1F', '1:30', '2024-01-01', "'2024-01-01'", '~', 'null',
  'true', 'word', "'it''s'", '"a\\tb"', '1.2.3', '10.0.0.1', '!Ref X', '!Sub "x.y"', '!!str 5', '!!float 1', '.inf', '12345678901234567890',
);

const { block } = fc.letrec<{ block: string; value: string }>((tie) => {
  const nested = (text: string) => `\n${text.replace(/^(?=.)/gm, '  ')}`;
  const line = fc.tuple(scalar, fc.constantFrom('', '', ' # why')).map(([text, comment]) => ` ${text}${comment}\n`);
  const key = fc.oneof({ weight: 6, arbitrary: name }, fc.constantFrom('404', 'on'));
  return {
    value: fc.oneof(
      { maxDepth: 3 },
      { weight: 4, arbitrary: line },
      fc.array(scalar, { maxLength: 3 }).map((items) => ` [${items.join(', ')}]\n`),
      fc.constantFrom(
        ' *base\n',
        ' *list\n',
        ' { a: }\n',
        ' {a: , b: 1.0}\n',
        '\n  - 1.0 # one\n  - 1 # two\n',
        ' |\n  two\n  lines\n',
        '\n  <<: *base\n  own: 1.0\n',
        ' !GetAtt [X, 0644]\n',
      ),
      tie('block').map(nested),
      fc
        .array(tie('value'), { minLength: 1, maxLength: 3 })
        .map((items) => nested(items.map((item) => `-${item}`).join(''))),
    ),
    block: fc
      .uniqueArray(fc.tuple(key, tie('value'), fc.constantFrom('', '', '# note\n')), {
        minLength: 1,
        maxLength: 4,
        selector: ([each]) => each,
      })
      .map((entries) => entries.map(([each, value, note]) => `${note}${each}:${value}`).join('')),
  };
});

/** YAML with anchors, merges, tags and the types of version 1.1. It may lack its last line break. */
export const yaml = fc
  .tuple(block, fc.boolean())
  .map(
    ([text, endsLine]) =>
      `base: &base\n  debug: off\n  mode: 0755\nlist: &list [1.0, no]\n${endsLine ? text : text.trimEnd()}`,
  );

function binary(
  scalars: string[],
  list: (count: number) => string[],
  map: (count: number) => string[],
  text: (size: number) => string[],
) {
  const framed = (heads: string[], body: string) => fc.constantFrom(...heads).map((head) => head.replace('%', body));
  const key = name.chain((each) =>
    framed(text(each.length), Buffer.from(each).toString('hex')).map((hex) => [each, hex]),
  );
  const { object } = fc.letrec<{ object: string; value: string }>((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      { weight: 4, arbitrary: fc.constantFrom(...scalars) },
      tie('object'),
      fc.array(tie('value'), { maxLength: 3 }).chain((items) => framed(list(items.length), items.join(''))),
    ),
    object: fc
      .uniqueArray(fc.tuple(key, tie('value')), { minLength: 1, maxLength: 4, selector: ([[each]]) => each })
      .chain((entries) => framed(map(entries.length), entries.map(([[, hex], value]) => hex + value).join(''))),
  }));
  return object.map((hex) => Buffer.from(hex, 'hex'));
}

/** MessagePack with wide heads, timestamps, extensions, whole floats and maps with other keys. */
export const msgpack = binary(
  [
    '01',
    'cd0001',
    'cfffffffffffffffff',
    'ca3f800000',
    'cb3ff0000000000000',
    'cb7ff0000000000000',
    'd6ff00000001',
    'c70cff000000000000000000000001',
    'd40501',
    'c40101',
    'd90178',
    'c0',
    '8101cb4000000000000000',
  ],
  (count) => [`9${count}%`, `dc000${count}%`],
  (count) => [`8${count}%`, `de000${count}%`],
  (size) => [`a${size}%`, `d90${size}%`],
);

/** The same for CBOR, with indefinite lengths and tags too. */
export const cbor = binary(
  [
    '01',
    '190001',
    '1bffffffffffffffff',
    'f93c00',
    'fb3ff0000000000000',
    'f97c00',
    'c11a00000001',
    'c24101',
    'c48221196ab3',
    'd81e820103',
    'd901028101',
    'd904d2f93c00',
    '4101',
    '7f6178ff',
    'f6',
    'a201f9400020f7',
  ],
  (count) => [`8${count}%`, '9f%ff'],
  (count) => [`a${count}%`, `b80${count}%`, 'bf%ff'],
  (size) => [`6${size}%`, `780${size}%`],
);
