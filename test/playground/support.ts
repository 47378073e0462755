import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { executablePath, launch } from '../../examples/playground/chromium.mjs';
import { serve } from '../../examples/playground/server.mjs';
import { available } from '../support/outside.ts';

export const hasChromium = available('Chromium', !!executablePath);

/** Waits until the page has drawn all that it was asked for. */
export const settled = (page: Page) => page.locator('main:not([data-busy])').waitFor({ timeout: 50_000 });

/** Starts one server and one browser for a file. Each visit fails its test if the page throws or breaks its policy. */
export function usePlayground() {
  let browser: Browser;
  let server: Awaited<ReturnType<typeof serve>>;
  beforeAll(async () => {
    [browser, server] = await Promise.all([launch(), serve()]);
  });
  afterAll(() => Promise.all([browser?.close(), server?.close()]));

  return async (options: BrowserContextOptions = {}) => {
    const context = await browser.newContext({ viewport: { width: 1360, height: 860 }, ...options });
    const page = await context.newPage();
    const faults: string[] = [];
    const requests: string[] = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    page.on('dialog', (dialog) => faults.push(dialog.message()));
    context.on('request', (request) => requests.push(request.url().replace(server.url, '/')));
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    await page.goto(server.url);
    await settled(page);
    return { page, faults, requests, ...actions(page) };
  };
}

function actions(page: Page) {
  const then = async (step: Promise<unknown>) => {
    await step;
    await settled(page);
  };
  const field = (name: string) => page.getByRole('textbox', { name, exact: true });
  return {
    field,
    text: async (id: string) => (await page.textContent(`#${id}`))!,
    fill: (name: string, text: string) => then(field(name).fill(text)),
    click: (name: string) => then(page.getByRole('button', { name, exact: true }).click()),
    open: (name: string, data: string | Uint8Array) =>
      then(page.setInputFiles('#file', { name, mimeType: 'application/octet-stream', buffer: Buffer.from(data) })),
    choose: (label: string) => page.locator('.choice', { has: page.getByText(label, { exact: true }) }).click(),
    rows: () => page.getByRole('treeitem').allTextContents(),
    async paste(name: string, text: string) {
      await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
      await field(name).focus();
      await page.evaluate((text) => navigator.clipboard.writeText(text), text);
      await page.keyboard.press('ControlOrMeta+a');
      await then(page.keyboard.press('ControlOrMeta+v'));
    },
    /** The id of what has the focus, and the text that is selected there. */
    selection: () =>
      page.evaluate(() => {
        const { id, value, selectionStart, selectionEnd } = document.activeElement as HTMLTextAreaElement;
        return [id, value.slice(selectionStart, selectionEnd)];
      }),
    async download(name: string) {
      const [file] = await Promise.all([page.waitForEvent('download'), page.getByRole('link', { name }).click()]);
      return { name: file.suggestedFilename(), bytes: Buffer.concat(await (await file.createReadStream()).toArray()) };
    },
  };
}
