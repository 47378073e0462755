import * as fs from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import { hasCode } from '../task.ts';

/** Linux's own bound, past which opening the path fails. */
const MAX_LINKS = 40;

/** Where a symbolic link in a folder points. It is not normalised, since `..` may follow another link. */
function linkOf(path: string, folder: string): string | undefined {
  if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return undefined;
  const link = fs.readlinkSync(path);
  return isAbsolute(link) ? link : folder + sep + link;
}

/** The file that a path leads to through any symbolic links, even if that file does not exist yet. */
export function followLinks(path: string): string {
  try {
    return fs.realpathSync.native(path);
  } catch (error) {
    // `out/` names a folder, and must not become the file `out`.
    if (!hasCode(error, 'ENOENT') || path.endsWith('/') || path.endsWith(sep)) throw error;
  }
  const folder = fs.realpathSync.native(dirname(path));
  const link = linkOf(path, folder);
  return link === undefined ? join(folder, basename(path)) : followLinks(link);
}

/** The open descriptor that a path such as `/dev/stdout` stands for: its number, or `foreign` if another process's. */
export function descriptorOf(path: string): number | 'foreign' | undefined {
  if (process.platform === 'win32') return undefined;
  let next: string | undefined = path;
  for (let count = 0; next !== undefined && count < MAX_LINKS; count++) {
    const folder = fs.realpathSync.native(dirname(next));
    const [, pid, number] =
      /^\/(?:dev|proc\/(\d+)(?:\/task\/\d+)?)\/fd\/(\d+)$/.exec(join(folder, basename(next))) ?? [];
    // In a container, /proc may know this process by another id than `process.pid`.
    if (number) return !pid || pid === fs.readlinkSync('/proc/self') ? Number(number) : 'foreign';
    next = linkOf(next, folder);
  }
  return undefined;
}

/** The regular file that a path leads to. It refuses a pipe, a device or `/dev/fd/3`. */
export function regularFile(path: string, done: 'updated' | 'appended to'): string {
  if (!fs.statSync(path).isFile()) fail('io', `Only a regular file can be ${done}`);
  if (descriptorOf(path) !== undefined)
    fail('io', [`An open descriptor cannot be ${done}`, "give the file's own path"]);
  return followLinks(path);
}

/** A hidden name beside a file, short enough for any file system. */
export function siblingPath(target: string, suffix: string): string {
  const name = basename(target);
  return join(dirname(target), `.${Buffer.byteLength(name) > 200 ? [...name].slice(0, 50).join('') : name}.${suffix}`);
}

/** A name part that no other writer picks. */
export function uniqueName(): string {
  return `${process.pid}-${Math.random().toString(36).slice(2)}`;
}

/** A path that may have been given as a URL. */
export function toPath(path: unknown): string {
  if (path instanceof URL && path.protocol === 'file:') return fileURLToPath(path);
  return typeof path === 'string'
    ? path
    : fail('invalid-option', `The path must be a string or a file URL, not ${describe(path)}`);
}
