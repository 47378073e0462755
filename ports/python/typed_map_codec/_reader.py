"""From a tagged tree to its value: rules 2 to 18 of the specification."""

import math
from collections.abc import Callable
from typing import Any

from ._numbers import SAFE, read_whole, write_as_javascript
from ._rules import CodecError, Rules, are_strings, check_error, check_pointer, identity, map_order
from ._values import Int, JSError, Map, Members, OrderedSet, Pairs, Ref, Spelt, Tagged


class NeedsSpelling(Exception):
    """The parser has dropped the spelling of a number where it matters, so the text must be parsed again."""


class Reader:
    def __init__(self, rules: Rules, *, lossy: bool = False) -> None:
        """`lossy` says that the tree came from JSON whose numbers could have been kept as `Spelt`."""
        self.rules = rules
        self.lossy = lossy

    def read(self, node: Any, tag: str | None = None, depth: int = 0) -> Any:
        """Reads a node under its tag. `depth` counts the lists and maps around it."""
        rules = self.rules
        if tag is None or tag == "any":
            if isinstance(node, list):
                return self._list(node, None, depth)
            if not isinstance(node, dict):
                return self._scalar(node)
            if len(node) != 1 or not (tag := rules.box_tag(*node)):
                return self._object(node, depth)
            (node,) = node.values()
        if from_text := rules.from_text.get(tag):
            if type(node) is str:
                return _convert(from_text, tag, node)
            if isinstance(node, list):
                return self._list(node, tag, depth)
            if isinstance(node, dict):
                return _keyed(self._typed_map(_in_map_order(node), tag, depth))
            return None if node is None else _convert(from_text, tag, self._spelling(node))
        if tag == "js.Ref":
            return Ref(check_pointer(node))
        if from_data := rules.from_data.get(tag) or _CONTAINERS.get(tag):
            inner = isinstance(node, dict) and len(node) == 1 and rules.box_tag(*node)
            if tag == "js.Map" and isinstance(node, dict) and not inner:
                return _keyed(self._object(_in_map_order(node), depth))
            if inner in rules.from_data or inner in _CONTAINERS:
                depth = self._descend(depth)
            return _convert(from_data, tag, self.read(node, None, depth))
        if right := rules.right_spelling(tag):
            raise CodecError(f"the tag {tag!r:.60} is spelt {right}")
        return Tagged(tag, self._untouched(node, depth))

    def _descend(self, depth: int) -> int:
        if depth >= self.rules.max_depth:
            raise self.rules.too_deep()
        return depth + 1

    def _scalar(self, node: Any) -> Any:
        if type(node) is Spelt:
            return number_of(node, self.rules.max_digits)
        if isinstance(node, int | float):
            if self.lossy and not -SAFE < node < SAFE:
                raise NeedsSpelling
        # YAML and MessagePack libraries may give bytes and times of their own.
        elif not (node is None or isinstance(node, str) or type(node) in self.rules.to_text):
            raise CodecError(f"a tree cannot hold a {type(node).__name__}")
        return node

    def _spelling(self, node: Any) -> str:
        """The text of what stands unquoted under a text tag."""
        if isinstance(node, Spelt):
            return node.text
        if isinstance(node, float) and self.lossy:
            raise NeedsSpelling
        if isinstance(node, bytes):
            return str(_convert(bytes.decode, "UTF-8", node))
        return str(node).lower() if isinstance(node, bool) else str(node)

    def _list(self, node: list[Any], tag: str | None, depth: int) -> list[Any]:
        depth = self._descend(depth)
        out = list(node)
        try:
            for index, item in enumerate(node):
                kind = type(item)
                if tag or not (kind is str or ((kind is int or kind is float) and -SAFE < item < SAFE)):
                    out[index] = self.read(item, tag, depth)
        except CodecError as error:
            error.path.insert(0, index)
            raise
        return out

    def _typed_map(self, node: dict[str, Any], tag: str, depth: int) -> dict[str, Any]:
        depth = self._descend(depth)
        out = {}
        try:
            for key, item in node.items():
                out[key] = self.read(item, tag, depth)
        except CodecError as error:
            error.path.insert(0, key)
            raise
        return out

    def _object(self, node: dict[Any, Any], depth: int) -> dict[str, Any]:
        depth, rules = self._descend(depth), self.rules
        splits = rules.splits
        out = {}
        for key, item in node.items():
            name, tag = splits.get(key) or rules.split(_text_key(key))
            kind = type(item)
            try:
                if name in out:
                    raise CodecError("two keys have this name")
                if tag is None:
                    is_plain = kind is str or kind is bool or ((kind is int or kind is float) and -SAFE < item < SAFE)
                    out[name] = item if is_plain or item is None else self.read(item, None, depth)
                elif kind is str and tag in rules.from_text:
                    out[name] = _convert(rules.from_text[tag], tag, item)
                else:
                    out[name] = self.read(item, tag, depth)
            except CodecError as error:
                error.path.insert(0, name)
                raise
        return out

    def _untouched(self, node: Any, depth: int) -> Any:
        """Copies the payload of an unknown tag."""
        if isinstance(node, list):
            depth = self._descend(depth)
            return [self._untouched(item, depth) for item in node]
        if isinstance(node, dict):
            depth = self._descend(depth)
            return {_text_key(key): self._untouched(item, depth) for key, item in node.items()}
        if isinstance(node, float) and self.lossy:
            raise NeedsSpelling
        if isinstance(node, Spelt):
            return int(node) if abs(node) < SAFE and node.text == str(int(node)) else node
        return self._scalar(node)


def number_of(node: Spelt, max_digits: int) -> int | float:
    """Reads an untagged number of JSON (rule 3)."""
    if node.text == "-0" or not node.text.lstrip("-").isdigit():
        if math.isinf(node):
            raise CodecError(f"{node.text:.60} is too large for a float; tag it as decimal.Decimal")
        return float(node)
    value: int = _convert(lambda text: read_whole(text, max_digits), "a number", node.text)
    # JavaScript holds this one as a float. It keeps its digits here, and goes back with no tag.
    return Int.tagged("", value) if abs(value) >= SAFE and write_as_javascript(node) == node.text else value


def _convert(convert: Callable[[Any], Any], tag: str, payload: Any) -> Any:
    try:
        return convert(payload)
    except (CodecError, RecursionError):
        raise
    except Exception as cause:
        shown = f"{payload!r:.60}" if isinstance(payload, str) else "the payload"
        raise CodecError(f"cannot read {shown} as {tag}: {cause}") from cause


def _text_key(key: object) -> str:
    if not isinstance(key, str):
        raise CodecError(f"the keys of a tree are strings, not {key!r:.60}")
    return key


def _in_map_order(node: dict[Any, Any]) -> dict[str, Any]:
    return {key: node[key] for key in map_order(list(map(_text_key, node)))}


def _keyed(entries: dict[str, Any]) -> Map:
    out = Map(entries)
    out.form = "keys"
    return out


def _as_list(data: Any) -> list[Any]:
    """Gives the items of a list, or of a typed list whose tag is unknown here (rule 13)."""
    if type(data) is Tagged and type(data.payload) is list:
        return [Tagged(data.tag, item) for item in data.payload]
    if type(data) is not list:
        raise ValueError("expected a list")
    return data


def _to_map(data: Any) -> Map | Pairs:
    data = [_as_list(pair) for pair in _as_list(data)]
    if any(len(pair) != 2 for pair in data):
        raise ValueError("expected a map, or a list of [key, value]")
    pairs = Pairs((_without_negative_zero(key), value) for key, value in data)
    if len({identity(key) for key, _ in pairs}) < len(pairs):
        raise ValueError("a key occurs twice")
    try:
        out = Map(pairs)
    except TypeError:
        return pairs
    out.form = "pairs"
    return out if len(out) == len(pairs) else pairs


def _to_set(data: Any) -> OrderedSet | Members:
    data = _as_list(data)
    if are_strings(data):
        return OrderedSet(data)
    unique: dict[Any, Any] = {}
    for member in data:
        unique.setdefault(identity(member), _without_negative_zero(member))
    members = Members(unique.values())
    try:
        out = OrderedSet(members)
    except TypeError:
        return members
    return out if len(out) == len(members) else members


def _without_negative_zero(value: Any) -> Any:
    return type(value)(0) if isinstance(value, float) and not value else value


_CONTAINERS: dict[Any, Callable[[Any], Any]] = {
    "js.Set": _to_set,
    "js.Map": _to_map,
    "js.Error": lambda data: JSError(check_error(data)),
}
