import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { readBody, send } from '../../src/entries/http.ts';
import { Duration, Rat, Time } from '../../src/entries/index.ts';
import { type Listening, listen, streamOf } from '../http/support.ts';
import { assertSame } from '../support/assert.ts';
import { GO_ENV, hasGo } from '../support/outside.ts';

const run = promisify(execFile);
const TYPES = ['application/json', 'application/yaml'];

describe.skipIf(!hasGo('github.com/bep/tmc', 'gopkg.in/yaml.v2'))('a Go client with tmc', () => {
  let folder: string;
  let server: Listening;
  let received: any;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'tmc-http-'));
    await run('go', ['build', '-o', join(folder, 'client'), 'test/interop/http-client/main.go'], { env: GO_ENV });
    server = await listen(async (req, res) => {
      if (req.url === '/retries') return send(req, res, streamOf([1, 5].map((n) => ({ after: Duration.seconds(n) }))));
      received = await readBody(req);
      await send(req, res, { ...received, id: received.id + 1n }, { status: 201 });
    });
  });
  afterAll(async () => {
    await server?.close();
    rmSync(folder, { recursive: true });
  });

  test.each(TYPES.flatMap((sent) => TYPES.map((wanted) => [sent, wanted])))(
    'sends %s and reads %s',
    async (sent, wanted) => {
      const { stdout } = await run(join(folder, 'client'), [server.url, sent!, wanted!]);
      const placed = Time.from('2024-02-29T12:00:00.123456789Z');
      assertSame(received, { id: 2n ** 60n, placed, wait: Duration.seconds(90), share: new Rat(1n, 3n) });
      expect(stdout.trim().split('\n')).toEqual([
        `201 ${wanted}`,
        'id int 1152921504606846977',
        'placed time.Time 2024-02-29 12:00:00.123456789 +0000 UTC',
        'share *big.Rat 1/3',
        'wait time.Duration 1m30s',
        'after time.Duration 1s',
        'after time.Duration 5s',
      ]);
    },
  );
});
