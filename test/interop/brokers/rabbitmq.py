"""Reads messages by their content type, with no code of ours, and answers each in the same format.

Usage: rabbitmq.py URL QUEUE REPLY_QUEUE COUNT
"""
import json
import sys

import msgpack
import pika

FORMATS = {"application/json": (json.loads, json.dumps), "application/msgpack": (msgpack.unpackb, msgpack.packb)}
url, queue, replies, count = sys.argv[1:]
seen = []

with pika.BlockingConnection(pika.URLParameters(f"{url}/%2F?socket_timeout=120&stack_timeout=120")) as connection:
    channel = connection.channel()
    channel.confirm_delivery()
    for method, properties, body in channel.consume(queue, inactivity_timeout=120):
        load, dump = FORMATS[properties.content_type]
        order = load(body)
        seen.append([properties.content_type, repr(order)])
        reply = dump({**order, "id|int": str(int(order["id|int"]) + 1), "by": "Python"})
        channel.basic_publish("", replies, reply, pika.BasicProperties(content_type=properties.content_type))
        channel.basic_ack(method.delivery_tag)
        if len(seen) == int(count):
            break

print(json.dumps(seen))
