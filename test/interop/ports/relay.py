"""Lets the tests talk to the Python port. It takes the commands echo, make and check of relay.go."""

import math
import random
import sys
from array import array
from base64 import b64decode, b64encode
from collections.abc import Callable
from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal
from fractions import Fraction
from typing import Any
from urllib.parse import urlsplit

import msgpack

import typed_map_codec as tmc

mode, media_type, *numbers = sys.argv[1:]
is_json = media_type == "application/json"


def read(line: str) -> Any:
    data = b64decode(line)
    return tmc.loads(data) if is_json else tmc.deserialize(msgpack.unpackb(data))


def write(value: Any) -> None:
    data = tmc.dumps(value).encode() if is_json else msgpack.packb(tmc.serialize(value, binary=True))
    print(b64encode(data).decode())


def whole(bits: int) -> int:
    return random.randrange(-(2**bits), 2**bits) >> random.randrange(bits)


def real() -> float:
    return random.gauss() * 10.0 ** random.randint(-30, 30)


def name() -> str:
    return random.choice(["a", "", "9", "10", "é\n", "a|int", "|=int", "a|any", "a|time.time", "a|x.Y", "__proto__"])


def moment() -> datetime:
    zone = random.choice([UTC, timezone(timedelta(minutes=random.randint(-1439, 1439)))])
    return datetime(1, 1, 1, tzinfo=zone) + timedelta(microseconds=random.randrange(3 * 10**17))


SCALARS: list[Callable[[], Any]] = [
    name,
    real,
    moment,
    lambda: whole(100),
    lambda: random.choice([None, True, math.nan, -math.inf, -0.0, tmc.UNDEFINED]),
    lambda: tmc.Int(whole(52)),
    lambda: tmc.Int.tagged("int16", whole(15)),
    lambda: tmc.ByteSize(random.randrange(2**20) * random.choice([1, 250, 2**20, 10**9])),
    lambda: tmc.Float32(real()),
    lambda: timedelta(microseconds=whole(52)),
    lambda: Decimal(whole(80)).scaleb(random.randint(-30, 30)),
    lambda: Fraction(whole(80), random.randrange(1, 10**20)),
    lambda: complex(real(), real()),
    lambda: random.randbytes(random.randrange(5)),
    lambda: array(random.choice("bhHiIqQfd"), [1, random.randrange(128)]),
    lambda: urlsplit(f"https://shop.example/{whole(9)}"),
    lambda: tmc.Tagged("shop.Money", {name(): [name()]}),
]


def make(depth: int = 0) -> Any:
    scalar, count = random.choice(SCALARS), range(random.randrange(4))
    containers: list[Callable[[], Any]] = [
        scalar,
        lambda: [scalar() for _ in count],
        lambda: tmc.Map({name(): scalar() for _ in count}),
        lambda: [make(depth + 1) for _ in count],
        lambda: {name(): make(depth + 1) for _ in count},
        lambda: tmc.Map({moment(): make(depth + 1) for _ in count}),
        lambda: tmc.OrderedSet(random.choice([name, moment, real])() for _ in count),
        lambda: tmc.Members([1, True, [make(depth + 1)]]),
        lambda: tmc.Pairs([([scalar()], make(depth + 1))]),
        lambda: tmc.JSError({"name": "TypeError", "message": name(), "cause": make(depth + 1)}),
    ]
    return scalar() if depth > 2 else random.choice(containers)()


def spell(value: Any) -> Any:
    """A value with all its types. A float and an int are both JavaScript's number, and an object has no order."""
    kind = type(value)
    if kind is float or (kind is int and abs(value) < 2**53) or (kind is tmc.Int and not value.tag):
        return repr(float(value))
    if kind is dict:
        return sorted((key, spell(item)) for key, item in value.items())
    if kind in (list, tuple, tmc.OrderedSet, tmc.Members, tmc.Pairs, tmc.Map):
        return kind.__name__, [spell(item) for item in (value.items() if kind is tmc.Map else value)]
    if kind is tmc.JSError:
        return kind.__name__, spell(value.data)
    return kind.__name__, getattr(value, "tag", None), Fraction(value) if kind is Decimal else repr(value)


if mode == "echo":
    for line in sys.stdin:
        try:
            value = read(line)
        except tmc.CodecError:
            print("refused")
        else:
            write(value)
else:
    random.seed(numbers[0])
    for _ in range(int(numbers[1])):
        if mode == "make":
            write(make())
        else:
            got, want = spell(read(input())), spell(make())
            print("same" if got == want else f"{got} is not {want}")
