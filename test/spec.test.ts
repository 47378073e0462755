// The main entry point against the test vectors that every implementation runs.
import { describe, expect, test } from 'vitest';
import { createCodec } from '../src/entries/index.ts';
import { assertSame, errorOf } from './support/assert.ts';
import { build, REFUSED, SPELLINGS, VALUES } from './support/vectors.ts';

const [plain, referring] = [createCodec(), createCodec({ references: true })];
const codecFor = (needs: readonly string[]) => (needs.includes('js.Ref') ? referring : plain);

describe('documents and their values', () => {
  test.each(VALUES)('rule $rule: $name', ({ needs, document, value }) => {
    const codec = codecFor(needs);
    const decoded = codec.decode(document);
    // `build` gives an unknown tag's numbers as doubles, so their digits show only when they are written again.
    if (needs.includes('digits')) return expect(codec.encode(decoded)).toBe(document);
    assertSame(decoded, build(value), { identity: true });
    expect(codec.encode(build(value, true))).toBe(document);
  });
});

describe('spellings that mean the same', () => {
  test.each(SPELLINGS)('rule $rule: $name', ({ document, spellings }) => {
    for (const spelling of spellings) assertSame(plain.decode(spelling), plain.decode(document));
  });
});

describe('documents that are refused', () => {
  test.each(REFUSED)('rule $rule: $name', ({ needs, documents, path }) => {
    for (const document of documents) {
      const error = errorOf(() => codecFor(needs).decode(document));
      if (path) expect(error.path, document).toEqual(path);
    }
  });
});
