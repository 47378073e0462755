import { clip, printable, quote } from '../../../core/errors/describe.ts';
import { CodecError, detailsOf, type ErrorDetails, partsOf, type Reason } from '../../../core/errors/error.ts';
import { addedLinesOf, extend, showSource } from '../../errors.ts';
import { isServiceAddress } from '../layers/environment.ts';
import { NAMES, type Problem } from '../layers/layer.ts';
import type { Reading } from '../layers/reading.ts';
import { concealIssue, concealPath, concealThrown, type Hide } from '../secrets/conceal.ts';
import { Mask } from '../secrets/mask.ts';
import { NearbySecrets } from '../secrets/nearby.ts';

/** The most problems that one message lists. */
const MOST_PROBLEMS = 100;

const reports = /* @__PURE__ */ new WeakSet<object>();

/** Whether `reportOf` made an error, which then has no secret. */
export const isReport = (error: object): boolean => reports.has(error);

/** A parser's own words, before it quotes the text or shows a tag, an anchor or an escape from it. */
const PARSER_PROSE = /^(?:Invalid YAML: )?[A-Za-z ,-]*/;

const ON_KUBERNETES = 'Kubernetes sets this for a service, so rename it or leave it out with the option variables';

/**
 * One error for all problems, with a line for each, and with no secret. Its fields are those of the first. Its `cause`
 * lists them as a validator's issues, unless the only one has a cause of its own.
 */
export function reportOf(problems: readonly Problem[], reading: Reading): CodecError {
  const nearby = new NearbySecrets(reading);
  const layers: unknown[] = [...reading.files];
  const rank = ({ layer }: Problem): number => (layers.includes(layer) ? layers.indexOf(layer) : layers.length);
  const listed = problems
    .slice(0, MOST_PROBLEMS)
    .map((problem) => ({ ...problem, place: placeOf(problem, reading) }))
    .sort((a, b) => rank(a) - rank(b) || (a.place.line ?? Infinity) - (b.place.line ?? Infinity) || 0)
    .map((problem) => ({ ...problem, ...concealed(problem, nearby.of(problem), reading) }));
  const [first, ...others] = listed as [(typeof listed)[0], ...typeof listed];

  const issues = listed.map(({ issue, hide, shown }) =>
    issue ? concealIssue(issue, hide, reading) : { message: shown.reason, path: shown.path },
  );
  const own = first.issue ? undefined : first.error.cause;
  const isList = others.length || (first.error.code === 'validation' && own === undefined);
  const cause = isList ? issues : first.isSecret ? undefined : concealThrown(own, first.hide);
  const { code, problem, advice } = first.shown;
  const error = new CodecError(code, [problem, advice], { ...detailsOf(first.shown), cause });

  const more = problems.length - listed.length;
  const lines = [...others.map(({ shown }) => `\n${shown.message}`), more ? `\nand ${more} more` : ''];
  reports.add(error);
  return extend(error, (first.isSecret ? '' : excerptOf(error, first.layer, nearby, reading)) + lines.join(''));
}

/** A problem that no layer is at fault for names the last file, which is where to mend it. */
function placeOf({ error, layer }: Problem, { files }: Reading): ErrorDetails {
  if (!layer) return error.path.length || error.cause ? { file: files.at(-1)?.file.file } : {};
  if (layer.from !== 'file') return {};
  const { line, column, offset } = error;
  return { file: layer.file.file, line, column, offset, ...(!line && layer.positionOf(error.path)) };
}

/** A problem's error with its place and without secrets, and the way in which they were hidden. `near` are those at its place. */
function concealed(
  { error, layer, issue, place }: Problem & { place: ErrorDetails },
  near: readonly string[],
  reading: Reading,
): { shown: CodecError; hide: Hide; isSecret: boolean } {
  const { setup, mask } = reading;
  const pieces = new Mask(near);
  const isDerived = !!issue || (error.code === 'validation' && error.cause !== undefined);
  const hide: Hide = (text) => {
    const prose = error.code === 'syntax' ? (PARSER_PROSE.exec(text)?.[0] ?? '') : '';
    const rest = text.slice(prose.length);
    return prose + mask.apply(near.length ? pieces.applyToPieces(rest) : rest, isDerived);
  };
  const path = concealPath(error.path, reading);
  const type = setup.shaper.typeAt(error.path);
  const isMasked = setup.secrets.isMasked(error.path);

  let reason: Reason = [hide(error.problem), error.advice && (issue ? error.advice : hide(error.advice))];
  if (error.topic === NAMES) {
    // A secret such as `password` must not blot out a setting's name.
    reason = [error.problem.replace(quote(`${error.path.at(-1)}`), () => quote(`${path.at(-1)}`)), error.advice];
  } else if (isMasked && type && error.code === 'invalid-payload') {
    // An adapter may quote any part of its input.
    reason = `Cannot read this secret as ${type}`;
  }
  const lead =
    !layer || layer.from === 'file'
      ? ''
      : layer.from === 'variable'
        ? `${printable(layer.name)}: `
        : 'In the overrides: ';
  const [problem, advice] = partsOf(reason);
  const isService = layer?.from === 'variable' && isServiceAddress(layer.given);
  const details = { ...place, path, limit: error.limit };
  return {
    shown: new CodecError(error.code, [lead + clip(problem, 500), isService ? ON_KUBERNETES : advice], details),
    hide,
    isSecret: isMasked || near.length > 0,
  };
}

/** The line of the file with a mark at the column, unless that line may show a secret. */
function excerptOf(error: CodecError, layer: Problem['layer'], nearby: NearbySecrets, { setup }: Reading): string {
  const { line, column = 1, path } = error;
  if (!line || layer?.from !== 'file' || layer.text === undefined) return '';
  // An unknown key that resembles no setting may hold anything.
  const isStray = error.code === 'validation' && !setup.root.at(path) && !error.advice && setup.isStrict;
  return isStray || nearby.mayBeOnLine(layer, line, column)
    ? ''
    : addedLinesOf(showSource(error, layer.file.file, layer.text));
}
