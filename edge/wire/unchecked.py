"""Readings in bulk, from values that are known to be sound.

It fills in what `model_construct` does. That takes longer than checking, and this a third as long.
"""

from collections import deque
from collections.abc import Iterable, Mapping
from itertools import repeat
from operator import setitem

from pydantic import BaseModel

from edge.wire.messages import WindlassReading

_DEFAULTS = vars(WindlassReading(anchor="any"))
_run = deque[None](maxlen=0).extend


def windlass_readings(
    count: int, same: Mapping[str, object], varying: Mapping[str, Iterable[object]]
) -> list[WindlassReading]:
    """Each field is the `same` in them all, or has a value for each."""
    values = list(map(dict.copy, repeat({**_DEFAULTS, **same}, count)))
    for name, column in varying.items():
        _run(map(setitem, values, repeat(name), column))
    readings = list(map(object.__new__, repeat(WindlassReading, count)))
    for slot, contents in (
        ("__dict__", values),
        ("__pydantic_fields_set__", repeat({*same, *varying})),
        ("__pydantic_extra__", repeat(None)),
        ("__pydantic_private__", repeat(None)),
    ):
        _run(map(vars(BaseModel)[slot].__set__, readings, contents))
    return readings
