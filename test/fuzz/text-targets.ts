import type { CodecOptions, Format } from '../../src/entries/index.ts';
import { collect } from '../support/assert.ts';
import { FIXTURES, holder } from '../support/fixtures.ts';
import { asDocument, codecOf, isTable, TEXT_FORMATS } from '../support/text-formats.ts';
import { type Case, caseOf, PROBE } from './case.ts';
import { mutate, pick, type Random } from './mutate.ts';

const OPTIONS: Omit<CodecOptions, 'format'>[] = [
  {},
  { references: true, adapters: [holder] },
  { unknownTags: 'error', limits: { maxDepth: 5, maxDigits: 30 } },
  { exact: true },
];

/** What other programs write, and we never do. */
const FOREIGN: Record<string, string[]> = {
  toml: [
    "a.b = 0xff_ff # c\n'd' = '''\ne\\'''\n[f.g]\nh = [1979-05-27, 07:32, 1979-05-27 07:32:00.5-08:00, +inf]\n[f]\n",
    '[[a]]\nb = { c.d = 1_0.5e+1,\n e = "\\u00e9\\x41" }\n[[a.f]]\n[[a]]\ng = """\\\n  h"""\n',
    '"a|x.Y" = [1.10, 0o7, 9223372036854775807, nan, 2020-01-01]\n"b|time.Time" = 2020-01-01\n',
  ],
  csv: [
    'sep=;\r\n"a|number"; b|decimal.Decimal; c;\r\n1,5; 1.234,50; "x\r\ny";\r\n;;;\r\n',
    "a|x.Y|number,b|boolean,c|string,d|json\n1.10,TRUE,'null,[1e3]\n|=,|int=5,,null\n",
  ],
  tsv: ['a\t404\tc|int\r"x\t"""\t\'=1\t0x1f\r'],
  xml: [
    '<object>\n <a type="uint">\n  18446744073709551615\n</a><b><c>&#65;<![CDATA[<]]></c></b><!-- d --></object>',
    '<objects><object tag="x.Y"><objects><object type="float">1.10</object><object type="bool">T</object></objects></object></objects>',
  ],
};

/** Small documents of one of the text formats, ours and other programs'. */
export const textCorpusOf = (format: Format<string>): Buffer[] =>
  [
    ...FIXTURES.map(({ value, options }) => codecOf(format, options).encode(asDocument(format, value))),
    ...Array.from({ length: 8 }, () => FOREIGN[format.name]!).flat(),
  ].map((text) => Buffer.from(text));

function documents(format: Format<string>) {
  const codecs = OPTIONS.map((options) =>
    [options.exact, false].map((exact) => codecOf(format, { ...options, exact })),
  );
  const corpus = textCorpusOf(format);
  return (random: Random): Case => {
    const [codec, bytes] = [pick(random, codecs), mutate(random, pick(random, corpus), corpus, false)];
    return caseOf(codec, bytes.toString(), (own) => own.decode(bytes), [asDocument(format, PROBE)]);
  };
}

function streams(format: Format<string>) {
  const codec = codecOf(format);
  const corpus = textCorpusOf(format);
  return (random: Random): Case => {
    const bytes = mutate(random, pick(random, corpus), corpus, false);
    const cut = random(bytes.length + 1);
    const read = () => collect(codec.decodeStream([bytes.subarray(0, cut), bytes.subarray(cut)]));
    return caseOf([codec, codec], [bytes.toString(), cut], read, [[PROBE]]);
  };
}

export const TEXT_TARGETS = Object.fromEntries(
  Object.entries(TEXT_FORMATS).flatMap(([name, format]) => [
    [name, () => documents(format)],
    ...(isTable(format) ? [[`${name}-stream`, () => streams(format)]] : []),
  ]),
);

/** Makes a function from random numbers to a large input, which `swell` makes of a small one. */
export function textCostCases(swell: (random: Random, bytes: Buffer) => Buffer) {
  const corpora = Object.values(TEXT_FORMATS).map((format) => [format, textCorpusOf(format)] as const);
  return (random: Random) => {
    const [format, corpus] = pick(random, corpora);
    const data = swell(random, random(2) ? pick(random, corpus) : mutate(random, pick(random, corpus), corpus, false));
    const codec = codecOf(format, { exact: !random(3), limits: { maxBytes: 2 ** 20 } });
    return { format: format.name, data, decode: () => codec.decode(data) };
  };
}
