import { describe, expect, test } from 'vitest';
import { send } from '../../src/entries/http.ts';
import { failing, failure, PAUSES, serve } from './failing-servers.ts';
import { hasNginx, startNginx } from './nginx.ts';
import { streamOf } from './support.ts';

describe.runIf(hasNginx).each(['Node', 'Express', 'Fastify'] as const)('%s behind nginx', (name) => {
  test.each(['', 'proxy_buffering off;', 'proxy_http_version 1.1;'])(
    'a source that fails is an error for the client, with the settings "%s"',
    async (settings) => {
      const sources = [...PAUSES.map(failing), streamOf([1, 2])];
      const { url, settled } = await serve(name, (req, res) => send(req, res, sources.shift()));
      const proxy = await startNginx(url, settings);
      const read = () =>
        fetch(proxy)
          .then((response) => (response.status === 502 ? 'failed' : response.text()))
          .catch(() => 'failed');
      expect([await read(), await read(), await read()]).toEqual(['failed', 'failed', '1\n2\n']);
      await settled(failure, failure, 'resolved');
    },
  );
});
