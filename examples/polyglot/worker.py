"""The worker sets an order's time of shipping. It prints its URL."""

from collections.abc import Iterator
from http.server import BaseHTTPRequestHandler, HTTPServer
from typing import Any

import msgpack

from typed_map_codec import deserialize, dumps, loads, serialize

MESSAGE_PACK = "application/vnd.msgpack"


def types_in(value: Any, path: str) -> Iterator[tuple[str, str]]:
    if type(value) in (dict, list):
        for step, item in value.items() if type(value) is dict else enumerate(value):
            yield from types_in(item, f"{path}.{step}")
    else:
        yield path, type(value).__name__


def ship(message: dict[str, Any]) -> dict[str, Any]:
    order = message["order"]
    message["seen"]["Python"] = dict(types_in(order, "order"))
    order["shipAt"] = order["placedAt"] + max(order["retries"])
    order["tags"].add("shipped")
    return message


class Handler(BaseHTTPRequestHandler):
    def do_POST(self) -> None:
        body = self.rfile.read(int(self.headers["Content-Length"]))
        if self.headers["Content-Type"] == MESSAGE_PACK:
            reply = msgpack.packb(serialize(ship(deserialize(msgpack.unpackb(body))), binary=True))
        else:
            reply = dumps(ship(loads(body))).encode()
        self.send_response_only(200)
        self.end_headers()
        self.wfile.write(reply)


with HTTPServer(("127.0.0.1", 0), Handler) as server:
    print(f"http://127.0.0.1:{server.server_port}", flush=True)
    server.serve_forever()
