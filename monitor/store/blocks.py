"""Many timed inputs as one compact JSON document, and back. docs/storage.md gives the format.

Like inputs share a table, stored by column, so each name is spelt once and like figures lie
together for the compressor.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise, repeat
from typing import Annotated, Any

from pydantic import Field, TypeAdapter
from pydantic_core import from_json, to_json

from edge.wire.messages import NavigationReading, WindlassReading
from monitor.watch.inputs import Input, Timed

_INPUTS = TypeAdapter(list[Annotated[Input, Field(discriminator="kind")]])
_FURTHEST_MS = 6e13  # 1,900 years: beyond any clock's error, and still within the calendar.


def millis(seconds: float) -> int:
    return round(seconds * 1000)


def encode(inputs: Sequence[Timed]) -> bytes:
    tables: dict[tuple[object, ...], tuple[int, list[dict[str, Any]]]] = {}
    order = []
    for time, given in inputs:
        row = _fields(given)
        row["at"] = millis(time)
        if "time" in row:
            row["time"] = millis(row["time"]) - row["at"]
        like = (row["kind"], row.get("anchor"), row.get("sensor"), *row)
        number, rows = tables.setdefault(like, (len(tables), []))
        rows.append(row)
        order.append(number)
    return to_json({"order": order, "tables": [_table(rows) for _, rows in tables.values()]})


def decode(document: bytes) -> list[Timed]:
    block = from_json(document)
    tables = [iter(_rows(table)) for table in block["tables"]]
    if not block["order"]:
        raise ValueError("an empty block")
    return [next(tables[number]) for number in block["order"]]


def _fields(given: Input) -> dict[str, Any]:
    if isinstance(given, WindlassReading | NavigationReading):
        return {key: value for key, value in vars(given).items() if value is not None}
    return given.model_dump(mode="json")


def _table(rows: list[dict[str, Any]]) -> dict[str, dict[str, Any]]:
    table: dict[str, dict[str, Any]] = {"same": {}, "steps": {}, "each": {}}
    for key in rows[0]:
        column = [row[key] for row in rows]
        if key in ("at", "seq"):
            table["steps"][key] = [after - before for before, after in pairwise([0, *column])]
        elif column.count(column[0]) == len(column):
            table["same"][key] = column[0]
        else:
            table["each"][key] = column
    return table


def _rows(table: dict[str, dict[str, Any]]) -> list[Timed]:
    columns = table["each"] | {key: list(accumulate(s)) for key, s in table["steps"].items()}
    times = columns.pop("at")
    if not all(abs(at) < _FURTHEST_MS for at in times):
        raise ValueError("a time that is no date")
    columns |= {key: repeat(value, len(times)) for key, value in table["same"].items()}
    if "time" in columns:
        columns["time"] = [(at + by) / 1000 for at, by in zip(times, columns["time"], strict=True)]
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    inputs = _INPUTS.validate_python(rows)
    return [Timed(at / 1000, given) for at, given in zip(times, inputs, strict=True)]
