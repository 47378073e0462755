"""The test vectors that every implementation runs. spec/vectors/README.md describes them."""

import json
import unittest
from array import array
from base64 import b64decode
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult

import typed_map_codec as tmc

VECTORS = Path(__file__).parents[3] / "spec" / "vectors"
ARRAYS = {"b": "Int8", "h": "Int16", "H": "Uint16", "i": "Int32", "I": "Uint32", "q": "BigInt64", "Q": "BigUint64"}
ARRAYS |= {"f": "Float32", "d": "Float64"}
MICROSECOND = timedelta(microseconds=1)
# A `datetime` cannot hold these, so they arrive as their text.
FAR_TIMES = {
    "Invalid Date": ["invalid time"],
    "0000-01-01T00:00:00Z": ["time", -62167219200, 0, 0],
    "-000001-12-31T00:00:00Z": ["time", -62167305600, 0, 0],
    "+275760-09-13T00:00:00Z": ["time", 8640000000000, 0, 0],
    "-271821-04-20T00:00:00Z": ["time", -8640000000000, 0, 0],
}


def vectors(name: str) -> Any:
    return json.loads((VECTORS / f"{name}.json").read_bytes())


def spell_decimal(value: Decimal) -> str:
    if not value.is_finite() or (value.is_zero() and value.is_signed()):
        return "-0" if value.is_zero() else str(value)
    return str(Fraction(value))


def describe(value: Any) -> Any:
    """A value in the notation of the vectors, with numbers as `normal` spells them."""
    match value:
        case None | bool() | str():
            return value
        case tmc.ByteSize():
            return ["size", str(value)]
        case tmc.Int(tag="int" | "*big.Int"):
            return ["integer", str(value)]
        case tmc.Int(tag="int64" | "uint64" | "uint"):
            return ["sized", value.tag, ["integer", str(value)]]
        case tmc.Int():
            return ["sized", value.tag, describe(float(value))] if value.tag else describe(float(value))
        case int():
            return describe(float(value)) if abs(value) < 2**53 else ["integer", str(value)]
        case tmc.Float32():
            return ["sized", "float32", describe(float(value))]
        case float():
            return ["number", repr(value)]
        case tmc.Complex64():
            return ["sized", "complex64", describe(complex(value.real, value.imag))]
        case complex():
            return ["complex", repr(value.real), repr(value.imag)]
        case Decimal():
            return ["decimal", spell_decimal(value)]
        case Fraction():
            return ["fraction", str(value.numerator), str(value.denominator)]
        case datetime():
            seconds, micro = divmod((value - datetime(1970, 1, 1, tzinfo=UTC)) // MICROSECOND, 10**6)
            offset = (value.utcoffset() or timedelta()) // timedelta(minutes=1)
            return ["time", seconds, micro * 1000 + getattr(value, "nanosecond", 0), offset]
        case timedelta():
            return ["duration", str(value // MICROSECOND * 1000 + getattr(value, "nanoseconds", 0))]
        case bytes():
            return ["bytes", "[]uint8", value.hex()]
        case array():
            return ["bytes", f"js.{ARRAYS[value.typecode]}Array", value.tobytes().hex()]
        case SplitResult():
            return ["url", value.geturl()]
        case set() | tmc.Members():
            return ["set", *map(describe, value)]
        case tmc.Map() | tmc.Pairs():
            pairs = value.items() if isinstance(value, dict) else value
            return ["map", *([describe(key), describe(item)] for key, item in pairs)]
        case list():
            return ["list", *map(describe, value)]
        case dict():
            return ["object", {name: describe(item) for name, item in value.items()}]
        case tmc.JSError():
            return ["error", describe(value.data)[1]]
        case tmc.Ref(pointer):
            return ["reference", pointer]
        case tmc.UNDEFINED:
            return ["undefined"]
        case tmc.Tagged("time.Time", text):
            return FAR_TIMES[text]
        case tmc.Tagged("*url.URL", text):
            return ["url", text]
        case tmc.Tagged("js.URLSearchParams", text):
            return ["query", text]
        case tmc.Tagged("js.RegExp", text):
            return ["regexp", *text[1:].rsplit("/", 1)]
        case tmc.Tagged("js.ArrayBuffer" | "js.DataView" | "js.Uint8ClampedArray" as tag, text):
            return ["bytes", tag, b64decode(text).hex()]
        case tmc.Tagged(tag, _):
            return ["unknown", tag, tmc.dumps(value).split(":", 1)[1][:-1]]
    raise TypeError(value)


def normal(node: Any) -> Any:
    """A vector's value, with one spelling for each number."""
    match node:
        case ["number" | "complex" as kind, *parts]:
            return [kind, *(repr(float(part)) for part in parts)]
        case ["decimal", text]:
            return ["decimal", spell_decimal(Decimal(text))]
        case ["utf16", *units]:
            return "".join(map(chr, units))
        case list():
            return [normal(item) for item in node]
        case dict():
            return {name: normal(item) for name, item in node.items()}
    return node


def tree_of(document: str) -> str:
    """A document with one spelling for its JSON."""
    return repr(json.loads(document, parse_int=float))


class Vectors(unittest.TestCase):
    def test_values(self) -> None:
        for vector in vectors("values"):
            with self.subTest(vector["name"]):
                value = tmc.loads(vector["document"])
                self.assertEqual(describe(value), normal(vector["value"]))
                self.assertEqual(tree_of(tmc.dumps(value)), tree_of(vector["document"]))
                if "digits" not in vector["needs"]:
                    self.assertEqual(describe(tmc.deserialize(tmc.serialize(value, binary=True))), describe(value))

    def test_spellings(self) -> None:
        for vector in vectors("spellings"):
            for spelling in vector["spellings"]:
                with self.subTest(vector["name"], spelling=spelling):
                    self.assertEqual(describe(tmc.loads(spelling)), describe(tmc.loads(vector["document"])))

    def test_refused(self) -> None:
        for vector in vectors("refused"):
            for document in vector["documents"]:
                with self.subTest(vector["name"], document=document):
                    with self.assertRaises(tmc.CodecError) as caught:
                        tmc.loads(document)
                    if vector["path"] is not None:
                        self.assertEqual(caught.exception.path, vector["path"])
