"""A table of AIS reports: our own layout, MarineCadastre's or the Danish Maritime Authority's."""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC
from functools import lru_cache
from itertools import islice, pairwise
from operator import itemgetter
from typing import NamedTuple

from monitor.recordings.hints import Hints
from monitor.recordings.order import Dated, in_time_order
from monitor.recordings.source import Source
from monitor.recordings.stamps import StampReader, UnsettledError
from monitor.recordings.tally import Tally, quoted
from monitor.traffic import reports
from monitor.traffic.reports import Particulars, Report

# Each column's names, in lower case and with only their letters. The first four are needed.
_COLUMNS = (
    ("time", "timestamp", "basedatetime"),
    ("mmsi",),
    ("lat", "latitude"),
    ("lon", "longitude"),
    ("sog",),
    ("cog",),
    ("heading",),
    ("status", "navigationalstatus"),
    ("name", "vesselname"),
    ("tobow", "a"),
    ("tostern", "b"),
    ("toport", "c"),
    ("tostarboard", "d"),
    ("length",),
    ("width",),
    ("typeofmobile",),
)
_STATUS_WORDS = {
    "under way using engine": reports.UNDER_WAY,
    "at anchor": reports.AT_ANCHOR,
    "moored": reports.MOORED,
}
_OTHER_STATUS = 15
_SHIP_CLASSES = ("", "Class A", "Class B")
_MOST_DESCRIBED = 50_000

_Message = Report | Particulars


class Header(NamedTuple):
    line: int
    separator: str
    names: list[str]


def find_header(top: list[str]) -> Header | None:
    for number, line in enumerate(top, 1):
        for separator in ",;\t":
            names = [re.sub("[^a-z]", "", cell.lower()) for cell in line.split(separator)]
            if all(set(column) & set(names) for column in _COLUMNS[:4]):
                return Header(number, separator, names)
    return None


class AisTable:
    def __init__(
        self, source: Source, header: Header, hints: Hints, tally: Tally, left_out: Counter[str]
    ) -> None:
        self._source, self._header, self._tally, self._left_out = source, header, tally, left_out
        names = header.names
        # A column that the table lacks is read from an empty cell, added at the row's end.
        places = (next((names.index(n) for n in column if n in names), -1) for column in _COLUMNS)
        self._cells = itemgetter(*places)
        # Both authorities write UTC without saying so, and the Danes put the day first.
        danish = "typeofmobile" in names or "navigationalstatus" in names
        if danish or "basedatetime" in names:
            hints = replace(hints, timezone=hints.timezone or UTC)
        self._hints = replace(hints, date_order=hints.date_order or "dmy") if danish else hints

    def messages(self) -> Iterator[_Message]:
        """By time. Downloads are often sorted by ship, or by nothing."""
        rows = self._timed_rows(self._tally)
        if not self._in_order():
            rows = in_time_order(rows, lambda _: None, self._source.name, self._tally, always=True)
        yield from self._messages(rows)

    def _in_order(self) -> bool:
        return all(one[0] <= other[0] for one, other in pairwise(self._timed_rows(Tally())))

    def _messages(self, rows: Iterator[Dated]) -> Iterator[_Message]:
        described: dict[int, list[str]] = {}
        for time, number, cells in rows:
            try:
                mmsi, lat, lon = int(cells[1]), _figure(cells[2]), _figure(cells[3])
                speed, course, heading = map(_figure, cells[4:7])
            except ValueError:
                self._tally.reject(
                    self._source.name, number, f"not numbers: {quoted(','.join(cells[1:7]))}"
                )
                continue
            if not reports.is_ship(mmsi) or cells[15] not in _SHIP_CLASSES:
                self._left_out["not from a ship"] += 1
                continue
            if described.get(mmsi) != (about := cells[8:15]):
                if len(described) >= _MOST_DESCRIBED:
                    described.clear()
                described[mmsi] = about
                yield _particulars(time, mmsi, about)
            # MarineCadastre's older files hold the course as a signed twelve-bit number.
            course += 409.6 * (course < 0)
            if fix := reports.report(
                time, mmsi, lat, lon, speed, course, heading, _status(cells[7])
            ):
                yield fix
            else:
                self._left_out["no position"] += 1

    def _timed_rows(self, tally: Tally) -> Iterator[Dated]:
        stamps = StampReader(self._hints, lambda: (cells[0] for _, cells in self._rows(Tally())))
        for number, cells in self._rows(tally):
            try:
                yield stamps.seconds(cells[0]), number, cells
            except UnsettledError as cause:
                raise cause.at(self._source.name, number, cells[0]) from None
            except ValueError:
                tally.reject(self._source.name, number, f"not a time: {quoted(cells[0])}")

    def _rows(self, tally: Tally) -> Iterator[tuple[int, list[str]]]:
        """Line by line, so that a stray quote in a ship's name spoils no other row."""
        start, separator, names = self._header
        for number, line in islice(enumerate(self._source.lines(tally), 1), start, None):
            row = line.split(separator)
            if '"' in line:
                unquoted = next(csv.reader([line], delimiter=separator))
                row = unquoted if len(unquoted) == len(names) else row
            if len(row) == len(names):
                row.append("")
                yield number, list(self._cells(row))
            elif line.strip():
                cause = f"{len(row)} cells under {len(names)} headings: {quoted(line)}"
                tally.reject(self._source.name, number, cause)


def _figure(cell: str) -> float:
    """NaN for an empty cell."""
    try:
        return float(cell)
    except ValueError:
        blank = cell.strip().lower() in ("", "na", "n/a", "null", "none", "unknown")
        return math.nan if blank else float(cell.replace(",", "."))


@lru_cache(maxsize=64)
def _status(cell: str) -> int | None:
    text = cell.strip().lower().removesuffix(".0")
    if text in ("", "unknown value"):
        return None
    return int(text) if re.fullmatch("[0-9]{1,2}", text) else _STATUS_WORDS.get(text, _OTHER_STATUS)


def _particulars(time: float, mmsi: int, cells: list[str]) -> Particulars:
    try:
        sizes = [size if size > 0 else 0 for size in map(_figure, cells[1:])]
    except ValueError:
        sizes = [0] * 6
    hull = reports.hull_about_antenna(*sizes[:4]) or reports.hull_of_size(*sizes[4:])
    return Particulars(time, mmsi, reports.plain_name(cells[0]), hull)
