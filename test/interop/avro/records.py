"""Prints the records of each container file as fastavro gives them, one to a line."""

import json
import sys

import fastavro

for path in sys.argv[1:]:
    with open(path, "rb") as file:
        for record in fastavro.reader(file):
            print(json.dumps(record, default=str))
