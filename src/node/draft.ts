import * as fs from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { promisify } from 'node:util';

/** The file that a path leads to through any symbolic links, even if that file does not exist yet. */
export function followLinks(path: string): string {
  try {
    return fs.realpathSync.native(path);
  } catch (error) {
    // `out/` names a folder, and must not become the file `out`.
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT' || path.endsWith('/') || path.endsWith(sep)) throw error;
  }
  const folder = fs.realpathSync.native(dirname(path));
  if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return join(folder, basename(path));
  const link = fs.readlinkSync(path);
  return followLinks(isAbsolute(link) ? link : folder + sep + link);
}

/** A hidden name beside a file, short enough for any file system. */
export function besides(target: string, suffix: string): string {
  const name = basename(target);
  return join(dirname(target), `.${Buffer.byteLength(name) > 200 ? [...name].slice(0, 50).join('') : name}.${suffix}`);
}

/** A name part that no other writer picks. */
export function uniqueName(): string {
  return `${process.pid}-${Math.random().toString(36).slice(2)}`;
}

/** Runs a step that the result does not depend on, and that some systems or users may not take. */
export function attempt(step: () => void): void {
  try {
    step();
  } catch {
    // The result stands without it.
  }
}

/** The next version of a file. It is written under another name, and replaces the file in one step or not at all. */
export class Draft {
  /** Where it is written. For a device or a pipe, which cannot be replaced, that is the target itself. */
  readonly path: string;
  readonly #target: string;
  #descriptor: number | undefined;

  /** `path` is the draft's own name. Default: a hidden one beside the target. */
  constructor(file: string, path?: string) {
    const old = fs.statSync(file, { throwIfNoEntry: false });
    if (old && !old.isFile()) {
      this.path = this.#target = file;
      this.#descriptor = fs.openSync(file, 'w');
      return;
    }
    this.#target = followLinks(file);
    this.path = path ?? besides(this.#target, `${uniqueName()}.tmp`);
    // A secret must not be readable by others even for a moment.
    this.#descriptor = fs.openSync(this.path, 'wx', old ? 0o600 : 0o666);
  }

  async write(bytes: Uint8Array): Promise<void> {
    await promisify(fs.writeFile)(this.#descriptor as number, bytes);
  }

  /** Puts the draft in the file's place, unless `isCurrent`, asked at the last moment, objects. */
  async commit(isCurrent = (): boolean => true): Promise<boolean> {
    if (this.path === this.#target) return true;
    this.#takeOverMode();
    await promisify(fs.fsync)(this.#descriptor as number);
    if (!isCurrent()) return false;
    const folder = this.#rename();
    if (folder !== undefined) await promisify(fs.fsync)(folder).catch(unlessUnsupported);
    return true;
  }

  /** Writes the whole draft and puts it in the file's place. */
  commitSync(bytes: Uint8Array): void {
    fs.writeFileSync(this.#descriptor as number, bytes);
    if (this.path === this.#target) return;
    this.#takeOverMode();
    fs.fsyncSync(this.#descriptor as number);
    const folder = this.#rename();
    try {
      if (folder !== undefined) fs.fsyncSync(folder);
    } catch (error) {
      unlessUnsupported(error as NodeJS.ErrnoException);
    }
  }

  /** Ends the work, and removes the draft if it was not committed. */
  close(): void {
    attempt(() => this.#release());
    if (this.path !== this.#target) attempt(() => fs.rmSync(this.path, { force: true }));
  }

  #release(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }

  #takeOverMode(): void {
    const descriptor = this.#descriptor as number;
    const old = fs.statSync(this.#target, { throwIfNoEntry: false });
    if (!old) return;
    // Anyone may keep a group that they belong to; only root may keep another's ownership.
    attempt(() => fs.fchownSync(descriptor, -1, old.gid));
    attempt(() => fs.fchownSync(descriptor, old.uid, -1));
    if (fs.fstatSync(descriptor).mode !== old.mode) fs.fchmodSync(descriptor, old.mode & 0o7777);
  }

  /** Renames the draft, and opens the folder, which must be flushed for the new name to survive a power cut. */
  #rename(): number | undefined {
    this.#release();
    fs.renameSync(this.path, this.#target);
    attempt(() => {
      this.#descriptor = fs.openSync(dirname(this.#target), 'r');
    });
    return this.#descriptor;
  }
}

/** Windows and some network file systems cannot flush a folder. */
function unlessUnsupported(error: NodeJS.ErrnoException): void {
  if (!['EINVAL', 'ENOTSUP', 'EPERM', 'EBADF', 'EISDIR'].includes(error.code as string)) throw error;
}
