import { fail } from '../../../core/errors/error.ts';
import { NAMES } from '../layers/layer.ts';
import type { Reading } from '../layers/reading.ts';
import { Mask } from './mask.ts';
import { type Leaf, leavesOf, secretsOf } from './secret-values.ts';

/** An item may move in its list, so a place leaves out the indexes. */
const idOf = ({ path, text, isKey }: Leaf): string =>
  JSON.stringify([path.filter((step) => typeof step === 'string'), text, !!isKey]);

/**
 * Refuses a change that would write a secret to the last file, whose value goes from `old` to `next`. That is a new
 * value for a listed secret, or a copy of one. It is also a copy of what looks like a secret in a variable, an override
 * or another file.
 */
export function refuseSecrets(old: unknown, next: unknown, reading: Reading): void {
  const { setup, files, assignments } = reading;
  const { secrets, rules, names, root } = setup;
  const had = new Set(leavesOf(old, [], rules).map(idOf));
  const added = leavesOf(next, [], rules).filter(
    (leaf) => leaf.text && !had.has(idOf(leaf)) && !(leaf.isKey && root.at(leaf.path)?.fields.has(leaf.text)),
  );
  if (!added.length) return;

  const foreign = [
    ...files.slice(0, -1).flatMap(({ value }) => leavesOf(value, [], rules)),
    ...assignments.flatMap(({ path, value }) => leavesOf(value, path, rules)),
  ];
  const all = [...foreign, ...[old, reading.input, reading.value].flatMap((value) => leavesOf(value, [], rules))];
  const listed = all.filter(({ path, isKey }) => !isKey && secrets.isListed(path));
  // A password that is also the user's name, as `postgres` often is, cannot be told from that name.
  const shown = all.filter(({ path, isKey, hasSecretName }) => !isKey && !hasSecretName && !secrets.isMasked(path));
  const plainWords = new Set(shown.flatMap(({ text }) => new Mask([]).apply(text).split(/[:/@]/)));
  const likely = foreign.flatMap((leaf) => {
    const found = secretsOf(leaf, setup);
    return found.length ? [leaf.text, ...found].filter((text) => !plainWords.has(text)) : [];
  });
  const mask = new Mask([...listed.flatMap((leaf) => secretsOf(leaf, setup)), ...likely]);

  for (const { path, text, isKey } of added) {
    if (!isKey && secrets.isListed(path)) {
      const name = names.nameOf(path);
      fail('invalid-value', ['A secret is never written', name ? `set ${name}` : 'change it where it is kept'], {
        path,
        topic: NAMES,
      });
    }
    if (mask.isIn(text))
      fail('invalid-value', ['This would write a secret to the file', 'leave it out of the change'], {
        path,
        topic: NAMES,
      });
  }
}
