"""One anchor's cells in a row, as a reading."""

from collections.abc import Callable
from functools import lru_cache
from operator import call
from typing import Any

from edge.wire.messages import WindlassReading, unchecked_reading
from monitor.recordings.cells import figure, switch
from monitor.recordings.columns import MEASURES
from monitor.recordings.header import Column, Columns
from monitor.recordings.hints import DecimalMark
from monitor.recordings.tally import quoted

_ROWS_REMEMBERED = 4096


class GearCells:
    """`anchor_in` reads the first cell, and raises `LookupError` if that names no anchor."""

    def __init__(
        self, anchor_in: Callable[[str], str], columns: Columns, mark: DecimalMark
    ) -> None:
        self._names, self._columns = ("anchor", *columns), columns
        self._readers = (anchor_in, *(_reader(column, mark) for column in columns.values()))
        # At anchor only the load moves, and in the cell's own steps, so most rows come again.
        self.read = lru_cache(_ROWS_REMEMBERED)(self._read)

    def _read(self, cells: tuple[str, ...]) -> tuple[WindlassReading | None, str]:
        """With its damage, if any."""
        try:
            return unchecked_reading(zip(self._names, map(call, self._readers, cells))), ""  # noqa: B905
        except (ValueError, LookupError):
            return self._salvaged(cells)

    def _salvaged(self, cells: tuple[str, ...]) -> tuple[WindlassReading | None, str]:
        """A cell that cannot be read does not cost the rest of its row."""
        fields: dict[str, Any] = {}
        damage = ""
        for ours, read, cell in zip(self._names, self._readers, cells, strict=True):
            try:
                fields[ours] = read(cell)
            except (ValueError, LookupError) as error:
                if ours == "anchor":
                    return None, str(error)
                title = self._columns[ours].title
                damage = damage or f"{quoted(cell)} under {quoted(title)} cannot be read"
                if ours in MEASURES:
                    fields.setdefault("faults", {})[ours] = "not_a_number"
                    fields["quality"] = "partial"
        return WindlassReading(**fields), damage


def _reader(column: Column, mark: DecimalMark) -> Callable[[str], object]:
    unit, factor = column.meaning.unit, column.factor or 1

    def measure(cell: str) -> float | None:
        value = figure(cell, mark, unit)
        return value and value * factor

    return lru_cache(64)(measure if column.meaning.ours in MEASURES else switch)
