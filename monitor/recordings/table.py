"""Any table of timed figures. Its layout is settled once, and then its rows are streamed."""

from collections.abc import Iterator
from itertools import chain, filterfalse, islice
from operator import itemgetter

from edge.common.errors import InputError
from monitor.recordings.cells import decimal_mark
from monitor.recordings.columns import Vocabulary
from monitor.recordings.grids import HEADER_WITHIN_LINES, Row
from monitor.recordings.header import by_anchor, by_role, titled
from monitor.recordings.names import plain
from monitor.recordings.order import Dated, Series, in_time_order, spread
from monitor.recordings.preamble import read_preamble
from monitor.recordings.row_times import RowTimes
from monitor.recordings.source import NoRecordingError, numbered, thinned
from monitor.recordings.stamps import UnsettledError
from monitor.recordings.tags import Tags, with_one_time
from monitor.recordings.tally import Tally, quoted
from monitor.recordings.time_cells import PARTS
from monitor.recordings.top import Top, fit, is_data, is_remark

_SAMPLE_ROWS = 400
_MOST_DAMAGED_IN_A_RUN = 10_000


class Table:
    def __init__(self, top: Top, vocabulary: Vocabulary, tally: Tally) -> None:
        self.name = name = top.grid.source.name
        if top.height >= HEADER_WITHIN_LINES and not top.first:
            raise NoRecordingError(f"{name}: has no figures in its first {top.height} rows")
        if not top.first:
            raise NoRecordingError(f"{name}: has a header, but no rows under it")
        self._top = top = with_one_time(top, titled(top, vocabulary), vocabulary)
        self._vocabulary, self._tally, hints = vocabulary, tally, vocabulary.hints
        self._first_damage, self._damaged_run, self._damaged_line = "", 0, 0
        columns = titled(top, vocabulary)
        roles = by_role(name, columns, vocabulary)
        is_wide = any(column.meaning.ours == vocabulary.needed for column in columns)
        self.tags = tags = None if is_wide else Tags(name, columns, self._rows(None), vocabulary)
        self.quantities = by_anchor(name, tags.columns if tags else columns, vocabulary)
        self.anchor = roles.get("anchor") if is_wide and "" in self.quantities else None
        """The column that says which anchor a row is for."""
        self.series: Series = tags.key if tags else lambda _: None
        if self.anchor:
            self.series = itemgetter(self.anchor.place)
        self.used = [column for each in self.quantities.values() for column in each.values()]
        needed = [roles[role] for role in PARTS if role in roles] + [self.anchor]
        places = {column.place for column in needed + list(self.used) if column}
        self._width = tags.width if tags else max(places) + 1
        self.sample = list(filterfalse(is_remark, islice(self._sound_rows(), _SAMPLE_ROWS)))
        self.unused = [each.title for each in columns if each.place not in places and each.title]
        if tags:
            kept = {column.place for column in self.used}
            self.unused = [c.title for c in tags.columns if c.place not in kept] + tags.others
        preamble = read_preamble(top.above + top.under)
        self.times = RowTimes(
            name, roles, self.sample, self._sound_rows, self.series, hints, preamble
        )
        self.mark = hints.decimal or decimal_mark(name, self._figures(), top.grid.expects_point)

    def rows(self) -> Iterator[Dated]:
        """In time order, with a cell for each quantity. A step of the clock is left in place."""
        rows, always = self.rows_as_written(), self._vocabulary.hints.sort
        if always or not self.times.run_forward(self._sparse_rows()):
            rows = in_time_order(rows, self.series, self.name, self._tally, always)
        if self.times.share_seconds:
            rows = spread(rows, self.series, self.name)
        return self.tags.widened(rows, self._tally) if self.tags else rows

    def rows_as_written(self) -> Iterator[Dated]:
        time_of, tags, counted = self.times.reader(), self.tags, self.times.are_counted
        stamp_of = self.times.stamp
        width, most, time = self._width, len(self._top.titles), None
        for line, row in self._rows(self._tally):
            if len(row) < width or (len(row) > most and "".join(row[most:]).strip()):
                self._pass_over(line, row, f"has {len(row)} cells, and the header has {most}")
            elif tags and tags.key(row) not in tags.places:
                self._tally.ignored += 1
            elif counted and not is_data(row):
                self._pass_over(line, row, "holds no figures")
            else:
                try:
                    time = time_of(stamp_of(row))
                except ValueError:
                    self._pass_over(line, row, f"{quoted(stamp_of(row))} is not a time")
                except UnsettledError as cause:
                    raise cause.at(self.name, line, stamp_of(row)) from None
                else:
                    yield time, line, row
        if time is None:
            raise self.unreadable()

    def reject(self, line: int, cause: str) -> None:
        self._tally.reject(self.name, line, cause)
        self._first_damage = self._first_damage or f"; line {line}: {cause}"

    def unreadable(self) -> InputError:
        return InputError(f"{self.name}: no row can be read{self._first_damage}")

    def describe(self) -> None:
        times, say = self.times, self._tally.understand
        say(self.name, self._top.grid.kind + ", a row for each value" * bool(self.tags))
        titles = " and ".join(quoted(column.title) for column in times.columns.values())
        say(self.name, "rows counted" if times.are_counted else f"time {titles}, in {times.zone}")
        for anchor, columns in self.quantities.items():
            for ours, column in columns.items():
                unit = column.meaning.unit
                what = ours.rpartition("_")[0] if unit else ours
                what = f"{anchor} {what.replace('_', ' ')}".strip()
                say(self.name, f"{what} {quoted(column.title)}" + f", in {unit}" * bool(unit))
        if self.mark == "comma":
            say(self.name, "decimal comma")
        if times.step_s:
            shared = ", spread evenly through each second" * times.share_seconds
            say(self.name, f"a row every {round(times.step_s, 3):g} s{shared}")

    def _rows(self, tally: Tally | None) -> Iterator[Row]:
        return islice(self._top.grid.rows(tally), self._top.height, None)

    def _sound_rows(self) -> Iterator[list[str]]:
        width, tags = self._width, self.tags
        rows = (row for _, row in self._rows(None) if len(row) >= width)
        return (row for row in rows if tags.key(row) in tags.places) if tags else rows

    def _sparse_rows(self) -> Iterator[list[str]]:
        if self.tags:  # Our tags may be a few among many.
            return self._sound_rows()
        grid = self._top.grid
        rows = islice(grid.split(thinned(numbered(grid.source.lines()))), self._top.height, None)
        return (row for _, row in rows if len(row) >= self._width)

    def _figures(self) -> Iterator[tuple[str, bool]]:
        """Each cell of a measure, and whether it is a length of chain."""
        measures = {
            column.place: column.meaning.ours == "chain_out_m" and column.meaning.unit != "mm"
            for column in self.used
            if column.meaning.unit
        }
        for row in self._sound_rows():
            if not self.tags:
                yield from ((row[place], is_chain) for place, is_chain in measures.items())
            elif (place := self.tags.places[self.tags.key(row)]) in measures:
                yield self.tags.value(row), measures[place]

    def _pass_over(self, line: int, row: list[str], cause: str) -> None:
        """A row with no data is damage, unless it is a remark or the top of a second file."""
        top = self._top
        if is_remark(row) or any(row == each for each in chain(top.above, top.under)):
            return
        if not is_data(row) and fit(row, self._vocabulary):
            if plain(" ".join(row)) in (plain(" ".join(each)) for each in top.above[-2:]):
                return
            raise InputError(f"{self.name}, line {line}: the header changes; split it here")
        self.reject(line, cause)
        self._damaged_run = self._damaged_run + 1 if line <= self._damaged_line + 2 else 1
        self._damaged_line = line
        if self._damaged_run > _MOST_DAMAGED_IN_A_RUN:
            raise InputError(
                f"{self.name}, line {line}: {cause}, and nor can the {_MOST_DAMAGED_IN_A_RUN:,} "
                "rows before it be read; cut them out"
            )
