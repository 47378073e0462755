import { expect, test } from 'vitest';
import { available, succeeds } from '../support/outside.ts';
import type { Page } from './page.ts';
import { runSample, runSteps } from './run.ts';

const stepsOf = ({ blocks }: Page) => blocks.filter(({ kind }) => kind !== 'sample' && kind !== 'signatures');

/** Declares the tests that compile a page's code, run its samples and follow its steps. */
export function testCode(project: string, page: Page, typeErrorsOf: (page: Page) => string): void {
  if (page.blocks.some(({ language }) => language === 'ts')) {
    test('its TypeScript and signatures compile', () => expect(typeErrorsOf(page)).toBe(''), 180_000);
  }

  for (const block of page.blocks.filter(({ kind }) => kind === 'sample')) {
    test.concurrent(`the sample on line ${block.line} runs`, async ({ expect }) => {
      const { printed, shown } = await runSample(project, block);
      expect(printed).toBe(shown);
    });
  }

  if (stepsOf(page).length) {
    const needsCurl = stepsOf(page).some(({ code }) => /^curl /m.test(code));
    test
      .skipIf(needsCurl && !available('curl', succeeds('curl', '--version')))
      .concurrent('its steps can be followed', async ({ expect }) => {
        const { printed, shown } = await runSteps(project, stepsOf(page));
        expect(printed).toBe(shown);
      });
  }
}
