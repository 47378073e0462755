import { type CodecError, fail, relocate } from '../core/errors/error.ts';
import type { Streams } from '../core/format/format.ts';
import type { Node } from '../core/model/tree.ts';
import { validate } from '../core/standard-schema.ts';
import type { DocumentCodec } from './document-codec.ts';
import { type Change, type EditOptions, placed, refuseSlip, runCallback, sessionOf } from './edit.ts';
import { cut, join, listOf, type Piece } from './pieces.ts';
import { alignNodes, comparing } from './plan/align.ts';
import { refuseGuess } from './plan/doubts.ts';
import { lookOf, type Revised, Revision } from './revision.ts';
import type { Data } from './source.ts';
import { lineBreakOf } from './text/lines.ts';

/** Applies a callback to the list of a file's documents. Each document that remains is edited in place. */
export async function editDocuments(
  document: DocumentCodec,
  old: { readonly pieces: readonly Piece[]; readonly values: readonly unknown[] },
  change: Change,
  options: EditOptions = {},
): Promise<Revised> {
  const session = sessionOf(document, options);
  const { trees, spellings, items } = session;
  const { format } = document;
  const { schema } = options;
  const check = async (list: unknown): Promise<unknown[]> => listOf(schema ? await validate(list, schema) : list);
  const treesOf = (list: unknown[]): Node[] => list.map((value) => trees.of(value));
  const values = await placed(options, true, () => check(old.values));
  const places = [...old.pieces.keys()].filter((index) => !old.pieces[index]?.isEmpty);
  if (values.length !== places.length) fail('invalid-option', 'The schema must not add or remove documents');
  const revisions = places.map((place) => new Revision(session, (old.pieces[place] as Piece).data));
  const befores = await placed(options, false, () => treesOf(values));
  items.addOld(values, befores);
  for (const [index, { source }] of revisions.entries()) {
    spellings.add({ node: source.tree }, { node: befores[index] ?? null }, values, [index]);
  }
  const returned = await runCallback(change, [values], items.tracker, (result) => spellings.settle(result));

  return placed(options, false, async () => {
    refuseSlip(values, returned, () => !trees.equal(treesOf(values), befores));
    const next = listOf(returned);
    const afters = treesOf(next);
    items.addNew(next, afters);
    const compare = comparing(trees.identities, trees.rules);
    const { origins, guesses, duplicates } = alignNodes(befores, afters, compare, items.between(befores, afters));
    const first = old.pieces[0]?.data;
    const eol = lineBreakOf(typeof first === 'string' ? first : '');
    const streams = format.streams as Streams<Data>;
    // The comments that head the file, and a document's markers, are not its own.
    const lookAt = (index: number): string => {
      const { data } = old.pieces[places[index] as number] as Piece;
      if (typeof data !== 'string') return lookOf(data);
      return lookOf(
        data.slice(places[index] ? 0 : headOf(data, streams).length).replace(/^(?:---|\.\.\.)(?!\S)/gm, ''),
      );
    };
    const guessShows =
      guesses.some((group) => new Set(group.map(lookAt)).size > 1) ||
      duplicates.some(([index, origin]) => lookOf(document.codec.encode(next[index])) !== lookAt(origin));
    if (guessShows) refuseGuess('documents', []);
    const records: Data[] = [];
    let detached = 0;
    // What stands between the documents keeps its place, and so do the comments that head the file.
    let passed = 0;
    const pass = (end: number): void => {
      for (; passed < end; passed++) if (old.pieces[passed]?.isEmpty) records.push((old.pieces[passed] as Piece).data);
    };
    const head = places[0] === 0 && origins[0] !== 0 ? headOf(first, streams) : '';
    if (head) records.push(head);

    for (const [index, origin] of origins.entries()) {
      try {
        const place = places[origin ?? -1];
        pass(place ?? 0);
        // A format with a schema has no blank document to start from.
        const start = format.shapes?.isTyped ? next[index] : null;
        const was = place === undefined ? document.codec.encode(start) : (old.pieces[place] as Piece).data;
        const revision = revisions[origin ?? -1] ?? new Revision(session, was);
        const checkInList = async (value: unknown): Promise<unknown> =>
          (await check(next.map((other, at) => (at === index ? value : other))))[index];
        const before = place === undefined && start !== null ? trees.of(start) : (befores[origin ?? -1] ?? null);
        const revised = await revision.apply(before, afters[index] ?? null, next[index], schema && checkInList);
        const data = revised.data ?? was;
        detached += revised.detached ?? 0;
        if (typeof data !== 'string') records.push(data);
        else if (place === undefined) records.push(((streams.frame?.(data) ?? data) as string).replaceAll('\n', eol));
        else records.push(place === 0 && head && data.startsWith(head) ? data.slice(head.length) : data);
      } catch (error) {
        throw relocate(error as CodecError, { record: index + 1 });
      }
    }
    pass(old.pieces.length);
    const isSame =
      records.length === old.pieces.length && records.every((data, index) => data === old.pieces[index]?.data);
    const data = join(document, records, eol);
    const read = cut(document, data).flatMap((piece) => (piece.isEmpty ? [] : [document.decode(piece.data)]));
    if (read.length !== next.length)
      fail('invalid-value', ['The documents would run together', 'use saveFile to write them anew']);
    return { value: await check(read), data: isSame ? undefined : data, detached };
  });
}

/** The comments and blank lines that a text starts with. */
function headOf(text: Data | undefined, { isBlank }: Streams<Data>): string {
  const lines = typeof text === 'string' ? text.split(/(?<=\n)/) : [];
  const end = lines.findIndex((line) => !isBlank?.(line));
  return end < 0 ? '' : lines.slice(0, end).join('');
}
