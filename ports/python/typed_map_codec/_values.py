"""The types for values that Python's own would change. Each is written back as it came."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import Enum
from typing import Any, Literal, Self


class Int(int):
    """An integer with a tag. `Int(7)` is JavaScript's `7n`, where a plain 7 is its number."""

    tag = "int"

    @classmethod
    def tagged(cls, tag: str, value: int) -> Self:
        """Gives an integer another tag: `Int.tagged("uint16", 80)` is Go's `uint16(80)`."""
        self = cls(value)
        self.tag = tag
        return self


class ByteSize(int):
    """A number of bytes, which is written as `10MB`."""


class Float32(float):
    """A float with the tag `float32`."""


class Complex64(complex):
    """A complex number with the tag `complex64`."""


class Spelt(float):
    """A number with its spelling in the document, such as `1.10`."""

    text: str

    def __new__(cls, text: str) -> Self:
        self = float.__new__(cls, text)
        self.text = text
        return self


class NanoDatetime(datetime):
    """A `datetime` with 0 to 999 further nanoseconds, which comparison and arithmetic ignore."""

    nanosecond = 0

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        # Without the state, `copy` and `pickle` would drop the nanoseconds.
        return (*super().__reduce_ex__(protocol), vars(self))


class NanoTimedelta(timedelta):
    """A `timedelta` with 0 to 999 further nanoseconds, which comparison and arithmetic ignore."""

    nanoseconds = 0

    def __reduce__(self) -> tuple[Any, ...]:
        return (*super().__reduce__(), vars(self))


class OrderedSet(set[Any]):
    """A `set` that keeps the order of its first members, as JavaScript's does. Later ones follow them."""

    def __init__(self, members: Iterable[Any] = ()) -> None:
        self._order = dict.fromkeys(members)
        self.update(self._order)

    def __iter__(self) -> Iterator[Any]:
        kept = [member for member in self._order if member in self]
        return iter(kept if len(kept) == len(self) else kept + in_order(self.difference(kept)))


class Members(list[Any]):
    """A Set whose members a `set` cannot hold, such as lists, or would merge, such as `1` and `True`."""


class Map(dict[Any, Any]):
    """A `dict` that is a Map in JavaScript, and not an object."""

    #: How the document spelt it. References lead through that form, so it is written the same way.
    form: Literal["keys", "pairs"] | None = None

    def copy(self) -> "Map":
        return Map(self)


class Pairs(list[tuple[Any, Any]]):
    """A Map whose keys a `dict` cannot hold or would merge."""


class JSError(Exception):
    """A JavaScript error. `data` has its `message`, and may have `name`, `class`, `cause`, `errors` and `fields`."""

    def __init__(self, data: dict[str, Any]) -> None:
        super().__init__(data)
        self.data = data

    def __str__(self) -> str:
        return f"{self.data.get('name', 'Error')}: {self.data['message']}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, JSError) and other.data == self.data

    def __hash__(self) -> int:
        return hash(str(self))


@dataclass(frozen=True)
class Tagged:
    """A tag with its untouched payload: an unknown tag, or a value that Python has no type for."""

    tag: str
    payload: Any


@dataclass(frozen=True)
class Ref:
    """A later occurrence of a shared value. `pointer` is the JSON Pointer to the first."""

    pointer: str


class Undefined(Enum):
    """The type of JavaScript's `undefined`."""

    UNDEFINED = "undefined"

    def __bool__(self) -> bool:
        return False


UNDEFINED = Undefined.UNDEFINED


def in_order(members: Iterable[Any]) -> list[Any]:
    """Sorts members where they can be compared, so that equal sets give equal documents."""
    try:
        return sorted(members)
    except (TypeError, ArithmeticError):
        return list(members)
