import { type FSWatcher, realpathSync, statSync, watch } from 'node:fs';
import { dirname } from 'node:path';
import { attempt, now, setTimeout } from '../task.ts';

/** How long after an event the file is looked at, so that a save in several steps is seen whole. */
const SETTLE_MS = 40;
/** How often it is looked at anyway. Network file systems send no events, and a folder may not be there yet. */
const POLL_MS = 500;
/** How long it must stay missing or empty to count as that. Editors remove or empty a file before they write it. */
const GRACE_MS = 1000;

/**
 * Calls `changed` soon after the file at a path may have become another, and once at the start. It watches folders, as a
 * save by rename or a swap of symbolic links leaves the old file as it was. Gives the function that stops it.
 *
 * `changed` learns whether the file has long been missing or empty. It gives false to be called again, if it found the
 * file so without that.
 */
function watchPath(path: string, changed: (isBlank: boolean) => Promise<boolean>): () => void {
  const watchers = new Map<string, FSWatcher>();
  let isStopped = false;
  let isDue = false;
  let seen: string | undefined;
  let blank: { readonly state: string; readonly since: number } | undefined;

  function arm(): void {
    const folders = new Set([dirname(path), dirname(attempt(() => realpathSync(path)) ?? path)]);
    // A folder that has been made anew has its old name, but is another.
    const wanted = new Map([...folders].map((folder) => [`${attempt(() => statSync(folder).ino)} ${folder}`, folder]));
    for (const [key, watcher] of watchers) if (!wanted.has(key) && watchers.delete(key)) watcher.close();
    for (const [key, folder] of wanted) {
      const watcher = watchers.has(key) ? undefined : attempt(() => watch(folder, { persistent: false }, soon));
      watcher?.on('error', () => watchers.delete(key));
      if (watcher) watchers.set(key, watcher);
    }
    // Deno ignores `persistent`, and forgets `unref` at each event.
    for (const watcher of watchers.values()) watcher.unref();
  }

  function look(): void {
    isDue = false;
    if (isStopped) return;
    arm();
    const stats = attempt(() => statSync(path, { bigint: true }));
    const state = stats ? `${stats.dev} ${stats.ino} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}` : '';
    // A file that is rewritten over and over may be empty at each look, but its times then differ.
    if (stats?.size) blank = undefined;
    else if (blank?.state !== state) blank = { state, since: now() };
    if (state === seen || (blank && now() - blank.since < GRACE_MS)) return;
    seen = state;
    void changed(!!blank).then((isRead) => {
      if (!isRead) seen = undefined;
    });
  }

  function soon(): void {
    if (!isDue) setTimeout(look, SETTLE_MS).unref();
    isDue = true;
  }

  function poll(): void {
    if (isStopped) return;
    soon();
    setTimeout(poll, POLL_MS).unref();
  }

  arm();
  poll();
  return () => {
    isStopped = true;
    for (const watcher of watchers.values()) watcher.close();
  };
}

/** Watches several files, and calls `changed` as `watchPath` does for any of them. */
export class FileWatchers {
  readonly #changed: () => Promise<boolean>;
  readonly #stops = new Map<string, () => void>();
  readonly #longBlank = new Set<string>();

  constructor(changed: () => Promise<boolean>) {
    this.#changed = changed;
  }

  /** Watches these files from now on, and no others. */
  keep(paths: Iterable<string>): void {
    const wanted = new Set(paths);
    for (const [path, stop] of this.#stops) if (!wanted.has(path) && this.#stops.delete(path)) stop();
    for (const path of wanted) {
      if (this.#stops.has(path)) continue;
      const changed = (isBlank: boolean): Promise<boolean> => {
        if (isBlank) this.#longBlank.add(path);
        else this.#longBlank.delete(path);
        return this.#changed();
      };
      this.#longBlank.delete(path);
      this.#stops.set(path, watchPath(path, changed));
    }
  }

  /** Whether a file had long been missing or empty when it last changed. */
  isLongBlank(path: string): boolean {
    return this.#longBlank.has(path);
  }

  /** Whether a file is missing or empty at this moment. */
  isBlankNow(path: string): boolean {
    return !attempt(() => statSync(path).size);
  }
}
