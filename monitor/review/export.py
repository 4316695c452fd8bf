"""A span of the journal as CSV that `replay` and spreadsheets read."""

import math
from collections.abc import Iterator
from importlib.metadata import version
from itertools import chain
from pathlib import Path

from edge.common.clock import iso
from edge.common.errors import InputError
from monitor.recordings import exported
from monitor.recordings.columns import EXPORTED
from monitor.review.journal import Row, Span
from monitor.review.manifest import FILE_NAME, Manifest, hash_of
from monitor.review.output import new_file, write_table
from monitor.review.provenance import Beginning, Provenance
from monitor.review.view import moved
from monitor.vessel import parse_vessel
from monitor.watch import Watch
from monitor.watch.inputs import CrewAction, Start, Timed

ROWS_IN_A_PART = 1_000_000
"""A spreadsheet opens 1,048,576."""


def export(span: Span, out: Path) -> tuple[list[Path], Provenance]:
    """A name that ends in .csv gets the readings alone; any other becomes a folder."""
    tables = _Tables(span)
    if out.suffix.lower() == ".csv":
        write_table(out, EXPORTED, tables.part(math.inf))
        return [out], tables.finish()
    _clear(out)
    with new_file(vessel_file := out / "vessel.toml") as file:
        file.write(span.vessel_tomls[0])
    written = [vessel_file]
    while len(written) == 1 or tables.has_more:
        name = "readings.csv" if len(written) == 1 else f"readings_{len(written):03}.csv"
        written.append(write_table(out / name, EXPORTED, tables.part(ROWS_IN_A_PART)))
    events = list(span.events(repeats=True))
    alerts = (exported.alert_row(moved(event, -shift_s)) for event, shift_s in events)
    written.append(write_table(out / "alerts.csv", exported.ALERT_LOG, alerts))
    written.append(write_table(out / "crew.csv", exported.CREW_LOG, tables.crew))
    made = Manifest(
        made_by=f"Chainwatch {version('chainwatch')}",
        start=None if span.start is None else span.first,
        end=None if span.end is None else span.last,
        readings=tables.readings,
        sha256={path.name: hash_of(path) or "" for path in written},
        journal=tables.finish(),
        vessel_tomls=span.vessel_tomls,
        beginnings=list(span.beginnings.items()),
        events=[event for event, _ in events],
    )
    with new_file(out / FILE_NAME) as file:
        file.write(made.model_dump_json(indent=2) + "\n")
    return [*written, out / FILE_NAME], made.journal


class _Tables:
    """The span's rows, handed out a part at a time."""

    def __init__(self, span: Span) -> None:
        self._span, self._is_simulated = span, span.is_simulated()
        self._rows = _rows(span)
        self._next = next(self._rows, None)
        self.crew: list[list[object]] = []
        self.readings = 0

    @property
    def has_more(self) -> bool:
        return self._next is not None

    def part(self, most_rows: float) -> Iterator[list[object]]:
        count, latest = 0, 0.0
        while row := self._next:
            self._next, count = next(self._rows, None), count + 1
            time, given = row.fed
            if isinstance(given, CrewAction):
                self.crew.append(exported.crew_row(time, given))
            self.readings += given.kind in ("windlass", "navigation")
            if type(given) is Start and self._is_simulated:  # A lone table has no vessel file.
                given = given.model_copy(update={"simulated": True})
            yield exported.to_row(Timed(time, given), row.backlog)
            # Parts are merged again by time, so one ends only at its latest row.
            if count >= most_rows and time > latest:
                return
            latest = max(latest, time)

    def finish(self) -> Provenance:
        span = self._span
        if not self.readings:
            span.tally.note(
                f"the journal holds no readings from {iso(span.first)} to {iso(span.last)}, "
                "so this export is empty"
            )
        return span.provenance()


def _rows(span: Span) -> Iterator[Row]:
    """What came before the span is summed up in one `Start`, with all that the watch then knew."""
    rows = span.with_progress(span.rows(span.first, span.last, backlog=True))
    watch, beginning = None, Beginning()
    for row in rows:
        time, given = row.fed
        if row.time >= span.first or span.start is None:
            if watch and type(given) is not Start:
                span.beginnings[time] = beginning.model_copy(update={"shift_s": row.time - time})
                yield Row(row.time, Timed(time, Start(memory=watch.memory())))
            yield from chain([row], rows)
        elif not row.backlog:
            if watch is None or type(given) is Start:
                beginning = span.beginnings.get(time, beginning)
                watch = Watch(parse_vessel(span.vessel_tomls[beginning.vessel or 0]))
            watch.feed(time, given)


def _clear(folder: Path) -> None:
    """Of an earlier export, whose parts would otherwise be replayed with this one's."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        ours = [folder / name for name in ("vessel.toml", "readings.csv", "alerts.csv", "crew.csv")]
        if not all(path.exists() for path in ours) and any(
            path.exists() for path in (*ours, folder / FILE_NAME)
        ):
            raise InputError(f"{folder}: holds files that would be overwritten; name a new folder")
        for part in folder.glob("readings_[0-9][0-9][0-9].csv"):
            part.unlink()
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder: {error.strerror}") from error
