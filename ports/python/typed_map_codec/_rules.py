"""What the reader and the writer share: errors, adapters, keys, and the order and repeats of Maps."""

import math
import re
from collections.abc import Callable, Collection, Hashable, Iterable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from . import _texts
from ._numbers import SAFE, SPACE
from ._values import UNDEFINED, Float32, Int

T = TypeVar("T")

_GO_TYPE = re.compile(rf"[a-z]\w*\.[A-Z][^{SPACE}]*|\*\w+\.[^{SPACE}]+", re.ASCII)
_ADAPTER_TAG = re.compile(f"[^{SPACE}=][^{SPACE}]*")
_INDEX = re.compile("0|[1-9][0-9]{0,9}")
_STRING = {str}
_INTEGER_TAGS = {"int", "int64", "uint", "uint64", "*big.Int"}
_ERROR_NAMES = {"name", "message", "class", "cause", "errors", "fields"}
_STRUCTURE_TAGS = ("any", "js.Ref", "js.Set", "js.Map", "js.Error")
#: The tags that are refused in another letter case, by their lower case (rule 8).
_CHECKED = {
    tag.lower(): tag for tag in (*_texts.readers(1), *_STRUCTURE_TAGS) if "." in tag and tag != "typedmap.ByteSize"
}


class CodecError(ValueError):
    """A document or a value is refused. `path` has the names and indexes that lead to the fault."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.path: list[str | int] = []

    def __str__(self) -> str:
        steps = [f"[{step!r:.60}]" for step in self.path]
        if len(steps) > 16:
            steps[8:-8] = ["..."]
        return f"{self.args[0]} (at {''.join(steps) or 'the root'})"


@dataclass(frozen=True)
class TextAdapter(Generic[T]):
    """Writes the instances of exactly `cls` as text: `TextAdapter("uuid.UUID", UUID, str, UUID)`."""

    tag: str
    cls: type[T]
    to_text: Callable[[T], str]
    from_text: Callable[[str], T]


@dataclass(frozen=True)
class DataAdapter(Generic[T]):
    """Writes the instances of exactly `cls` as another value, whose parts keep their types."""

    tag: str
    cls: type[T]
    to_data: Callable[[T], Any]
    from_data: Callable[[Any], T]


Adapter = TextAdapter[Any] | DataAdapter[Any]


class Rules:
    """One codec's settings and tags."""

    def __init__(self, adapters: Iterable[Adapter], separator: str, max_depth: int, max_digits: int) -> None:
        self.separator = separator
        self.max_depth = max_depth
        self.max_digits = max_digits
        self.from_text = _texts.readers(max_digits)
        self.to_text = _texts.writers(max_digits)
        self.from_data: dict[str, Callable[[Any], Any]] = {}
        self.to_data: dict[type, DataAdapter[Any]] = {}
        for adapter in adapters:
            self._add(adapter)
        self.known = {*self.from_text, *self.from_data, *_STRUCTURE_TAGS}
        if not separator or not all(map(self.fits, self.known)):
            raise ValueError(f"the separator {separator!r} is empty, or occurs in a tag")
        if min(max_depth, max_digits) < 1:
            raise ValueError("max_depth and max_digits must be at least 1")
        #: The results of `split` for short keys, which documents repeat.
        self.splits: dict[str, tuple[str, str | None]] = {}

    def _add(self, adapter: Adapter) -> None:
        tag, cls = adapter.tag, adapter.cls
        if not _ADAPTER_TAG.fullmatch(tag) or tag in _STRUCTURE_TAGS:
            raise ValueError(f"an adapter cannot have the tag {tag!r}; spell it as pkg.Type")
        if cls in (type(None), bool, int, float, str, list, dict):
            raise ValueError(f"an adapter cannot be for {cls.__name__}, which is plain data; use a subclass")
        if isinstance(adapter, TextAdapter):
            self.from_text[tag] = adapter.from_text
            self.to_text[cls] = lambda value: (tag, adapter.to_text(value))
        else:
            self.from_text.pop(tag, None)
            self.to_text.pop(cls, None)
            self.from_data[tag] = adapter.from_data
            self.to_data[cls] = adapter

    def fits(self, tag: str) -> bool:
        return (self.separator + tag).rfind(self.separator) == 0

    def right_spelling(self, tag: str) -> str | None:
        return None if tag in self.known else _CHECKED.get(tag.strip(SPACE).lower())

    def is_tag(self, text: str) -> bool:
        return text in self.known or bool(_GO_TYPE.fullmatch(text) or self.right_spelling(text))

    def split(self, key: str) -> tuple[str, str | None]:
        """Gives a key's name and tag (rule 6)."""
        name, found, tag = key.rpartition(self.separator)
        parts = (name, tag) if found and self.is_tag(tag) else (key, None)
        if len(self.splits) >= 2048:
            self.splits.clear()
        if len(key) <= 128:
            self.splits[key] = parts
        return parts

    def box_tag(self, key: object) -> str | None:
        """Gives the tag of the box that a key makes when it is alone in its map (rule 5)."""
        if not isinstance(key, str) or not key.startswith(self.separator + "="):
            return None
        tag = key[len(self.separator) + 1 :]
        return tag if tag != "any" and self.separator not in tag and self.is_tag(tag) else None

    def too_deep(self) -> CodecError:
        return CodecError(f"the nesting exceeds max_depth ({self.max_depth}), or has a cycle")


def map_order(keys: Collection[str]) -> list[str]:
    """Puts the keys that are indexes first, as JavaScript does (rule 12)."""
    if not any(map(str.isdigit, keys)):
        return list(keys)
    return sorted(keys, key=lambda key: min(int(key), 2**32 - 1) if _INDEX.fullmatch(key) else 2**32 - 1)


def are_strings(values: Iterable[Any]) -> bool:
    return _STRING.issuperset(map(type, values))


def identity(value: Any) -> Hashable:
    """Gives what is equal for two members or keys only if one repeats the other (rule 15)."""
    kind = type(value)
    if kind is str or kind is bool or value is None or value is UNDEFINED:
        return (kind, value)
    if (kind is int and abs(value) >= SAFE) or (kind is Int and value.tag in _INTEGER_TAGS):
        return (int, value)
    if kind in (int, Int, float, Float32):
        return (float, "NaN" if math.isnan(value) else float(value))
    return object()


def check_pointer(pointer: object) -> str:
    if not isinstance(pointer, str) or pointer[:1] not in ("", "/"):
        raise CodecError("a reference needs a JSON Pointer, such as /users/0")
    return pointer


def check_error(data: Any) -> dict[str, Any]:
    """Checks the payload of `js.Error` (rule 16)."""
    if type(data) is not dict or "message" not in data or not _ERROR_NAMES.issuperset(data):
        raise CodecError(f"an error needs a message, and has no other names than {', '.join(sorted(_ERROR_NAMES))}")
    if (fields := data.get("fields", UNDEFINED)) is not UNDEFINED and type(fields) is not dict:
        raise CodecError("the fields of an error must be a map")
    return data
