#!/usr/bin/env node
import { run } from '../cli/run.ts';
import { COMMAND } from './common/command-formats.ts';

run(process.argv.slice(2), process, COMMAND).then((code) => {
  process.exitCode = code;
});
