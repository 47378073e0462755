"""Times dumps and loads beside `json` on the same tagged tree: `python bench.py`."""

import json
import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import partial
from typing import Any

import typed_map_codec as tmc

START = datetime(2031, 4, 5, tzinfo=UTC)


def order(index: int) -> dict[str, Any]:
    return {
        "id": 2**60 + index,
        "placedAt": START + timedelta(milliseconds=index * 12_345),
        "customer": {"name": "amber cedar", "email": f"user{index}@shop.example", "since": START - timedelta(index)},
        "paid": index % 5 > 0,
        "note": None if index % 2 else "leave at the gate",
        "lines": [
            {"sku": f"SKU-{index}", "quantity": 1 + line, "price": index + 0.99} for line in range(1 + index % 4)
        ],
    }


def article(index: int) -> dict[str, Any]:
    author = {"name": "ivory", "verified": index % 2 == 0}
    return {"id": index, "title": "amber basalt cedar", "score": index / 997, "tags": ["a", "b"], "author": author}


def rich(index: int) -> dict[str, Any]:
    return {
        "at": START + timedelta(seconds=index),
        "hold": timedelta(seconds=index),
        "total": Decimal(index) / 100,
        "tags": {"gift", f"tag{index}"},
        "stock": tmc.Map(eu=tmc.Int(index), us=tmc.Int(7)),
    }


def least_times(ours: Callable[[], object], theirs: Callable[[], object]) -> tuple[float, float]:
    """The least CPU time of each, in interleaved runs."""
    times: tuple[list[float], list[float]] = ([], [])
    for _ in range(30):
        for run, results in zip((ours, theirs), times, strict=True):
            start = time.process_time()
            run()
            results.append(time.process_time() - start)
    return min(times[0]), min(times[1])


for make in (order, article, rich):
    value = [make(index) for index in range(1000)]
    text = tmc.dumps(value)
    write = least_times(partial(tmc.dumps, value), partial(json.dumps, json.loads(text), separators=(",", ":")))
    read = least_times(partial(tmc.loads, text), partial(json.loads, text))
    both = (write[0] + read[0]) / (write[1] + read[1])
    print(f"{make.__name__:8} dumps {write[0] / write[1]:.1f}x  loads {read[0] / read[1]:.1f}x  both {both:.1f}x")
