// Retakes docs/playground.png: npm run peers && npm run build:quick && node examples/playground/screenshot.mjs
import { writeFileSync } from 'node:fs';
import { crc32, deflateSync } from 'node:zlib';
import { launch } from './chromium.mjs';
import { serve } from './server.mjs';

const viewport = { width: 1360, height: 860 };

/** Runs in the browser. Gives a picture's rows as PNG stores them with no filter: a zero, then red, green and blue. */
async function toRows(png) {
  const image = await createImageBitmap(new Blob([Uint8Array.fromBase64(png)]));
  const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
  context.drawImage(image, 0, 0);
  const rows = [];
  const { data } = context.getImageData(0, 0, image.width, image.height);
  for (const [index, byte] of data.entries()) {
    if (index % (image.width * 4) === 0) rows.push(0);
    // Flat colours stay exact. The edges of letters do with 16 levels, which pack far smaller.
    const isFlat = byte === data[index - 4] || byte === data[index + 4];
    if (index % 4 < 3) rows.push(isFlat ? byte : Math.round(byte / 17) * 17);
  }
  return Uint8Array.from(rows).toBase64();
}

/** Chromium filters the rows, which suits photographs. Text packs far smaller without. */
function repack(png, rows) {
  const chunk = Buffer.concat([Buffer.alloc(4), Buffer.from('IDAT'), deflateSync(rows, { level: 9 }), Buffer.alloc(4)]);
  chunk.writeUInt32BE(chunk.length - 12);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  // The signature and the header take 33 bytes, and the end mark 12.
  return Buffer.concat([png.subarray(0, 33), chunk, png.subarray(-12)]);
}

const browser = await launch();
const server = await serve();
try {
  const page = await browser.newPage({ viewport, colorScheme: 'light' });
  await page.goto(server.url);
  await page.getByRole('treeitem').first().waitFor();
  const png = await page.screenshot();
  const rows = Buffer.from(await page.evaluate(toRows, png.toString('base64')), 'base64');
  writeFileSync(new URL('../../docs/playground.png', import.meta.url), repack(png, rows));
} finally {
  await Promise.all([browser.close(), server.close()]);
}
