#!/usr/bin/env node
import { run } from '../cli/run.ts';
import { FILES } from './common/file-formats.ts';

run(process.argv.slice(2), process, FILES).then((code) => {
  process.exitCode = code;
});
