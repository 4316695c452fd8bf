"""A table with a row for each value, as historians write it, turned to a row for each instant."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from operator import itemgetter

from edge.common.errors import InputError
from monitor.recordings.columns import Meaning, Vocabulary, words_of
from monitor.recordings.grids import Row
from monitor.recordings.header import Column
from monitor.recordings.names import anchor_named, plain
from monitor.recordings.order import Dated
from monitor.recordings.source import Line, NoRecordingError
from monitor.recordings.tally import Tally, listed, quoted
from monitor.recordings.top import Top, is_data

MOST_TAGS = 20_000
_ONE_SCAN_S = 0.2
"""A logger stamps the values of one scan a little apart."""
_MISSED_POLLS = 3
_BAD = re.compile(r"\s*(?:bad|invalid|error|fail|comm)", re.IGNORECASE)
_OPC_GOOD = "192"


class Tags:
    """Each distinct tag is a column. Tags may come in any order, so all rows are read for them."""

    def __init__(
        self, name: str, columns: list[Column], rows: Iterable[Row], vocabulary: Vocabulary
    ) -> None:
        def having(role: str) -> list[Column]:
            return [column for column in columns if column.meaning.ours == role]

        self._name, self._lapses = name, not vocabulary.hints.on_change
        naming = [*having("tag"), *having("anchor")[:1]]
        self.key = itemgetter(*(column.place for column in (*naming, naming[0])))
        self._values = [column.place for column in having("value")]
        self._quality = next((column.place for column in having("quality")), None)
        self.width = 1 + max(column.place for column in columns if column.meaning.ours)
        units, qualities = self._survey(name, rows, having("unit"))
        self._bad = set(filter(_BAD.match, qualities))
        if _OPC_GOOD in qualities:
            self._bad |= {each for each in qualities if each.isdecimal() and int(each[:9]) < 64}
        self.places: dict[tuple[str, ...], int] = {}
        self.columns: list[Column] = []
        self.others: list[str] = []
        spelt: dict[tuple[str, ...], int] = {}
        for key, unit in units.items():
            title, meant = _meaning(key[:-1], bool(having("anchor")), vocabulary)
            if not meant.ours:
                self.others.append(title)
                continue
            self.places[key] = place = spelt.setdefault(tuple(map(plain, key)), len(spelt))
            if place == len(self.columns):
                self.columns.append(Column(place, title, meant, unit))
        if not any(column.meaning.ours == vocabulary.needed for column in self.columns):
            raise NoRecordingError(
                f"{name}: has a row for each value, and no tag is {vocabulary.needed} (it has "
                f"{listed(self.others)}); name its tags like this: "
                f'--column "{vocabulary.needed}=TAG"'
            )

    def _survey(
        self, name: str, rows: Iterable[Row], unit: list[Column]
    ) -> tuple[dict[tuple[str, ...], list[str]], set[str]]:
        units: dict[tuple[str, ...], list[str]] = {}
        qualities: set[str] = set()
        for _, row in rows:
            if len(row) < self.width:
                continue
            if (key := self.key(row)) not in units and is_data(row):
                units[key] = [row[column.place] for column in unit]
                if len(units) > MOST_TAGS:
                    raise InputError(f"{name}: has over {MOST_TAGS:,} tags; export fewer")
            if self._quality is not None and len(qualities) < MOST_TAGS:
                qualities.add(row[self._quality])
        return units, qualities

    def value(self, row: list[str]) -> str:
        if self._quality is not None and row[self._quality] in self._bad:
            return f"quality {row[self._quality]}"
        values = (row[place] for place in self._values)
        return next((value for value in values if value.strip() not in ("", "NULL")), "")

    def widened(self, rows: Iterable[Dated], tally: Tally) -> Iterator[Dated]:
        """A value stands until the next. If its tag is polled, it lapses when the polls stop.

        A tag shows that it is polled, and how often, by giving the same value twice.
        """
        size = len(self.columns)
        cells, heard_at, life_s = [""] * size, [0.0] * size, [math.inf] * size
        scan: set[int] = set()
        began, first_line = 0.0, 0

        def standing() -> Dated:
            for place, cell in enumerate(cells):
                if cell and began - heard_at[place] > life_s[place] and self._lapses:
                    cells[place] = ""
                    tally.note(
                        f"{self._name}: {quoted(self.columns[place].title)} stops, and is taken as "
                        "unknown; if it is written only when it changes, give --on-change"
                    )
            return began, first_line, cells.copy()

        for time, line, row in rows:
            place, value = self.places[self.key(row)], self.value(row)
            if scan and (place in scan or abs(time - began) > _ONE_SCAN_S):
                yield standing()
                scan.clear()
            if not scan:
                began, first_line = time, line
            if value and value == cells[place] and time > heard_at[place]:
                life_s[place] = _MISSED_POLLS * (time - heard_at[place])
            cells[place], heard_at[place] = value, time
            scan.add(place)
        if scan:
            yield standing()


def _meaning(
    cells: tuple[str, ...], ends_with_anchor: bool, vocabulary: Vocabulary
) -> tuple[str, Meaning]:
    """One cell names the quantity, and another may name its anchor."""
    title = next((c for c in cells if vocabulary.meaning(c).ours in vocabulary.quantities), None)
    if title is None:
        return cells[0].strip(), Meaning()
    meant = vocabulary.meaning(title)
    if ends_with_anchor and (theirs := cells[-1].strip()):
        anchor = anchor_named(theirs, vocabulary.anchors, vocabulary.hints.anchors) or theirs
    else:
        others = words_of(" ".join(cell for cell in cells if cell != title)).split("_")
        anchor = meant.anchor or vocabulary.anchor_among(others[:16])[0]
    return title.strip(), meant._replace(anchor=anchor)


def with_one_time(top: Top, columns: list[Column], vocabulary: Vocabulary) -> Top:
    """A trend's export gives each quantity its own time column. That is a row for each value."""
    timed: dict[int, list[Column]] = defaultdict(list)
    time = None
    for column in columns:
        if column.meaning.ours == "time":
            time = column
        elif time and column.meaning.ours in vocabulary.quantities:
            timed[time.place].append(column)
    if len(timed) < 2:
        return top
    zone = re.search(r"(?i)(utc|gmt).*", columns[next(iter(timed))].title)
    titles = [f"time {zone[0] if zone else ''}", "tag", "value", "unit"]

    def split(lines: Iterator[Line]) -> Iterator[Row]:
        for index, (line, row) in enumerate(top.grid.split(lines)):
            if index < top.height:
                yield line, row
                continue
            for place, followers in timed.items():
                for each in followers:
                    if each.place < len(row) and row[place].strip():
                        yield (
                            line,
                            [row[place], each.title, row[each.place], *(*each.under, "")[:1]],
                        )

    above = top.above + top.under
    return Top(top.grid._replace(split=split), titles, above, [], top.first and titles)
