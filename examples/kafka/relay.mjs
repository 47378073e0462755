import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** Passes connections on to a server. After `setDown(true)` it resets them all, as a server that has crashed does. */
export async function startRelay(target) {
  const url = new URL(target);
  const { hostname, port } = url;
  const sockets = new Set();
  let isDown = false;
  let refusals = 0;
  const server = createServer((near) => {
    if (isDown) {
      refusals++;
      return near.resetAndDestroy();
    }
    const far = connect(port, hostname);
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from
        .on('error', () => {})
        .on('close', () => sockets.delete(from) && to.destroy())
        .pipe(to);
    }
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  url.host = `127.0.0.1:${server.address().port}`;

  function setDown(value) {
    isDown = value;
    if (isDown) for (const socket of sockets) socket.destroy();
  }
  function close() {
    setDown(true);
    server.close();
  }
  return { url: url.href, setDown, refusals: () => refusals, close };
}
