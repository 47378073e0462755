"""Reads a job from standard input, changes each field, and writes it back. It knows nothing of tags."""
import json, sys
from datetime import datetime, timedelta

import cbor2, msgpack

name, data = sys.argv[1], sys.stdin.buffer.read()
if name == "json":
    job = json.loads(data)
    job["due"] = datetime.fromisoformat(job["due"].replace("Z", "+00:00"))
else:
    job = cbor2.loads(data) if name == "cbor" else msgpack.unpackb(data, timestamp=3)

job["id"] += 1
job["port"] += 1
job["due"] += timedelta(microseconds=1)
job["tags"].append("python")
job["quota"]["read"] += 1

if name == "json":
    data = json.dumps(job, default=datetime.isoformat).encode()
else:
    data = cbor2.dumps(job) if name == "cbor" else msgpack.packb(job, datetime=True)
sys.stdout.buffer.write(data)
