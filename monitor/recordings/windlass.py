"""A table's rows as the windlass's readings."""

from collections.abc import Hashable, Iterable, Iterator
from functools import lru_cache, partial
from itertools import chain, pairwise

from edge.common.errors import InputError
from monitor.recordings.columns import MEASURES, Vocabulary
from monitor.recordings.gear_cells import GearCells
from monitor.recordings.header import Column, flag_name
from monitor.recordings.names import anchor_named
from monitor.recordings.order import Dated
from monitor.recordings.sequence import as_timed, steadied
from monitor.recordings.source import batches
from monitor.recordings.table import Table
from monitor.recordings.tally import Tally, listed, quoted
from monitor.watch.inputs import Timed

_ROWS_AT_ONCE = 200
_SLOWEST_STEP_S = 3
"""The watch takes a windlass that is silent for longer as lost."""
_LONGEST_UNCHANGED_S = 3600
_ROWS_TO_SHOW_A_HABIT = 10


class WindlassTable:
    """`labels` are what `--anchor` may call it."""

    def __init__(
        self, table: Table, labels: Iterable[str], vocabulary: Vocabulary, tally: Tally
    ) -> None:
        self._table, self._tally = table, tally
        self._anchors, self._hints = vocabulary.anchors, vocabulary.hints
        aliases = self._hints.anchors
        given = next((aliases[key] for key in (*labels, "") if key in aliases), None)
        self._default = given or (self._anchors[0] if len(self._anchors) == 1 else None)
        self._anchor_named = lru_cache(64)(
            partial(anchor_named, anchors=self._anchors, aliases=aliases)
        )
        self._any_read = False
        self._account_for_columns()

    def stream(self) -> Iterator[Timed]:
        table = self._table
        table.describe()
        rows = table.rows()
        if changing := self._written_on_change():
            self._tally.understand(
                table.name, "empty means unchanged (if not, give --no-on-change)"
            )
            rows = self._held(rows, [column.place for column in changing])
        if self._hints.on_change:
            rows = self._every_second(rows)
        elif (step_s := table.times.step_s or 0) > _SLOWEST_STEP_S:
            self._tally.note(
                f"{table.name}: has a row only every {step_s:,.0f} s, and the watch is blind "
                "between them; check its times, or if it was logged on change, give --on-change"
            )
        return steadied(chain.from_iterable(self._readings(rows)), table.name, self._tally)

    def _readings(self, rows: Iterable[Dated]) -> Iterator[Iterable[Timed]]:
        table = self._table
        naming = table.anchor or table.used[0]
        gear = [
            GearCells(partial(self._anchor_in, titled), naming.place, columns, table.mark)
            for titled, columns in table.quantities.items()
        ]
        for batch in batches(rows, _ROWS_AT_ONCE):
            times, _, cells = zip(*batch, strict=True)
            try:
                each_anchor = [zip(times, each.readings(cells), strict=True) for each in gear]
            except (ValueError, LookupError):
                yield self._salvaged(batch, gear)
            else:
                self._any_read = True
                in_turn = chain.from_iterable(zip(*each_anchor, strict=True))
                yield map(as_timed, in_turn if len(gear) > 1 else each_anchor[0])
        if not self._any_read:
            raise table.unreadable()

    def _salvaged(self, rows: list[Dated], gear: list[GearCells]) -> Iterator[Timed]:
        for time, line, row in rows:
            readings, damages = zip(*(each.salvaged(row) for each in gear), strict=True)
            for reading in filter(None, readings):
                self._any_read = True
                yield Timed(time, reading)
            if any(damages):
                self._table.reject(line, next(filter(None, damages)))

    def _anchor_in(self, titled: str, cell: str) -> str:
        named = cell.strip() if self._table.anchor else ""
        if not (anchor := self._anchor_named(named) if named else titled or self._default):
            raise LookupError(self._which_anchor(named))
        return anchor

    def _written_on_change(self) -> list[Column]:
        """Such a column never has one value twice running. A dead sensor's has, before it ends."""
        table = self._table
        if table.tags or self._hints.on_change is not None:
            return table.used if self._hints.on_change and not table.tags else []
        rows = [row for row in table.sample if table.series(row) == table.series(table.sample[0])]
        changing, sparse = [], []
        for column in table.used if len(rows) >= _ROWS_TO_SHOW_A_HABIT else ():
            cells = [row[column.place].strip() for row in rows]
            if not any(cell and cell == before for before, cell in pairwise(cells)):
                changing.append(column)
            if len(rows) / 2 < cells.count("") < len(rows):
                sparse.append(column)
        # A load seldom repeats, so it shows nothing of the logger's habit.
        if any(each in changing and "load" not in each.meaning.ours for each in sparse):
            return changing
        if sparse:
            self._tally.note(
                f"{table.name}: most cells under {quoted(sparse[0].title)} are empty, and are "
                "taken as unknown; if empty means unchanged, give --on-change"
            )
        return []

    def _held(self, rows: Iterable[Dated], places: list[int]) -> Iterator[Dated]:
        last: dict[Hashable, list[str]] = {}
        for time, line, row in rows:
            before = last.get(key := self._known(row), row)
            for place in places:
                row[place] = row[place].strip() or before[place]
            last[key] = row
            yield time, line, row

    def _every_second(self, rows: Iterable[Dated]) -> Iterator[Dated]:
        """Each anchor's last row comes again while the logger has nothing new to write."""
        last: dict[Hashable, Dated] = {}
        for row in rows:
            while due := min(last.values(), default=None):
                time, line, cells = due
                if not 1.5 <= row[0] - time <= _LONGEST_UNCHANGED_S:
                    break
                last[self._known(cells)] = again = time + 1, line, cells
                yield again
            last = {key: each for key, each in last.items() if 0 <= row[0] - each[0] < 1.5}
            last[self._known(row[2])] = row
            yield row

    def _known(self, row: list[str]) -> str | None:
        """The anchor that a row names."""
        column = self._table.anchor
        return self._anchor_named(row[column.place]) if column else None

    def _which_anchor(self, named: str) -> str:
        choice = f"the vessel file has {', '.join(self._anchors)}"
        if named:
            return f"anchor {quoted(named)} is unknown, and {choice}; use --anchor THEIRS=OURS"
        return f"names no anchor, and {choice}; say which with --anchor NAME or --anchor FILE=NAME"

    def _account_for_columns(self) -> None:
        table, name = self._table, self._table.name
        unused = listed(table.unused)
        if "" in table.quantities and not table.anchor and not self._default:
            raise InputError(f"{name}: {self._which_anchor('')}")
        for anchor, columns in table.quantities.items():
            load = flag_name(anchor, "brake_load")
            if len(columns.keys() & MEASURES) == 1 and unused:
                raise InputError(
                    f"{name}: has no {load}_kn column; if it is among {unused}, "
                    f"name it with --column {load}_kn=NAME or --column {load}_t=NAME"
                )
            if "brake_load_kn" not in columns:
                self._tally.note(f"{name}: has no {load}_kn column")
        if unused:
            self._tally.note(f"{name}: columns not used: {unused}; see --column")
