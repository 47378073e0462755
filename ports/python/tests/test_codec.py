"""What the vectors leave open: Python's own types, adapters, limits and the samples in the docs."""

import copy
import doctest
import pickle
import unittest
from collections import OrderedDict
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal
from enum import IntEnum, StrEnum
from fractions import Fraction
from typing import Any
from urllib.parse import urlsplit
from uuid import UUID

import typed_map_codec
from typed_map_codec import (
    ByteSize,
    Codec,
    CodecError,
    DataAdapter,
    Int,
    JSError,
    Map,
    Members,
    Pairs,
    Tagged,
    TextAdapter,
    deserialize,
    dumps,
    loads,
    serialize,
)

START = datetime(2031, 4, 5, tzinfo=UTC)


class Colour(StrEnum):
    RED = "red"


class Level(IntEnum):
    HIGH = 3


@dataclass
class Span:
    start: Any
    length: timedelta


def load_tests(loader: unittest.TestLoader, tests: unittest.TestSuite, pattern: str) -> unittest.TestSuite:
    tests.addTests([doctest.DocTestSuite(typed_map_codec), doctest.DocFileSuite("../README.md")])
    return tests


class Values(unittest.TestCase):
    def test_own_types_come_back(self) -> None:
        for value in [
            *(3, 3.0, -0.0, 2**53, -(10**30), 10**9999, 1e300, 2j, b"\xff", "\ud83d"),
            *(START, START.astimezone(timezone(timedelta(hours=-5))), -timedelta(days=3, microseconds=1)),
            *(Decimal("4.50"), Fraction(-1, 3), urlsplit("https://shop.example/a?b"), ByteSize(1500)),
        ]:
            for result in loads(dumps([value, {"a": value}])), deserialize(serialize([value, {"a": value}])):
                self.assertEqual(result, [value, {"a": value}])
                self.assertIs(type(result[0]), type(value))

    def test_documents(self) -> None:
        for value, document in [
            ({"n": 3, "id": Int(3), "big": 2**53}, '{"n":3,"id|int":"3","big|int":"9007199254740992"}'),
            ({"b", "a"}, '{"|=js.Set":["a","b"]}'),
            ({1: "a", (1, 2): "b"}, '{"|=js.Map":[[1,"a"],[[1,2],"b"]]}'),
            (Map(a=1), '{"|=js.Map":[["a",1]]}'),
            (Map(a=timedelta()), '{"|=time.Duration":{"a":"0s"}}'),
            (OrderedDict([(Colour.RED, (Level.HIGH, Colour.RED))]), '{"red":[3,"red"]}'),
            (Decimal("1E+3"), '{"|=decimal.Decimal":"1000"}'),
        ]:
            self.assertEqual(dumps(value), document)

    def test_forms_go_back_unchanged(self) -> None:
        for document in [
            '{"|=js.Map":{"b":1,"2|any":2}}',
            '{"|=js.Map":[["a",{"|=int":"1"}]]}',
            "[1000000000000000000]",
        ]:
            self.assertEqual(dumps(loads(document)), document)

    def test_collections_that_python_cannot_hold(self) -> None:
        self.assertEqual(loads('{"|=js.Set":["b","a"]}'), {"a", "b"})
        self.assertIsInstance(loads('{"|=js.Set":[1,true]}'), Members)
        self.assertIsInstance(loads('{"|=js.Set":[[]]}'), Members)
        self.assertIsInstance(loads('{"|=js.Map":[[{},1]]}'), Pairs)

    def test_a_changed_set_keeps_its_order(self) -> None:
        members = loads('{"|=js.Set":["z","y","x"]}')
        members -= {"y"}
        members |= {"b", "a"}
        self.assertEqual(dumps(members), '{"|=js.Set":["z","x","a","b"]}')

    def test_copies_lose_nothing(self) -> None:
        document = (
            '{"a|time.Time":"2031-04-05T00:00:00.000000001Z","b|time.Duration":"-1ns","c|uint8":"1",'
            '"d|js.Set":["z","a"],"e|js.Map":{"a":1},"f|js.Error":{"message":""},"g|shop.Rate":1.10}'
        )
        value = loads(document)
        self.assertEqual(dumps(copy.deepcopy(value)), document)
        self.assertEqual(dumps(pickle.loads(pickle.dumps(value))), document)

    def test_exceptions(self) -> None:
        error = ValueError("no")
        error.__cause__ = OSError("why")
        cause = JSError({"name": "OSError", "message": "why"})
        self.assertEqual(loads(dumps(error)), JSError({"name": "ValueError", "message": "no", "cause": cause}))

    def test_trees(self) -> None:
        self.assertEqual(serialize({"a": b"\1", "b": -0.0}), {"a|[]uint8": "AQ==", "b|float64": "-0"})
        self.assertEqual(serialize([b"\1"], binary=True), [b"\1"])
        self.assertEqual(
            deserialize({"a|time.Time": START, "b|int": b"7", "c": START}), {"a": START, "b": 7, "c": START}
        )
        self.assertEqual(dumps(deserialize({"|=a.B": [1e-7, b"\1"]})), '{"|=a.B":[1e-7,{"|=[]uint8":"AQ=="}]}')
        self.assertRaisesRegex(CodecError, "keys of a tree are strings", deserialize, {1: 2})
        self.assertRaisesRegex(CodecError, "would lose digits", serialize, loads('{"|=a.B":1.00000000000000000001}'))

    def test_encodings(self) -> None:
        for encoding in "utf-8", "utf-8-sig", "utf-16", "utf-16-be":
            self.assertEqual(loads('{"é":1}'.encode(encoding)), {"é": 1})
        self.assertRaises(CodecError, loads, b'"\xff"')

    def test_what_cannot_be_written(self) -> None:
        loop: list[Any] = []
        loop.append(loop)
        for value, reason in [
            (date(2031, 4, 5), "add an adapter"),
            (datetime(2031, 4, 5), "no time zone"),
            (START.astimezone(timezone(timedelta(seconds=1))), "whole number of minutes"),
            (timedelta.max, "292 years"),
            (urlsplit("/a"), "scheme"),
            (Int.tagged("uint8", 256), "0 to 255"),
            (Decimal("1e999999"), "max_digits"),
            (10**10000, "max_digits"),
            (Members([1, 1.0]), "read as one"),
            (Tagged("money", 1), "cannot have the tag"),
            (Tagged("int", "x"), "whole number"),
            (loop, "cycle"),
        ]:
            with self.assertRaisesRegex(CodecError, reason) as caught:
                dumps({"a": [value]})
            self.assertEqual(caught.exception.path[:2], ["a", 0])


class Options(unittest.TestCase):
    def test_adapters(self) -> None:
        span = DataAdapter("shop.Span", Span, vars, lambda data: Span(**data))
        codec = Codec(adapters=[TextAdapter("id", UUID, str, UUID), span], separator="::")
        value = {"a|int": [UUID(int=1)], "b": Span(1, timedelta(seconds=1))}
        document = f'{{"a|int::id":["{UUID(int=1)}"],"b::shop.Span":{{"start":1,"length::time.Duration":"1s"}}}}'
        self.assertEqual(codec.dumps(value), document)
        self.assertEqual(codec.loads(document), value)
        with self.assertRaisesRegex(CodecError, r"as shop.Span.*\(at \['a'\]\[0\]\)") as caught:
            codec.loads('{"a":[{"::=shop.Span":{}}]}')
        self.assertIsInstance(caught.exception.__cause__, TypeError)

    def test_a_tag_builds_nothing(self) -> None:
        self.assertEqual(loads('{"|=pathlib.Path":"a"}'), Tagged("pathlib.Path", "a"))
        self.assertIs(type(loads('{"|=js.Error":{"name":"SystemExit","message":""}}')), JSError)

    def test_bad_options(self) -> None:
        self.assertRaises(ValueError, Codec, separator=".")
        self.assertRaises(ValueError, Codec, max_depth=0)
        self.assertRaises(ValueError, Codec, adapters=[TextAdapter("any", UUID, str, UUID)])
        self.assertRaises(ValueError, Codec, adapters=[TextAdapter("a.B", str, str, str)])

    def test_limits(self) -> None:
        small = Codec(max_depth=2, max_digits=5)
        self.assertRaisesRegex(CodecError, r"max_depth \(2\)", small.loads, "[[[]]]")
        self.assertRaisesRegex(CodecError, r"max_digits \(5\)", small.loads, '{"a|int":"123456"}')
        self.assertRaisesRegex(CodecError, "max_digits", loads, "9" * 10_001)
        self.assertEqual(loads("9" * 10_000), 10**10_000 - 1)
        self.assertRaisesRegex(CodecError, "nesting", loads, "[" * 10**6)
        self.assertRaisesRegex(CodecError, "max_depth", loads, '{"|=js.Set":' * 300 + "[]" + "}" * 300)

    def test_every_container_reaches_the_default_depth(self) -> None:
        for start, end in [("[", "]"), ('{"a":', "}"), ('{"|=js.Set":[', "]}"), ('{"|=js.Map":{"a":', "}}")]:
            value = loads(start * 256 + "1" + end * 256)
            self.assertEqual(dumps(loads(dumps(value))), dumps(value))
