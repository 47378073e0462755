"""JSON that keeps the types of times, decimals, sets and more.

>>> from datetime import timedelta
>>> dumps({"wait": timedelta(seconds=90)})
'{"wait|time.Duration":"1m30s"}'
>>> loads(_)
{'wait': datetime.timedelta(seconds=90)}
"""

from ._codec import Codec
from ._rules import CodecError, DataAdapter, TextAdapter
from ._values import (
    UNDEFINED,
    ByteSize,
    Complex64,
    Float32,
    Int,
    JSError,
    Map,
    Members,
    NanoDatetime,
    NanoTimedelta,
    OrderedSet,
    Pairs,
    Ref,
    Tagged,
)

__all__ = [
    "UNDEFINED",
    "ByteSize",
    "Codec",
    "CodecError",
    "Complex64",
    "DataAdapter",
    "Float32",
    "Int",
    "JSError",
    "Map",
    "Members",
    "NanoDatetime",
    "NanoTimedelta",
    "OrderedSet",
    "Pairs",
    "Ref",
    "Tagged",
    "TextAdapter",
    "deserialize",
    "dumps",
    "loads",
    "serialize",
]

_default = Codec()
dumps = _default.dumps
loads = _default.loads
serialize = _default.serialize
deserialize = _default.deserialize
