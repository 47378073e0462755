import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { available, succeeds } from '../support/outside.ts';
import { tmc } from './support.ts';

test.each([
  ['tmc di', 'diff'],
  ['tmc set a --fo', '--follow'],
  ['tmc get a --fo', ''],
  ['tmc convert --to ya', 'yaml'],
  ['tmc get --yaml-version 1', '1.1 1.2'],
])('bash completes %j', async (line, words) => {
  const ask = `COMP_WORDS=(${line}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _tmc; echo "\${COMPREPLY[@]}"`;
  const input = `${(await tmc(['completion', 'bash'])).stdout}\n${ask}`;
  expect(execFileSync('bash', { input, encoding: 'utf8' })).toBe(`${words}\n`);
});

test.skipIf(!available('zsh', succeeds('zsh', '-c', 'zmodload zsh/zpty')))(
  'zsh completes commands and options',
  async () => {
    const script = `
    zmodload zsh/zpty
    zpty shell zsh -f
    zpty -w shell 'autoload -Uz compinit; compinit -u -D; eval "$SCRIPT"; tmc() { print -r -- "got<$*>" }; bindkey -e'
    zpty -w shell $'tmc conv\\t--yaml-v\\t1.1 --to msg\\t'
    zpty -r shell line '*got<conv*>*'
    print -r -- $line`;
    const env = { ...process.env, TERM: 'xterm', SCRIPT: (await tmc(['completion', 'zsh'])).stdout };
    expect(execFileSync('zsh', ['-c', script], { env, encoding: 'utf8', timeout: 50_000 })).toContain(
      'got<convert --yaml-version 1.1 --to msgpack>',
    );
  },
);
