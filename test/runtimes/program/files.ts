import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { Duration } from '../../../src/entries/index.ts';
import { loadFile, loadFileSync, openConfig, saveFile, saveFileSync, updateFile } from '../../../src/entries/node.ts';
import { refuses, same } from './assert.ts';
import type { Checks } from './report.ts';
import { latin1, ORDER } from './samples.ts';

/** A path in a new folder under data/, which is all that Deno is allowed to touch. */
function file(name: string, contents?: string | Uint8Array): string {
  const path = `${fs.mkdtempSync('data/files-')}/${name}`;
  if (contents) fs.writeFileSync(path, contents);
  return path;
}

const text = (path: string) => fs.readFileSync(path, 'utf8');
const increment = (value: any) => ({ count: value.count + 1 });

export const checks: Checks = {
  async 'every format is saved, saved again and loaded'() {
    for (const extension of 'json yaml toml csv xml msgpack cbor avro bson binpb binc'.split(' ')) {
      const path = file(`orders.${extension}`);
      const value = extension === 'csv' ? [ORDER] : ORDER;
      saveFileSync(path, value);
      same(await loadFile(path), value);
      await saveFile(path, value);
      same(loadFileSync(path), value);
    }
  },
  async 'an update keeps comments and the mode, and leaves nothing behind'() {
    const path = file('app.yaml', '# Checkout\ncount: 1 # so far\n');
    fs.chmodSync(path, 0o640);
    await updateFile(path, increment);
    same(text(path), '# Checkout\ncount: 2 # so far\n');
    same(fs.statSync(path).mode & 0o777, 0o640);
    same(fs.readdirSync(dirname(path)).join(), 'app.yaml');
  },
  async 'an update keeps a code page, in place too'() {
    const path = file('app.yaml', latin1('# \x80\ncount: 1\n'));
    await updateFile(path, increment, { encoding: 'windows-1252', inPlace: true });
    same(fs.readFileSync(path, 'latin1'), '# \x80\ncount: 2\n');
  },
  async 'updates take turns, and one inside another is refused'() {
    const path = file('count.json', '{"count":0}');
    await Promise.all([1, 2, 3].map(() => updateFile(path, increment)));
    same(text(path), '{"count":3}');
    const nested = () => Promise.resolve().then(() => updateFile(path, increment));
    await refuses(() => updateFile(path, nested), { code: 'invalid-value' });
  },
  async "another machine's lock is waited for, until it is old"() {
    const path = file('count.json', '{"count":0}');
    const lock = path.replace('count.json', '.count.json.lock');
    fs.mkdirSync(lock);
    fs.writeFileSync(`${lock}/1-a@elsewhere`, '');
    await refuses(() => updateFile(path, increment, { timeout: 20 }), { code: 'io' });
    fs.utimesSync(`${lock}/1-a@elsewhere`, 0, 0);
    same(await updateFile(path, increment), { count: 1 });
  },
  async 'a missing or bad file is named'() {
    const [missing, bad] = [file('a.json'), file('b.yaml', 'a: 1\nb|int: x\n')];
    await refuses(() => loadFile(missing), { code: 'not-found', file: missing });
    await refuses(() => saveFile(`${missing}/a.json`, 1), { code: 'not-found' });
    await refuses(() => loadFile(bad), { code: 'invalid-payload', file: bad, line: 2 });
  },
  async 'a config merges its layers, and is updated and watched'() {
    const path = file('settings.yaml', 'timeout: 45s\n');
    const defaults = { timeout: Duration.seconds(30), db: { host: '', poolSize: 4 } };
    const config = await openConfig(path, { defaults, env: 'APP_' });
    same(config.value, { timeout: Duration.seconds(45), db: { host: 'from the environment', poolSize: 4 } });
    await config.update((settings) => {
      settings.db.poolSize = 8;
    });
    same(text(path), 'timeout: 45s\ndb:\n  poolSize: 8\n');
    let timer: any;
    // The watch is never stopped: the process must end all the same.
    const changed = new Promise<any>((resolve, reject) => {
      timer = setTimeout(reject, 20_000, new Error('No change was seen'));
      config.watch(resolve, reject);
    });
    await saveFile(path, { timeout: '1m' });
    same((await changed.finally(() => clearTimeout(timer))).timeout, Duration.minutes(1));
  },
  async 'a config makes its folder and file'() {
    const path = file('new/settings.toml');
    const config = await openConfig(path, { defaults: { count: 1 }, mode: 0o600 });
    await config.update(increment);
    same([text(path), fs.statSync(path).mode & 0o777], ['count = 2\n', 0o600]);
  },
};
