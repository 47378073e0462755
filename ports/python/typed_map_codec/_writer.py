"""From a value to its tagged tree: rules 33 to 37 of the specification."""

import math
from collections.abc import Collection
from decimal import Decimal
from typing import Any

from ._numbers import SAFE, write_as_javascript, write_integer
from ._reader import number_of
from ._rules import CodecError, Rules, are_strings, check_error, check_pointer, identity, map_order
from ._values import Int, JSError, Map, Members, OrderedSet, Pairs, Ref, Spelt, Tagged, in_order

#: A tag, if the value needs one, and the payload.
Written = tuple[str | None, Any]

_MAY_BE_PLAIN = {type(None), bool, int, float, str, bytes, bytearray}


class Writer:
    def __init__(self, rules: Rules, *, for_json: bool = False, binary: bool = False) -> None:
        self.rules = rules
        self.for_json = for_json
        self.binary = binary
        #: Whether the tree has a `Spelt`, which `json.dumps` would respell.
        self.has_spelling = False

    def box(self, tag: str | None, payload: Any) -> Any:
        return payload if tag is None else {f"{self.rules.separator}={tag}": payload}

    def write(self, value: Any, depth: int = 0) -> Written:
        """Writes a value. `depth` counts the lists and maps around it."""
        kind = type(value)
        if kind is dict:
            return self._object(value, depth)
        if kind is list:
            return self._list(value, depth)
        if kind in _MAY_BE_PLAIN and self._is_plain(value):
            return None, value
        if text := self._text(value):
            return text
        if adapter := self.rules.to_data.get(kind):
            try:
                data = adapter.to_data(value)
            except Exception as cause:
                raise CodecError(f"cannot write the {kind.__name__} as {adapter.tag}: {cause}") from cause
            if type(data) in self.rules.to_data or isinstance(data, set | frozenset | Members | Map | Pairs):
                depth = self._descend(depth)
            return adapter.tag, self.box(*self.write(data, depth))
        match value:
            case Map() | Pairs():
                return self._map(value, depth)
            case set() | frozenset() | Members():
                members = list(value) if isinstance(value, OrderedSet | Members) else in_order(value)
                _refuse_repeats(members)
                return "js.Set", self.box(*self._list(members, depth))
            case Tagged(tag, payload):
                if tag in self.rules.known or not self._is_unknown(tag):
                    raise CodecError(f"a Tagged cannot have the tag {tag!r:.60} with this payload")
                return tag, self._untouched(payload, depth)
            case Ref(pointer):
                return "js.Ref", check_pointer(pointer)
            case BaseException():
                return "js.Error", self._object(check_error(_error_data(value)), depth)[1]
            case Int(tag=""):
                return None, int(value) if self.for_json else float(value)
            # Other subclasses are written as `json` writes them.
            case dict():
                return self._object(value, depth)
            case list() | tuple():
                return self._list(value, depth)
            case str():
                return None, str.__str__(value)
            case int() | float():
                return self.write(int(value) if isinstance(value, int) else float(value), depth)
        raise CodecError(f"cannot write a {kind.__name__}; add an adapter for it")

    def _descend(self, depth: int) -> int:
        if depth >= self.rules.max_depth:
            raise self.rules.too_deep()
        return depth + 1

    def _is_unknown(self, tag: str) -> bool:
        return self.rules.is_tag(tag) and self.rules.fits(tag) and not self.rules.right_spelling(tag)

    def _is_plain(self, value: Any) -> bool:
        kind = type(value)
        if kind is int:
            return bool(-SAFE < value < SAFE)
        if kind is float:
            # Another library might drop the sign of -0.0.
            return math.isfinite(value) and bool(value or self.for_json or math.copysign(1, value) > 0)
        return kind is str or kind is bool or value is None or (self.binary and kind in (bytes, bytearray))

    def _text(self, value: Any) -> tuple[str, str] | None:
        """Gives the tag and text of a value that is not plain, if it is a single text."""
        kind = type(value)
        try:
            if to_text := self.rules.to_text.get(kind):
                if kind is Int and not value.tag:
                    return None
                written = to_text(value)
                if type(written[1]) is not str:
                    raise TypeError(f"to_text gave a {type(written[1]).__name__}, not a str")
                return written
            if kind is Tagged and value.tag in self.rules.from_text and type(value.payload) is str:
                self.rules.from_text[value.tag](value.payload)
                return value.tag, value.payload
        except Exception as cause:
            raise CodecError(f"cannot write the {kind.__name__}: {cause}") from cause
        return None

    def _texts(self, values: Collection[Any]) -> tuple[str, list[str]] | None:
        """Gives the one tag of all the values, and their texts, if they make a typed list."""
        tag, texts = None, []
        for value in values:
            try:
                written = None if type(value) in _MAY_BE_PLAIN and self._is_plain(value) else self._text(value)
            except CodecError:
                return None  # The caller then writes each value in turn, and so finds the path.
            if not written or written[0] != (tag := tag or written[0]):
                return None
            texts.append(written[1])
        return (tag, texts) if tag else None

    def _list(self, items: Collection[Any], depth: int) -> Written:
        depth = self._descend(depth)
        if typed := self._texts(items):
            return typed
        out = list(items)
        for index, item in enumerate(out):
            if not (type(item) is str or (type(item) in (int, float) and item and -SAFE < item < SAFE)):
                try:
                    out[index] = self.box(*self.write(item, depth))
                except CodecError as error:
                    error.path.insert(0, index)
                    raise
        return None, out

    def _object(self, value: dict[Any, Any], depth: int) -> Written:
        inner, rules = self._descend(depth), self.rules
        separator = rules.separator
        if not are_strings(value):
            if not all(isinstance(name, str) for name in value):
                return self._map(Pairs(value.items()), depth)
            value = {str.__str__(name): item for name, item in value.items()}
        out = {}
        for name, item in value.items():
            tag, kind = None, type(item)
            if not (kind is str or kind is bool or ((kind is int or kind is float) and item and -SAFE < item < SAFE)):
                try:
                    tag, item = self.write(item, inner)
                except CodecError as error:
                    error.path.insert(0, name)
                    raise
            key = name if tag is None else name + separator + tag
            is_misread = tag is None and separator in name and rules.split(name)[1]
            if is_misread or (len(value) == 1 and rules.box_tag(key)):
                key, item = f"{name}{separator}any", self.box(tag, item)
            out[key] = item
        return None, out

    def _map(self, value: Map | Pairs, depth: int) -> Written:
        if isinstance(value, Pairs):
            pairs: Collection[tuple[Any, Any]] = value
        else:
            pairs, keys = value.items(), list(value)
            if keys and value.form != "pairs" and are_strings(keys):
                if map_order(keys) == keys and (typed := self._texts(value.values())):
                    self._descend(depth)
                    return typed[0], dict(zip(keys, typed[1], strict=True))
                if value.form == "keys":
                    return "js.Map", self._keeping_order(self._object(value, depth)[1])
        if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
            raise CodecError("each item of a Pairs must be a key and a value")
        _refuse_repeats([key for key, _ in pairs])
        return "js.Map", self._list([list(pair) for pair in pairs], depth)[1]

    def _keeping_order(self, node: dict[str, Any]) -> dict[str, Any]:
        """Escapes the keys that are indexes, if a reader would move them."""
        if map_order(node) == list(node):
            return node
        return {f"{key}{self.rules.separator}any" if key.isdigit() else key: item for key, item in node.items()}

    def _untouched(self, node: Any, depth: int) -> Any:
        """Copies the payload of an unknown tag, which is a tree already."""
        if type(node) is list:
            depth = self._descend(depth)
            return [self._untouched(item, depth) for item in node]
        if type(node) is dict and all(type(key) is str for key in node):
            depth = self._descend(depth)
            return {key: self._untouched(item, depth) for key, item in node.items()}
        if type(node) is Spelt and not self.for_json:
            number = number_of(node, self.rules.max_digits)
            if type(number) is float and Decimal(repr(number)) != Decimal(node.text):
                raise CodecError(f"the number {node.text:.60} would lose digits; add an adapter for its tag")
            return float(number) if type(number) is Int else number
        if type(node) is int and self.for_json and abs(node) >= SAFE:
            node = Spelt(write_integer(node, self.rules.max_digits))
        elif type(node) is float and self.for_json and math.isfinite(node):
            node = Spelt(write_as_javascript(node))
        if type(node) in (float, bytes):
            return self.box(*self.write(node))
        if not (node is None or type(node) in (str, bool, int, Spelt)):
            raise CodecError(f"the payload of an unknown tag cannot hold this {type(node).__name__}")
        self.has_spelling |= type(node) is Spelt
        return node


def _refuse_repeats(keys: list[Any]) -> None:
    if len(set(map(identity, keys))) < len(keys):
        raise CodecError("two members or keys would be read as one")


def _error_data(error: BaseException) -> dict[str, Any]:
    if isinstance(error, JSError):
        return error.data
    data: dict[str, Any] = {"name": type(error).__name__, "message": str(error)}
    if error.__cause__:
        data["cause"] = error.__cause__
    if isinstance(error, BaseExceptionGroup):
        data["errors"] = error.exceptions
    if fields := {name: value for name, value in vars(error).items() if not name.startswith("_")}:
        data["fields"] = fields
    return data
