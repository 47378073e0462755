import { describe, expect, test } from 'vitest';
import { deriveSchema } from '../../src/entries/avro.ts';
import { binc } from '../../src/entries/binc.ts';
import { bson } from '../../src/entries/bson.ts';
import { csv, tsv } from '../../src/entries/csv.ts';
import { createCodec, Duration } from '../../src/entries/index.ts';
import { protobuf } from '../../src/entries/protobuf.ts';
import { toml } from '../../src/entries/toml.ts';
import { xml } from '../../src/entries/xml.ts';
import { assertSame } from '../support/assert.ts';
import { hasChromium, settled, usePlayground } from './support.ts';

const VALUE = [{ id: 7n, city: 'Köln', wait: Duration.seconds(90) }];
const ROWS = ['value 1 item Array', '0 3 keys Object', 'id 7n bigint', 'city "Köln" string', 'wait 1m30s Duration'];
const encode = (format: any): any => createCodec({ format }).encode(VALUE);

describe.skipIf(!hasChromium)('the playground', () => {
  const visit = usePlayground();

  describe('in use', () => {
    test('opens on an example, and each other example is one click away', async () => {
      const { page, rows, text, click } = await visit();
      expect(await rows()).toEqual(expect.arrayContaining(['timeout 1m30s Duration', 'regions 2 items Set']));
      for (const id of ['document', 'tree', 'sizes', 'output', 'schema']) {
        expect((await page.locator(`#${id}`).boundingBox())!.y, `${id} is on the first screen`).toBeLessThan(750);
      }
      for (const [name, format, row] of [
        ['Order in JSON', 'JSON', 'placed 2031-04-05T10:00:00.123456789+02:00 Time'],
        ['Table in CSV', 'CSV', 'total 19.99 Decimal'],
        ['TOML', 'TOML', 'port 8443 uint16'],
        ['MessagePack as hex', 'MessagePack in hex', 'id 7n bigint'],
        ['A cycle', 'YAML', 'team the same object as team Object'],
      ] as const) {
        await click(name);
        expect(await text('status')).toContain(`Recognised as ${format},`);
        expect(await rows()).toContain(row);
      }
    });

    test('takes a document that is typed, pasted, opened or dropped', async () => {
      const { page, rows, text, click, paste, fill, field } = await visit();
      const expectRead = async (status: string) => {
        await settled(page);
        expect([await text('status'), await rows()]).toEqual([expect.stringContaining(status), ROWS]);
      };
      await click('Clear the document');
      expect([await text('status'), await page.isVisible('#sizes')]).toEqual(['The document is empty.', false]);
      await page.keyboard.type(encode(csv()));
      await expectRead('as CSV');
      await paste('Document', encode('yaml'));
      await expectRead('as YAML');
      await fill('Document', Buffer.from(encode('cbor')).toString('base64'));
      await expectRead('as CBOR in base64');

      const [chooser] = await Promise.all([page.waitForEvent('filechooser'), click('Open file')]);
      await chooser.setFiles({ name: 'a.avro', mimeType: 'application/avro', buffer: Buffer.from(encode('avro')) });
      await expectRead('a.avro: Recognised as Avro');
      expect(await field('Document').inputValue()).toMatch(/^4f 62 6a 01 /);

      const dataTransfer = await page.evaluateHandle(
        (bytes) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([new Uint8Array(bytes)], 'b.msgpack'));
          return transfer;
        },
        [...encode('msgpack')],
      );
      await page.dispatchEvent('h1', 'drop', { dataTransfer });
      await expectRead('b.msgpack: Recognised as MessagePack');
      // The file's name no longer speaks for what is pasted over it.
      await paste('Document', encode('json'));
      await expectRead('Recognised as JSON');
    });

    test('lets the format be chosen', async () => {
      const { page, rows, text, fill } = await visit();
      await fill('Document', '{a: 1}');
      expect(await text('document-problem')).toContain('in JSON');
      await page.getByLabel('Format of the document').selectOption('YAML');
      await settled(page);
      expect([await text('status'), await text('document-problem')]).toEqual(['Read as YAML, 6 bytes.', '']);
      expect(await rows()).toContain('a 1 number');
    });

    test('shows every format with its true size, and downloads what the library reads back', async () => {
      const { page, rows, text, fill, choose, download, click } = await visit();
      await fill('Document', encode('json'));
      const formats = {
        ...{ JSON: 'json', YAML: 'yaml', TOML: toml(), CSV: csv(), TSV: tsv(), XML: xml() },
        ...{ MessagePack: 'msgpack', CBOR: 'cbor', BSON: bson(), Protobuf: protobuf(), Binc: binc(), Avro: 'avro' },
      };
      for (const [index, [label, format]] of Object.entries(formats).entries()) {
        await choose(label);
        const { bytes } = await download('Download the output');
        assertSame(createCodec({ format: format as any }).decode(bytes), VALUE);
        expect(await page.textContent('.choice:has(:checked)')).toBe(`${label} ${bytes.length} B`);
        expect(await text('output')).toBe(index < 6 ? `${bytes}` : bytes.toString('hex').match(/../g)!.join(' '));
        // Chromium drops downloads past ten in a second.
        await page.waitForTimeout(100);
      }
      const schema = await download('Download the schema');
      expect([schema.name, `${schema.bytes}`]).toEqual(['value.avsc', await text('schema')]);
      expect(JSON.parse(await text('schema'))).toEqual(deriveSchema([VALUE]));

      await choose('Binc');
      await click('Use as document');
      expect([await text('status'), await rows()]).toEqual([expect.stringContaining('as Binc in hex'), ROWS]);

      await click('Settings');
      await choose('CSV');
      expect(await text('output')).toMatch(/^CSV cannot hold this value\. A table must be a list of maps/);
      expect(await page.getByRole('link', { name: 'Download the output' }).isVisible()).toBe(false);
    });

    test('takes the tags off by a shape, and gives an untagged file its types', async () => {
      const { page, rows, text, fill, click, field } = await visit();
      expect(await page.locator('#output mark').count()).toBe(6);
      await fill('Shape', '{ "timeout": "time.Duration" }');
      expect(await text('output')).toContain('"timeout": "1m30s"');
      expect(await page.locator('#output mark').count()).toBe(5);
      await click('Take from the value');
      expect(JSON.parse(await field('Shape').inputValue())).toMatchObject({ lastId: 'int', regions: 'js.Set' });
      const bare = await text('output');
      expect(bare).not.toContain('|');
      expect(await page.textContent('.choice:has(:checked)')).toBe(`JSON 295 → ${bare.length} B`);
      expect(await text('shape-effect')).toBe(`JSON takes ${bare.length} bytes with it, and 295 with tags.`);

      await click('Untagged file with a shape');
      expect(await rows()).toEqual(
        expect.arrayContaining(['version "1.10" by shape string', 'interval 1m30s by shape Duration']),
      );
      await page.getByLabel('Write with the shape').uncheck();
      expect(await text('output')).toContain('"interval|time.Duration": "1m30s"');
      await click('Clear the shape');
      expect(await rows()).toEqual(expect.arrayContaining(['version 1.1 number', 'interval "90s" string']));
    });

    test("guesses a table's types, and says what it leaves as text and which path matches nothing", async () => {
      const { rows, text, fill, click } = await visit();
      await fill('Document', 'n,day\n1,01/02/2024\nNA,03/04/2024\n');
      await click('Guess types');
      expect(await rows()).toEqual(expect.arrayContaining([expect.stringMatching(/^n 1n .*bigint/)]));
      expect(await text('shape-notices')).toMatch(/"day" stays text/);
      await fill('Shape', '{ "Day": "string" }');
      expect(await text('shape-notices')).toBe('The path "Day" matches nothing. Did you mean "day"?');
    });

    test('points at the line of an error, in the document and in the shape', async () => {
      const { page, fill, click, selection, field, rows } = await visit();
      const alerts = () => page.getByRole('alert').allTextContents();
      await fill('Document', `${'# filler\n'.repeat(99)}wait|time.Duration: soon\n`);
      expect(await alerts()).toEqual([expect.stringMatching(/Cannot read "soon".*line 100/), '']);
      expect(await field('Document').getAttribute('aria-invalid')).toBe('true');
      expect(await rows()).toEqual([]);
      await field('Document').evaluate((area) => area.scrollTo(0, 0));
      await click('Go to line 100');
      expect(await selection()).toEqual(['document', 'soon']);
      const box = (await field('Document').boundingBox())!;
      const stripe = async () => (await page.locator('.wrong-line').boundingBox())!.y - box.y;
      await expect.poll(stripe, { timeout: 10_000 }).toSatisfy((y: number) => y > 0 && y < box.height);

      await fill('Document', 'a: 1\nwait: soon\n');
      await fill('Shape', '{\n  "a": "int",\n  "wait": "Duration"\n}');
      expect(await alerts()).toEqual(['', expect.stringContaining('did you mean time.Duration?')]);
      await click('Go to line 3');
      expect(await selection()).toEqual(['shape', '"Duration"']);
      await fill('Shape', '{ "wait": "time.Duration" }');
      expect(await alerts()).toEqual([expect.stringContaining('Go to line 2'), '']);
    });
  });

  describe('with hostile input', () => {
    test('asks for nothing but its own files, works offline, and its policy holds', async () => {
      const { page, requests, faults, fill, rows } = await visit();
      await page.context().setOffline(true);
      await fill('Document', encode('yaml'));
      expect(await rows()).toEqual(ROWS);
      expect([...new Set(requests)].sort()).toEqual(['/', '/icon.svg', '/page.js', '/style.css', '/worker.js']);
      await page.context().setOffline(false);
      expect(faults).toEqual([]);

      const outcomes = await page.evaluate(async () => {
        const attempts = [() => fetch('/icon.svg'), () => setTimeout('0'), () => document.write('<b>')];
        return (await Promise.allSettled(attempts.map(async (attempt) => attempt()))).map(({ status }) => status);
      });
      expect(outcomes).toEqual(['rejected', 'rejected', 'rejected']);
      await page.close();
      faults.length = 0;
    });

    test('keeps text and file names as text', async () => {
      const { page, open, fill, rows, text } = await visit();
      const markup = '<img src=x onerror=alert(1)><script>alert(2)</script>';
      const strays = () => page.locator('main img, main script').count();
      await open(`${markup}.json`, JSON.stringify({ [markup]: markup, 'u|*url.URL': 'javascript:alert(3)' }));
      expect(await text('status')).toContain(`${markup}.json`);
      expect(await rows()).toContain(`${markup} "${markup}" string`);
      for (const id of ['output', 'schema']) expect(await text(id)).toContain(markup);
      expect([await strays(), await page.locator('a:not([href^="blob:"])').count()]).toEqual([0, 0]);
      await fill('Document', 'a|int: <img src=x>');
      await fill('Shape', '{"a": "<img/src=x>"}');
      for (const id of ['document-problem', 'shape-problem']) expect(await text(id)).toContain('<img');
      expect(await strays()).toBe(0);
      await fill('Document', 'f: !!js/function "function () { alert(4) }"');
      expect((await rows())[1]).toContain('"function () { alert(4) }"');
    });

    test('cuts what it draws of a large document, says so, and still finds a late error', async () => {
      const { page, paste, open, rows, text, field, download, click, selection } = await visit();
      const records = Array.from({ length: 5000 }, (_, n) => `{"n|int":"${n}"}`);
      await paste('Document', `[\n${records.join(',\n')}\n]`);
      expect((await field('Document').inputValue()).length).toBeLessThanOrEqual(60_000);
      expect(await text('document-cut')).toContain('only a part is shown');
      expect((await rows()).at(-1)).toBe('4,900 more not shown');
      expect(await text('output-note')).toContain('Only the start is shown');
      expect(JSON.parse(`${(await download('Download the output')).bytes}`)).toHaveLength(5000);
      expect(await page.locator('*').count()).toBeLessThan(5000);

      await paste('Document', `[\n${records.join(',\n')},\n{"n|int":"x"}\n]`);
      await click('Go to line 5002');
      expect(await selection()).toEqual(['document', '"x"}']);
      expect(await page.locator('.gutter').first().textContent()).toMatch(/^4997\n/);

      await open('accents.json', `"a${'\u0301'.repeat(50_000)}"`);
      expect([await field('Document').inputValue(), await text('output')]).toEqual(['"a', '"a']);

      await open('big.json', Buffer.alloc(4 * 2 ** 20 + 1, ' '));
      expect(await text('document-problem')).toContain('up to 4 MiB');
    });

    test('refuses what grows without end, and leaves slow work for the next request', async () => {
      const { page, fill, text, rows, click } = await visit();
      const aliases = Array.from({ length: 60 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`);
      await fill('Document', `a0: &a0 [x]\n${aliases.join('\n')}`);
      expect(await text('document-problem')).toContain('maxBytes');
      await fill('Document', '['.repeat(5000));
      expect(await text('document-problem')).toContain('maxDepth');
      const references = Array.from({ length: 20 }, (_, n) => `a${n + 1}: { l|js.Ref: /a${n}, r|js.Ref: /a${n} }`);
      await fill('Document', `a0: { self|js.Ref: /a0 }\n${references.join('\n')}`);
      expect(await rows()).toHaveLength(63);

      const buffer = Buffer.from(`[${'{"a":[{}]},'.repeat(300_000)}1]`);
      await page.setInputFiles('#file', { name: 'slow.json', mimeType: 'application/json', buffer });
      await page.getByText('too long to edit').waitFor();
      await page.getByText('Working…').waitFor();
      const stopped = page.workers()[0]!.waitForEvent('close');
      await click('TOML');
      await stopped;
      expect(await rows()).toContain('share 1/3 Rat');

      await page.clock.install();
      await page.setInputFiles('#file', { name: 'slow.json', mimeType: 'application/json', buffer });
      await page.getByText('too long to edit').waitFor();
      await page.clock.fastForward(30_000);
      await settled(page);
      expect(await text('document-problem')).toBe('The work was stopped after 30 seconds.');
    });
  });

  describe('for everyone', () => {
    test('works by keyboard, with a name and a visible focus on each control', async () => {
      const { page, rows, text } = await visit();
      const stops: string[] = [];
      while (!stops.at(-1)?.startsWith('document "JSON"') && stops.length < 40) {
        await page.keyboard.press('Tab');
        const focused = page.locator(':focus');
        stops.push(/\w+(?: "[^"]+")?/.exec(await focused.ariaSnapshot())![0]);
        const outline = await focused.evaluate((it) => getComputedStyle(it.closest('.editor') ?? it).outline);
        expect(outline, stops.at(-1)).toMatch(/solid 2px/);
      }
      expect(stops.slice(7)).toEqual([
        'button "A mistake"',
        'combobox "Format of the document"',
        'button "Open file"',
        'button "Clear the document"',
        'textbox "Document"',
        'button "Take from the value"',
        'button "Guess types"',
        'button "Clear the shape"',
        'textbox "Shape"',
        'treeitem "value 8 keys Object"',
        'link "Download the schema"',
        'document "Avro schema"',
        'radio "JSON 295 B"',
        'button "Use as document"',
        'link "Download the output"',
        'document "JSON"',
      ]);
      const press = async (...keys: string[]) => {
        for (const key of keys) await page.keyboard.press(key);
        return page.textContent(':focus');
      };
      await press('Shift+Tab', 'Shift+Tab', 'Shift+Tab', 'ArrowDown');
      expect(await text('output-title')).toBe('YAML');
      expect(await press('Shift+Tab', 'Shift+Tab', 'Shift+Tab', 'End', 'ArrowLeft')).toBe('retries 2 items Array');
      await press('ArrowLeft');
      expect((await rows()).at(-1)).toBe('retries 2 items Array');
      expect(await press('ArrowRight', 'ArrowRight')).toBe('0 250ms Duration');
      await press('Shift+Tab', 'Shift+Tab', 'Shift+Tab', 'Shift+Tab', 'Enter');
      await settled(page);
      expect(await text('output')).toContain('timeout: 1m30s');
    });

    test.each(['light', 'dark'] as const)('fits 320 px, and its text can be read in %s', async (colorScheme) => {
      const { page, click, open, fill } = await visit({ viewport: { width: 320, height: 640 }, colorScheme });
      const inspect = () =>
        page.evaluate(() => {
          const light = (colour: string) => {
            const [r, g, b] = colour.match(/[\d.]+/g)!.map((part) => ((Number(part) / 255 + 0.055) / 1.055) ** 2.4);
            return 0.2126 * r! + 0.7152 * g! + 0.0722 * b! + 0.05;
          };
          const behind = (it: Element): string => {
            const colour = getComputedStyle(it).backgroundColor;
            return colour.startsWith('rgba') ? behind(it.parentElement!) : colour;
          };
          // The contrast that WCAG asks of text, at level AA.
          const faint = [...document.querySelectorAll('body :not(.backdrop, .backdrop *, input, option)')].filter(
            (it) => {
              const ratio = light(getComputedStyle(it).color) / light(behind(it));
              return it.textContent && Math.max(ratio, 1 / ratio) < 4.5;
            },
          );
          const isDark = light(behind(document.body)) < 0.2;
          return { width: document.documentElement.scrollWidth, isDark, faint: faint.map((it) => it.outerHTML) };
        });
      const expected = { width: 320, isDark: colorScheme === 'dark', faint: [] };
      await click('Untagged file with a shape');
      expect(await inspect()).toEqual(expected);
      const long = 'w'.repeat(200);
      await open(`${long}.json`, `${`{"${long}":`.repeat(30)}1${'}'.repeat(30)}`);
      await fill('Shape', `{"${long}": "${long}"}`);
      expect(await inspect()).toEqual(expected);
    });
  });
});
