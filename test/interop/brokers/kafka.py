"""Reads and writes Avro on Kafka with Confluent's own client. Usage: kafka.py BROKER REGISTRY read TOPIC COUNT | write TOPIC"""
import json
import sys
import time
from datetime import datetime, timezone
from decimal import Decimal

from confluent_kafka import Consumer, Producer
from confluent_kafka.schema_registry import Schema, SchemaReference, SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroDeserializer, AvroSerializer
from confluent_kafka.serialization import MessageField, SerializationContext

broker, url, action, topic, *rest = sys.argv[1:]
registry = SchemaRegistryClient({"url": url, "timeout": 120})
client = {"bootstrap.servers": broker, "enable.metrics.push": False}
KEY, VALUE = (SerializationContext(topic, field) for field in (MessageField.KEY, MessageField.VALUE))
NAMING = {"subject.name.strategy.type": "TOPIC"}


def read(count):
    """Gives each key and value as Python prints it, so that the types show."""
    consumer = Consumer({**client, "group.id": topic, "auto.offset.reset": "earliest"})
    consumer.subscribe([topic])
    decode = AvroDeserializer(registry, conf=NAMING)
    records, end = [], time.monotonic() + 120
    while len(records) < count and time.monotonic() < end:
        message = consumer.poll(0.2)
        if message is not None and not message.error():
            records.append([repr(decode(message.key(), KEY)), repr(decode(message.value(), VALUE))])
    consumer.close()
    return records


def write():
    currency = {"type": "enum", "name": "Currency", "namespace": "bank", "symbols": ["EUR", "NOK"]}
    registry.register_schema("currency", Schema(json.dumps(currency), "AVRO"))
    fields = {
        "id": "long",
        "at": {"type": "long", "logicalType": "timestamp-millis"},
        "amount": {"type": "bytes", "logicalType": "decimal", "precision": 10, "scale": 2},
        "currency": "bank.Currency",
        "receipt": "bytes",
        "counts": {"type": "map", "values": "int"},
    }
    first = [{"name": name, "type": kind} for name, kind in fields.items()]
    second = [*first, {"name": "note", "type": ["null", "string"], "default": None}]
    payment = {
        "id": 2**60 + 1,
        "at": datetime(2031, 4, 5, 9, 0, 0, 123000, timezone.utc),
        "amount": Decimal("-19.99"),
        "currency": "NOK",
        "receipt": b"\x00\xff",
        "counts": {"pen": 3},
    }
    producer = Producer(client)
    key = AvroSerializer(registry, '"string"', conf=NAMING)("größe", KEY)
    for fields, value in [(first, payment), (second, {**payment, "note": "late"}), (second, None)]:
        text = json.dumps({"type": "record", "name": "Payment", "namespace": "bank", "fields": fields})
        schema = Schema(text, "AVRO", [SchemaReference("bank.Currency", "currency", 1)])
        producer.produce(topic, key=key, value=AvroSerializer(registry, schema, conf=NAMING)(value, VALUE))
    return {"unsent": producer.flush(120)}


print(json.dumps(read(int(rest[0])) if action == "read" else write()))
