import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';

/** A text that only the code of each function holds. */
const MARKS = {
  fetchValue: 'was answered with status',
  respond: 'respond takes a request',
  send: 'The response has been sent already',
  fromUrlParam: 'The URL parameter is missing',
  decodeMessage: 'A content type is text or bytes',
};

test.each(['http', 'http/core'])('a bundle of one function of the built /%s leaves the others out', (entry) => {
  for (const name of Object.keys(MARKS)) {
    const stdin = { contents: `export { ${name} } from 'typed-map-codec/${entry}'`, resolveDir: '.' };
    const [output] = buildSync({ stdin, bundle: true, format: 'esm', write: false }).outputFiles;
    const found = Object.entries(MARKS).filter(([, mark]) => output!.text.includes(mark));
    expect(found.map(([other]) => other)).toEqual([name]);
  }
});
