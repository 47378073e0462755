"""PyMongo's side. `write` prints a document of every type; `relay` reads documents and writes them again;
`show` prints each as canonical Extended JSON."""

import datetime
import sys
import uuid

import bson
from bson import json_util
from bson.binary import Binary
from bson.code import Code
from bson.dbref import DBRef
from bson.decimal128 import Decimal128
from bson.int64 import Int64
from bson.max_key import MaxKey
from bson.min_key import MinKey
from bson.objectid import ObjectId
from bson.regex import Regex
from bson.timestamp import Timestamp

ID = ObjectId("507f1f77bcf86cd799439011")
EVERY_TYPE = {
    "_id": ID,
    "int32": 1,
    "int64": Int64(1),
    "double": 1.0,
    "mixed": [1, Int64(1), 1.0, 0.5, -0.0, float("inf")],
    "doubles": [1.0, 2.0],
    "at": datetime.datetime(1969, 12, 31, 23, 59, 59, 999000),
    "price": Decimal128("19.99"),
    "scaled": Decimal128("1.50"),
    "bytes": b"\x01\x02",
    "old": Binary(b"\x01", 2),
    "user": Binary(b"\x01", 128),
    "uuid": Binary(uuid.UUID("00112233-4455-6677-8899-aabbccddeeff").bytes, 4),
    "ts": Timestamp(4294967295, 7),
    "regex": Regex("a/b", "im"),
    "code": Code("f()"),
    "scoped": Code("f(x)", {"x": Int64(1)}),
    "ref": DBRef("users", ID),
    "min": MinKey(),
    "max": MaxKey(),
    "nothing": None,
    "text": "gr\u00f6\u00dfe\x00\U0001f600",
}

if sys.argv[1] == "write":
    sys.stdout.buffer.write(bson.encode(EVERY_TYPE))
else:
    for document in bson.decode_file_iter(sys.stdin.buffer):
        if sys.argv[1] == "relay":
            sys.stdout.buffer.write(bson.encode(document))
        else:
            print(json_util.dumps(document, json_options=json_util.CANONICAL_JSON_OPTIONS))
