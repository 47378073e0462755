"""A peer for rpc.test.ts, on avro.ipc: `serve PROTOCOL`, or `call PROTOCOL PORT CALLS`. All of it is on loopback."""

import datetime
import http.server
import json
import sys

import avro.errors
import avro.io
import avro.ipc
import avro.protocol

protocol = avro.protocol.parse(sys.argv[2])


class Shop(avro.ipc.Responder):
    def invoke(self, message, request):
        if message.name == "log":
            print(request["line"], flush=True)
            return None
        if message.name == "echo":
            return request["text"]
        item = request["item"]
        if item["count"] > 9:
            raise avro.errors.AvroRemoteException({"message": "No " + item["sku"], "left": 9})
        if item["count"] < 0:
            raise ValueError("A negative count")
        at = datetime.datetime.fromtimestamp(5, datetime.timezone.utc)
        return {"id": 2**60, "at": at, "items": [item], "note": request["note"]}

    def write_error(self, schema, error, encoder):
        # The library writes every error as text, also a declared one.
        avro.io.DatumWriter(schema).write(error.args[0], encoder)


class Handler(http.server.BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_POST(self):
        reply = responder.respond(avro.ipc.FramedReader(self.rfile).read_framed_message())
        self.send_response(200)
        self.send_header("Content-Type", "avro/binary")
        self.send_header("Connection", "close")
        self.end_headers()
        avro.ipc.FramedWriter(self.wfile).write_framed_message(reply)

    def log_message(self, *_):
        pass


def outcome(requestor, name, request):
    try:
        return requestor.request(name, request)
    except avro.errors.AvroRemoteException as error:
        return {"error": error.args[0]}


if sys.argv[1] == "serve":
    responder = Shop(protocol)
    server = http.server.HTTPServer(("127.0.0.1", 0), Handler)
    print(server.server_port, flush=True)
    server.serve_forever()
else:
    requestor = avro.ipc.Requestor(protocol, avro.ipc.HTTPTransceiver("127.0.0.1", int(sys.argv[3])))
    print(json.dumps([outcome(requestor, *call) for call in json.loads(sys.argv[4])], default=str))
