"""The four functions, and JSON as text (rule 1 of the specification)."""

import json
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, NoReturn, TypeVar

from ._reader import NeedsSpelling, Reader
from ._rules import Adapter, CodecError, Rules
from ._values import Spelt
from ._writer import Writer

T = TypeVar("T")


def _refuse_constant(name: str) -> NoReturn:
    raise CodecError(f"{name} is not JSON; tag it as float64")


#: `json` reads `-0` as 0. This also finds some strings, which are then merely parsed more slowly.
_NEGATIVE_ZERO = re.compile(r"-0(?![^\s,\]}])")
_QUICK = json.JSONDecoder(parse_constant=_refuse_constant)
_SPELLING = json.JSONDecoder(parse_constant=_refuse_constant, parse_int=Spelt, parse_float=Spelt)
_ENCODER = json.JSONEncoder(separators=(",", ":"), check_circular=False)


class Codec:
    """Converts values with your adapters, separator and limits. Threads can share one."""

    def __init__(
        self, *, adapters: Iterable[Adapter] = (), separator: str = "|", max_depth: int = 256, max_digits: int = 10_000
    ) -> None:
        self._rules = Rules(adapters, separator, max_depth, max_digits)

    def dumps(self, value: Any) -> str:
        """Writes a value as JSON."""
        writer = Writer(self._rules, for_json=True)
        tree = _guarded(lambda: writer.box(*writer.write(value)))
        return _guarded(lambda: _encode_spelt(tree) if writer.has_spelling else _ENCODER.encode(tree))

    def loads(self, document: str | bytes | bytearray) -> Any:
        """Reads a value from JSON. Bytes may be UTF-8, UTF-16 or UTF-32."""
        return _guarded(lambda: self._load(document))

    def serialize(self, value: Any, *, binary: bool = False) -> Any:
        """Gives a value's tagged tree, for another format's library. With `binary`, bytes stay bytes."""
        writer = Writer(self._rules, binary=binary)
        return _guarded(lambda: writer.box(*writer.write(value)))

    def deserialize(self, tree: Any) -> Any:
        """Gives the value of a tagged tree that another format's library has parsed."""
        return _guarded(lambda: Reader(self._rules).read(tree))

    def _load(self, document: str | bytes | bytearray) -> Any:
        text = document if isinstance(document, str) else document.decode(json.detect_encoding(document))
        text = text.removeprefix("\ufeff")
        if not _NEGATIVE_ZERO.search(text):
            with suppress(NeedsSpelling):
                return Reader(self._rules, lossy=True).read(_parse_quickly(text))
        return Reader(self._rules).read(_SPELLING.decode(text))


def _parse_quickly(text: str) -> Any:
    try:
        return _QUICK.decode(text)
    except (json.JSONDecodeError, CodecError):
        raise
    except ValueError:  # `int` has a lower limit on digits than ours.
        raise NeedsSpelling from None


def _guarded(run: Callable[[], T]) -> T:
    try:
        return run()
    except (json.JSONDecodeError, UnicodeDecodeError) as cause:
        raise CodecError(f"the document is not JSON: {cause}") from cause
    except RecursionError:
        raise CodecError("the nesting exceeds Python's recursion limit, or has a cycle") from None


def _encode_spelt(node: Any) -> str:
    if isinstance(node, list):
        return "[" + ",".join(map(_encode_spelt, node)) + "]"
    if isinstance(node, dict):
        return "{" + ",".join([f"{_ENCODER.encode(key)}:{_encode_spelt(item)}" for key, item in node.items()]) + "}"
    return node.text if isinstance(node, Spelt) else _ENCODER.encode(node)
