import type { Jobs } from '../messages.ts';
import { openFile } from './open-file.ts';
import { guessTypes, report, takeShape } from './report.ts';

const jobs: Jobs = { report, takeShape, guessTypes, openFile };

addEventListener('message', async ({ data }: MessageEvent<{ job: keyof Jobs; argument: never }>) => {
  try {
    postMessage({ answer: await jobs[data.job](data.argument) });
  } catch (error) {
    postMessage({ failure: (error as Error).message });
  }
});
