import { once } from 'node:events';
import { createServer } from 'node:http';

/** Serves routes such as `'POST /orders'` on a free port of this machine. An extension in the path is left to `send`. */
export async function serve(routes) {
  const server = createServer(async (req, res) => {
    const route = routes[`${req.method} ${req.url.replace(/[.?].*/, '')}`];
    try {
      if (route) await route(req, res);
      else res.writeHead(404).end();
    } catch (error) {
      // Only an error with a status is the client's to read.
      if (!error.status) console.error(error);
      if (res.headersSent) return;
      res.writeHead(error.status ?? 500, { 'content-type': 'text/plain; charset=utf-8' });
      res.end(error.status ? error.message : 'Internal error');
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, close: () => server.close().closeAllConnections() };
}
