// Retakes docs/playground.png: npm run peers && npm run build:quick && node examples/playground/screenshot.mjs
import { fileURLToPath } from 'node:url';
import { launch } from './chromium.mjs';
import { serve } from './server.mjs';

const browser = await launch();
const server = await serve();
try {
  const page = await browser.newPage({ viewport: { width: 1360, height: 860 }, colorScheme: 'light' });
  await page.goto(server.url);
  await page.getByRole('treeitem').first().waitFor();
  await page.screenshot({ path: fileURLToPath(new URL('../../docs/playground.png', import.meta.url)) });
} finally {
  await Promise.all([browser.close(), server.close()]);
}
