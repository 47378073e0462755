import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createCodec, Duration } from '../../../src/entries/index.ts';
import { xml } from '../../../src/entries/xml.ts';
import { FileCodec } from '../../../src/node/files/file-codec.ts';
import { revise } from '../../../src/node/files/revise.ts';
import { edited } from '../../node/support.ts';
import * as any from '../../support/arbitraries.ts';
import { assertSame, errorOf } from '../../support/assert.ts';
import { checkEdits, edits } from '../../support/edits.ts';
import { fileTypeOf } from '../../support/formats.ts';
import { available, succeeds } from '../../support/outside.ts';

const codec = createCodec({ format: xml() });
const HEAD = '<?xml version="1.0"?>';

// biome-ignore format: one case to a line
test.each<[unknown, string]>([
  [{ name: 'Ada', age: 36, tall: false, rate: 0.5 }, '<object><name type="string">Ada</name><age type="int">36</age><tall type="bool">false</tall><rate type="float">0.5</rate></object>'],
  [[{ a: { b: null } }, [1]], '<objects><object><a><object><b type="null"/></object></a></object><objects><object type="int">1</object></objects></objects>'],
  [{ wait: Duration.seconds(5) }, '<object><wait tag="time.Duration" type="string">5s</wait></object>'],
  [5n, '<object tag="int" type="string">5</object>'],
  [{ '': 1, '1 a:b': 2, _x0020_: 3, größe: 4 }, '<object><_x_ type="int">1</_x_><_x0031__x0020_a_x003A_b type="int">2</_x0031__x0020_a_x003A_b><_x005F_x0020_ type="int">3</_x005F_x0020_><größe type="int">4</größe></object>'],
  ['<a>&]]>\r', '<object type="string">&lt;a&gt;&amp;]]&gt;&#13;</object>'],
  ['\0_x0000_\ud800', '<object type="string" escaped="true">_x0000__x005F_x0000__xD800_</object>'],
  ['\n a\n', '<object type="string" xml:space="preserve">\n a\n</object>'],
])('%o has its exact text', (value, text) => {
  expect(codec.encode(value)).toBe(HEAD + text);
  assertSame(codec.decode(text), value);
});

test('any key and any text come back, with and without types', () => {
  const pieces = ['_', '_x', '0020', '005F', '_x_', 'x', '\ud800', '\uffff', '\n', ' ', 'object', 's', '<', '\0'];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((list) => list.join(''));
  fc.assert(
    fc.property(text, text, fc.boolean(), (key, value, types) => {
      const own = createCodec({ format: xml({ types }), indent: 2 });
      const original = [{ [key]: value }, { [key]: { [key]: value } }, value];
      assertSame(own.decode(Buffer.from(own.encode(original))), original);
    }),
    any.seeded(1000),
  );
});

test("it reads the layout of Go's stretchr/codecs, which puts each text on a line of its own", () => {
  const text =
    `${HEAD}<object>\n  <name type="string">\n    Ada\n</name><id type="uint">\n    18446744073709551615\n</id>` +
    '<home type="">\n    <object>\n      <city>\n        Oslo\n</city>\n</object>\n</home><work><city> Bergen</city></work>' +
    '<top type="float">+Inf</top><ok type="bool">T</ok><note><![CDATA[<b>]]><!-- x -->&#33;</note>\n</object>';
  assertSame(codec.decode(text), {
    name: 'Ada',
    id: 2n ** 64n - 1n,
    home: { city: 'Oslo' },
    work: { city: ' Bergen' },
    top: Infinity,
    ok: true,
    note: '<b>!',
  });
});

// biome-ignore format: one case to a line
test.each<[string, string, number, RegExp]>([
  [`${HEAD}\n<!DOCTYPE object [<!ENTITY a "b">]><object>&a;</object>`, 'unsupported-format', 2, /DOCTYPE/],
  ['<project>\n</project>', 'unsupported-format', 1, /root element is "project"/],
  ['<object>\n<a id="1">x</a></object>', 'unsupported-format', 2, /"a" has the attribute "id"/],
  ['<object xmlns="urn:x"/>', 'unsupported-format', 1, /"xmlns"/],
  ['<object>\n<p>a <b>b</b></p></object>', 'unsupported-format', 2, /"p" has text/],
  ['<object>\n<p>a <object/></p></object>', 'unsupported-format', 2, /"p" has text/],
  ['<object><a/>\n<a/></object>', 'duplicate-key', 2, /"a" stands twice/],
  ['<objects>\n<item/></objects>', 'unsupported-format', 2, /"item" stands in a list/],
  ['<object><a type="date">1</a></object>', 'unsupported-format', 1, /unknown type "date"/],
  ['<object><a tag="b">1</a></object>', 'unsupported-format', 1, /"b" for its tag/],
  ['<object>\n<a type="int">1.5</a></object>', 'invalid-payload', 2, /"1.5" as int \(at a/],
  ['<object>\n\n<a tag="time.Time">soon</a></object>', 'invalid-payload', 3, /time.Time/],
  ['<object>\n<a>&nbsp;</a></object>', 'syntax', 2, /entity/],
  ['<object>\n<a></b></object>', 'syntax', 2, /close tag/],
  ['<object/>\n<object/>', 'syntax', 2, /one root/],
  ['<object>\n<a>x', 'truncated', 2, /unclosed/],
  ['<object>'.repeat(5000), 'limit', 1, /maxDepth/],
])('bad input %# names its cause', (text, code, line, message) => {
  expect(errorOf(() => codec.decode(text))).toMatchObject({ code, line, message: expect.stringMatching(message) });
});

test.skipIf(!available('xmllint', succeeds('xmllint', '--version')))('any value survives xmllint', () => {
  const values = fc.sample(any.value, any.seeded(400));
  for (const flags of [['--c14n'], ['--encode', 'ASCII', '--oldxml10', '--c14n']]) {
    assertSame(
      codec.decode(execFileSync('xmllint', [...flags, '-'], { input: codec.encode(values), maxBuffer: 2 ** 28 })),
      values,
    );
  }
});

const SAVED = `<?xml version="1.0" encoding="UTF-8"?>
<!-- head -->
<object>
  <!-- the port -->
  <port type='int'>80</port>
  <db><host>a</host><pool><size type="float">4.50</size></pool></db>
  <waits tag="time.Duration">
    <objects>
      <object type="string">90s</object> <!-- slow -->
    </objects>
  </waits>
  <mixed><objects><object tag="js.Set"><objects><object/></objects></object><objects/></objects></mixed>
</object>
`;

test('a change touches nothing else', async () => {
  const next = await edited('xml', SAVED, (value) => {
    value.port = 81;
    value.waits.push(Duration.seconds(1));
  });
  const added = '90s</object>\n      <object type="string">1s</object>';
  expect(next).toBe(SAVED.replace("'int'>80", '"int">81').replace('90s</object>', added));
});

test('a file is read and changed in the code page that it declares', async () => {
  const text = '<?xml version="1.0" encoding="ISO-8859-1"?><object><a>Zoë</a></object>';
  const file = new FileCodec('', fileTypeOf('', 'xml'), {});
  const { value, bytes } = await revise(file, Buffer.from(text, 'latin1'), (old: any) => ({ ...old, b: '€' }));
  expect(value).toEqual({ a: 'Zoë', b: '€' });
  expect(Buffer.from(bytes!).toString('latin1')).toBe(text.replace('</a>', '</a><b type="string">&#8364;</b>'));
});

test('any edits give the wanted value', async () => {
  const texts = fc.oneof(fc.constant(SAVED), any.value.map(codec.encode));
  await fc.assert(
    fc.asyncProperty(texts, edits, async (text, list) => {
      expect((await checkEdits('xml', text, list)).includes('<!-- head -->')).toBe(text === SAVED);
    }),
    any.seeded(200),
  );
});
