import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { bzip2, readHeader, xz } from '../../../../src/entries/avro.ts';
import { loadFile, loadFileSync, updateFile } from '../../../../src/entries/node.ts';
import { tmc } from '../../../cli/support.ts';
import { scratch } from '../../../node/support.ts';
import { rejectionOf } from '../../../support/assert.ts';
import { available, succeeds } from '../../../support/outside.ts';
import { handMade, join, recordsOf, withSchema } from '../support.ts';

const file = scratch();
const noise = (size: number) => createHash('shake128', { outputLength: size }).update('noise').digest();
const prose = Buffer.from(
  Array.from({ length: 9000 }, (_, index) => `${(index * 7919) % 10007} ${'ab港'.repeat(index % 9)}`).join(),
);
const CONTENTS = [
  Buffer.alloc(0),
  Buffer.from('a'),
  prose,
  Buffer.alloc(5e6, 1),
  Buffer.concat([noise(14e4), prose, noise(15e4), prose]),
];
const FLAGS = {
  bzip2: ['-1', '-9'],
  xz: [
    '-0',
    '-6e',
    '-Cnone',
    '-Ccrc32',
    '-Csha256',
    '-T2 --block-size=50000',
    '--lzma2=lc=0,lp=4,pb=0',
    '--lzma2=lc=4,pb=4,dict=4096',
  ],
};

for (const codec of [bzip2, xz]) {
  const name = codec.name as 'xz';
  describe.skipIf(!available(name, succeeds(name, '--help')))(`what the ${name} command compresses`, () => {
    const compress = (input: Uint8Array, flags = '-1') => execFileSync(name, ['-c', ...flags.split(' ')], { input });
    const read = (data: Uint8Array, options = {}) =>
      recordsOf(handMade('string', name, [1, data]), { codecs: [codec] }, options);
    const datum = withSchema('string').encode('größe '.repeat(9));

    test.each(FLAGS[name])('with %s is read', (flags) => {
      for (const content of CONTENTS)
        expect(content.equals(codec.decompress(compress(content, flags), 2 ** 23))).toBe(true);
    });

    test('is read from several streams in a row', async () => {
      expect(await read(join(compress(datum.subarray(0, 9)), compress(datum.subarray(9))))).toEqual([
        'größe '.repeat(9),
      ]);
    });

    test('is refused, or reads the same, wherever it is cut or a bit is changed', async () => {
      const data = compress(datum);
      const codes = new Set<string>();
      for (let at = 0; at < data.length; at++) {
        expect(await rejectionOf(read(data.subarray(0, at)))).toMatchObject({ record: 1, offset: expect.any(Number) });
        const changed = data.map((byte, index) => (index === at ? byte ^ (1 << (at % 8)) : byte));
        await read(changed).then(
          (records) => expect(records).toEqual(['größe '.repeat(9)]),
          (error) => codes.add(error.code),
        );
      }
      expect(codes).toEqual(new Set(['syntax', 'checksum']));
    });

    test('cannot pass maxBytes', async () => {
      const bomb = join(...Array(200).fill(compress(Buffer.alloc(1e6))));
      expect(await rejectionOf(read(bomb, { limits: { maxBytes: 2 ** 20 } }))).toMatchObject({
        code: 'limit',
        limit: 'maxBytes',
      });
    });

    test('is known to the file functions and to tmc, and else only where it is asked for', async () => {
      const bytes = handMade('string', name, [1, compress(datum)]);
      const path = file('a.avro', bytes);
      expect([await loadFile(path), loadFileSync(path)]).toEqual(Array(2).fill('größe '.repeat(9)));
      expect((await tmc(['convert', path, '-'])).stdout).toBe(`"${'größe '.repeat(9)}"\n`);
      expect(await recordsOf((await tmc(['convert', path, '-', '--to', 'avro'])).bytes)).toEqual(['größe '.repeat(9)]);
      await updateFile(path, () => 'new');
      expect([(await readHeader(readFileSync(path))).codec, await loadFile(path)]).toEqual(['deflate', 'new']);
      expect((await rejectionOf(recordsOf(bytes))).code).toBe('unsupported-format');
    });
  });
}
