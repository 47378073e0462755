import { clip } from '../../core/errors/describe.ts';
import { type CodecError, fail } from '../../core/errors/error.ts';
import { isInt31 } from '../arguments.ts';
import { listOf, numberAt } from './replies.ts';
import type { Call } from './transport.ts';

/** Items to ask for. Apicurio cuts a page before it drops what is not a schema, so a small page could come back empty. */
const PAGE = 1_000_000;
/** Ends a list that a faulty registry would go on extending. */
const MAX_REQUESTS = 10_000;
/** Apicurio lists or deletes no more versions than these at once, whatever it is asked. */
export const APICURIO_VERSIONS = 500;

/** For `catch`: gives undefined for what the registry does not have. */
export function unlessMissing(error: CodecError): undefined {
  if (error.code !== 'not-found') throw error;
}

/**
 * Fetches a whole list. No reply says whether more follows, a server may cut pages shorter than asked, and Karapace
 * ignores the offset. So the list ends at the first page that adds nothing.
 */
export async function listAll<T>(call: Call, path: string, isItem: (item: unknown) => item is T): Promise<T[]> {
  const items = new Set<T>();
  for (let count = 0, offset = 0; count < MAX_REQUESTS && items.size <= PAGE; count++) {
    const asking = call('GET', `${path}?offset=${offset}&limit=${PAGE}`, listOf(isItem));
    const page = (await (offset ? asking.catch(unlessMissing) : asking)) ?? [];
    const known = items.size;
    for (const item of page) items.add(item);
    if (items.size === known) return [...items];
    offset += page.length;
  }
  return fail('limit', `The registry's list ${clip(path, 200)} has not ended after ${items.size} items`);
}

/** Fetches the numbers of all the versions at the path of a subject, the oldest first. */
export async function listVersions(call: Call, subjectPath: string): Promise<number[]> {
  const path = `${subjectPath}/versions`;
  const numbers = (await listAll(call, path, isInt31)).sort((a, b) => a - b);
  if (numbers.length !== APICURIO_VERSIONS) return numbers;
  const last = numbers.at(-1) as number;
  const latest = await call('GET', `${path}/latest`, numberAt('version'));
  if (latest - last > MAX_REQUESTS)
    fail('limit', `The registry lists ${clip(path, 200)} only up to ${last} of ${latest}`);
  for (let next = last + 1; next <= latest; next++) {
    if (await call('GET', `${path}/${next}`, numberAt('version')).catch(unlessMissing)) numbers.push(next);
  }
  return numbers;
}
