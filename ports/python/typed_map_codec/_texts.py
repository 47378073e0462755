"""The tables of built-in text tags, and the text of binary data, URLs and patterns (rules 27 to 31)."""

import re
import sys
from array import array
from base64 import b64decode, b64encode
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any
from urllib.parse import ParseResult, SplitResult, urlsplit

from . import _numbers as numbers
from . import _times as times
from ._numbers import SPACE
from ._values import UNDEFINED, ByteSize, Complex64, Float32, Int, NanoDatetime, NanoTimedelta, Tagged, Undefined

#: The tags of JavaScript's typed arrays, by the type codes of `array`. Python's "B" is `[]uint8`.
_ARRAYS = {
    code: f"js.{name}Array"
    for code, name in zip(
        "bhHiIqQfd",
        ["Int8", "Int16", "Uint16", "Int32", "Uint32", "BigInt64", "BigUint64", "Float32", "Float64"],
        strict=True,
    )
}
_TO_STANDARD_BASE64 = str.maketrans("-_", "+/", "\t\n\f\r ")
_BASE64 = re.compile("[A-Za-z0-9+/]*={0,2}")
_SCHEME = re.compile("[A-Za-z][A-Za-z0-9+.-]*:")


def write_bytes(data: bytes) -> str:
    return b64encode(data).decode()


def _read_bytes(text: str) -> bytes:
    text = text.translate(_TO_STANDARD_BASE64)
    if not _BASE64.fullmatch(text) or len(text) % 4 not in ((0,) if text.endswith("=") else (0, 2, 3)):
        raise ValueError("expected base64")
    return b64decode(text + "=" * (-len(text) % 4))


def _little_endian(code: str, data: bytes) -> "array[Any]":
    items = array(code, data)
    if sys.byteorder == "big":
        items.byteswap()
    return items


def _read_array(code: str, text: str) -> "array[Any]":
    return _little_endian(code, _read_bytes(text))


def _write_array(items: "array[Any]") -> tuple[str, str]:
    if items.typecode not in _ARRAYS:
        raise ValueError(f"its type code must be one of {''.join(_ARRAYS)}")
    return _ARRAYS[items.typecode], write_bytes(_little_endian(items.typecode, items.tobytes()).tobytes())


def _read_buffer(tag: str, text: str) -> Tagged:
    return Tagged(tag, write_bytes(_read_bytes(text)))


def _absolute(url: str) -> str:
    if not _SCHEME.match(url.strip(SPACE)):
        raise ValueError("expected a URL with a scheme, such as https:")
    return url


def _read_url(text: str) -> SplitResult | Tagged:
    _absolute(text)
    # `urlsplit` refuses some URLs, and changes others: it drops the `?` of an empty query.
    with suppress(ValueError):
        if (url := urlsplit(text)).geturl() == text:
            return url
    return Tagged("*url.URL", text)


def _read_pattern(text: str) -> Tagged:
    if not text.startswith("/") or text.count("/") < 2:
        raise ValueError("expected /pattern/flags")
    return Tagged("js.RegExp", text)


def _read_undefined(text: str) -> Undefined:
    if text:
        raise ValueError("expected empty text")
    return UNDEFINED


def readers(max_digits: int) -> dict[str, Callable[[str], Any]]:
    """For each tag, the function from its text to its value."""
    return {
        **{tag: partial(numbers.read_integer, tag, max_digits) for tag in [*numbers.RANGES, "*big.Int"]},
        "float64": numbers.read_float,
        "float32": lambda text: numbers.to_float32(numbers.read_float(text)),
        "complex128": numbers.read_complex,
        "complex64": lambda text: numbers.to_complex64(numbers.read_complex(text)),
        "decimal.Decimal": partial(numbers.read_decimal, max_digits),
        "*big.Rat": partial(numbers.read_fraction, max_digits),
        "time.Duration": times.read_duration,
        "typedmap.ByteSize": numbers.read_size,
        **{tag: partial(_read_array, code) for code, tag in _ARRAYS.items()},
        **{tag: partial(_read_buffer, tag) for tag in ("js.ArrayBuffer", "js.DataView", "js.Uint8ClampedArray")},
        "time.Time": times.read_time,
        "[]uint8": _read_bytes,
        "*url.URL": _read_url,
        "js.URLSearchParams": partial(Tagged, "js.URLSearchParams"),
        "js.RegExp": _read_pattern,
        "js.Undefined": _read_undefined,
    }


def writers(max_digits: int) -> dict[type, Callable[[Any], tuple[str, str]]]:
    """For each type, the function from a value to its tag and text."""

    def write_int(value: Int) -> tuple[str, str]:
        tag = value.tag
        if tag == "int":
            return numbers.integer_tag(value), numbers.write_integer(value, max_digits)
        if tag not in numbers.RANGES and tag != "*big.Int":
            raise ValueError(f"{tag!r} is no tag of an integer")
        return tag, numbers.write_integer(numbers.in_range(value, tag), max_digits)

    return {
        int: lambda value: (numbers.integer_tag(value), numbers.write_integer(value, max_digits)),
        Int: write_int,
        ByteSize: lambda value: ("typedmap.ByteSize", numbers.write_size(value)),
        float: lambda value: ("float64", numbers.write_float(value)),
        Float32: lambda value: ("float32", numbers.write_float(numbers.to_float32(value))),
        complex: lambda value: ("complex128", numbers.write_complex(value)),
        Complex64: lambda value: ("complex64", numbers.write_complex(numbers.to_complex64(value))),
        Decimal: lambda value: ("decimal.Decimal", numbers.write_decimal(max_digits, value)),
        Fraction: lambda value: ("*big.Rat", numbers.write_fraction(max_digits, value)),
        array: _write_array,
        Undefined: lambda _: ("js.Undefined", ""),
        **dict.fromkeys((datetime, NanoDatetime), lambda value: ("time.Time", times.write_time(value))),
        **dict.fromkeys((timedelta, NanoTimedelta), lambda value: ("time.Duration", times.write_duration(value))),
        **dict.fromkeys((bytes, bytearray), lambda value: ("[]uint8", write_bytes(value))),
        **dict.fromkeys((SplitResult, ParseResult), lambda value: ("*url.URL", _absolute(value.geturl()))),
    }
