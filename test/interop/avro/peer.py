# read FILE: prints each record as JSON. copy FILE OUT CODEC: writes its records again. write SCHEMA OUT CODEC: writes one order.
import datetime
import decimal
import json
import sys

from avro.datafile import DataFileReader, DataFileWriter
from avro.io import DatumReader, DatumWriter
from avro.schema import parse

command, path, *rest = sys.argv[1:]
if command == "write":
    schema = open(path).read()
    records = [{
        "id": 1800000000123456789,
        "name": "größe",
        "at": datetime.datetime(2020, 1, 2, 3, 4, 5, 678000, datetime.timezone.utc),
        "price": decimal.Decimal("-12.34"),
        "tags": ["a", None],
    }]
else:
    reader = DataFileReader(open(path, "rb"), DatumReader())
    schema, records = reader.schema, list(reader)

if command == "read":
    for record in records:
        print(json.dumps(record, default=lambda value: list(value) if isinstance(value, bytes) else str(value)))
else:
    with DataFileWriter(open(rest[0], "wb"), DatumWriter(), parse(schema), rest[1]) as writer:
        for record in records:
            writer.append(record)
