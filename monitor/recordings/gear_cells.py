"""One anchor's cells as readings. Many rows are converted at once, a column at a time."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any

from edge.wire.messages import WindlassReading
from edge.wire.unchecked import windlass_readings
from monitor.recordings.cells import figure, switch
from monitor.recordings.columns import MEASURES
from monitor.recordings.header import Column, Columns
from monitor.recordings.hints import DecimalMark

_CELLS_REMEMBERED = 2048
"""A load moves in the cell's own steps, so most figures come again."""


class GearCells:
    """`anchor_in` reads the cell at `naming`, and raises `LookupError` if that is no anchor."""

    def __init__(
        self, anchor_in: Callable[[str], str], naming: int, columns: Columns, mark: DecimalMark
    ) -> None:
        self._columns = columns
        readers = [("anchor", naming, anchor_in)]
        readers += [(ours, each.place, _reader(each, mark)) for ours, each in columns.items()]
        self._readers = [
            (ours, itemgetter(place), lru_cache(_CELLS_REMEMBERED)(read))
            for ours, place, read in readers
        ]

    def readings(self, rows: Sequence[list[str]]) -> list[WindlassReading]:
        """Raises `ValueError` or `LookupError` if any cell cannot be read."""
        same, varying = {}, {}
        for ours, pick, read in self._readers:
            cells = list(map(pick, rows))
            if cells.count(cells[0]) == len(cells):
                same[ours] = read(cells[0])
            else:
                varying[ours] = map(read, cells)
        return windlass_readings(len(rows), same, varying)

    def salvaged(self, row: list[str]) -> tuple[WindlassReading | None, str]:
        """With its damage, if any. A cell that cannot be read does not cost the rest of its row."""
        fields: dict[str, Any] = {}
        damage = ""
        for ours, pick, read in self._readers:
            try:
                fields[ours] = read(pick(row))
            except (ValueError, LookupError) as error:
                if ours == "anchor":
                    return None, str(error)
                damage = damage or f"{self._columns[ours].quoting(row)} cannot be read"
                if ours in MEASURES:
                    fields.setdefault("faults", {})[ours] = "not_a_number"
                    fields["quality"] = "partial"
        return WindlassReading(**fields), damage


def _reader(column: Column, mark: DecimalMark) -> Callable[[str], Any]:
    unit, factor = column.meaning.unit, column.factor or 1

    def measure(cell: str) -> float | None:
        value = figure(cell, mark, unit)
        return value and value * factor

    return measure if column.meaning.ours in MEASURES else switch
