"""A monitor's journal as a record to review."""

import heapq
import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from edge.common.clock import iso
from edge.common.errors import InputError
from edge.common.tomlfile import read_text
from monitor.alerts.board import AlertEvent
from monitor.recordings.tally import Tally
from monitor.review.progress import T, with_progress
from monitor.review.provenance import Beginning, Provenance
from monitor.review.record import Record, is_simulated
from monitor.review.remarks import remarks
from monitor.review.view import Piece, View, dated
from monitor.store import eras
from monitor.store.journal import Journal
from monitor.store.records import Checkpoint
from monitor.store.verify import verify
from monitor.vessel import parse_vessel
from monitor.vessel.orders import Orders
from monitor.watch import Watch
from monitor.watch.inputs import ClockStep, Start, Timed

WARM_UP_S = 600
"""The watch is started this much early, so that its delays and trends are as they were."""
_DEMO_FILE = "demo-vessel.toml"
"""All that marks a demo of 0.1."""


class Row(NamedTuple):
    time: float
    """On the span's clock."""
    fed: Timed
    """On the clock that the monitor then had."""
    backlog: bool = False


class Span:
    """The part of a journal that was asked for. With no `view`, the times choose one."""

    def __init__(
        self, journal: Journal, start: float | None, end: float | None, view: View | None = None
    ) -> None:
        self.journal, self.start, self.end = journal, start, end
        self.tally = Tally()
        low, high = -math.inf if start is None else start, math.inf if end is None else end
        self.view = view or View.at(journal, eras.runs(journal), low, high)
        if not view and start is not None:
            self.start = low = start - _told_twice_s(self.view, high)
        self._low, self._high = low, high
        self.first, self.last = self._extent()
        self._begin_id, self._last_id = self._ids()
        self._checkpoints = self._checkpoints_in_force()
        if not self._checkpoints:
            raise InputError(f"{journal.path}: holds no readings yet")
        self.vessel_tomls = list(dict.fromkeys(c.vessel for c in reversed(self._checkpoints)))
        """Those in force in the span, the one at its end first."""
        self.beginnings: dict[float, Beginning] = {}
        """By the time fed. It grows as the rows are read."""

    def rows(self, start: float, end: float, backlog: bool) -> Iterator[Row]:
        """From a little before `start`, in the order fed, with any backlog in its place."""
        early = start - WARM_UP_S
        fed = (row for run in self.view.runs for row in self._fed(run, early, end))
        if not backlog:
            yield from fed
            return
        late = (Row(timed.time, timed, True) for timed in self.view.backlog(early, end))
        shift_s = 0.0
        for row in heapq.merge(fed, late, key=lambda row: row.time):
            if row.backlog:
                yield row._replace(fed=Timed(dated(row.time, -shift_s), row.fed.input))
            else:
                shift_s = row.time - row.fed.time
                yield row

    def inputs(self, start: float, end: float, backlog: bool) -> Iterator[Timed]:
        for row in self.rows(start, end, backlog):
            if row.backlog:
                self.tally.note(
                    "A reading came too late for the watch aboard, and is included here"
                )
            yield row.fed

    def with_progress(self, rows: Iterator[T]) -> Iterator[T]:
        length_s = max(self.last - self.first, 1)
        yield from with_progress(rows, lambda timed: (timed.time - self.first) / length_s)
        if self.journal.damage:
            self.tally.note(f"{self.journal.path}: is damaged; every whole record was read")
        for record in sorted(self.journal.damaged):
            self.tally.reject(str(self.journal.path), None, f"record {record} is damaged")

    def events(self, repeats: bool = False) -> Iterator[tuple[AlertEvent, float]]:
        """Each with its shift: those in the span, after those of the alerts open at its start.

        A warning that nobody answers repeats each minute, for days if need be.
        """
        open_: dict[tuple[str, str | None], list[tuple[AlertEvent, float]]] = {}
        within = []
        last_era = [p.era for p in self.view.pieces if p.era.first_id <= self._last_id][-1]
        # An alert that the monitor forgot at a restart has no end on record.
        remembered = {(alert.alert, alert.anchor) for alert in self._recalled().alerts()}
        for record in self.journal.records(("event",), 0, last_era.last_id):
            event, shift_s = record.content, self.view.shift_s(record.id)
            time, key = dated(event.time, shift_s), (event.alert.alert, event.alert.anchor)
            if event.event == "repeated" and not repeats:
                continue
            if record.id < self._begin_id and key not in remembered:
                continue
            if record.id < self._begin_id or time < self.first:
                # An earlier run's clock may have been far ahead.
                before = event.model_copy(update={"time": min(time, self.first)})
                open_.setdefault(key, []).append((before, before.time - event.time))
                if event.alert.state == "normal":
                    del open_[key]
            elif time <= self.last:
                within.append((event.model_copy(update={"time": time}), shift_s))
        yield from sorted((each for story in open_.values() for each in story), key=_time_of)
        yield from within

    def _recalled(self) -> Watch:
        """As it would be after a restart at the checkpoint before the span."""
        for record in self.journal.records(("checkpoint",), self._begin_id - 1, self._begin_id):
            watch = Watch(parse_vessel(record.content.vessel))
            watch.feed(record.content.time, Start(memory=record.content.memory))
            return watch
        return Watch(parse_vessel(self.vessel_tomls[0]))

    def _orders(self) -> Orders | None:
        watch = self._recalled()
        for record in self.journal.records(("action",), self._begin_id, self._last_id):
            [(time, action)] = record.content
            if action.kind == "set_orders" and time + self.view.shift_s(record.id) < self.first:
                watch.feed(watch.time, action)
        return watch.state().orders

    def provenance(self) -> Provenance:
        """Verifies the whole journal. Ask once the span has been read."""
        data_dir = self.journal.path.parent
        verdict = verify(data_dir)
        return Provenance(
            seal=verdict.seal,
            problems=verdict.problems,
            simulated=self.is_simulated(),
            recorded_by=list(dict.fromkeys(c.release or "0.1" for c in self._checkpoints)),
            scaling=self._checkpoints[-1].scaling,
            orders=self._orders(),
            remarks=remarks(self.view, self.last),
        ).between(self.first, self.last)

    def is_simulated(self) -> bool:
        is_demo = self.journal.path.with_name(_DEMO_FILE).exists()
        return is_demo or any(map(is_simulated, self.vessel_tomls))

    def _extent(self) -> tuple[float, float]:
        """The part of the span that the journal covers."""
        ends = [(piece.begin, piece.end) for piece in self.view.pieces]
        if not ends:
            raise InputError(f"{self.journal.path}: holds no readings yet")
        ends += [block[:2] for block in self.view.backlog_blocks(self._low, self._high)]
        first, last = dated(min(ends)[0], 0), dated(max(end for _, end in ends), 0)
        if max(first, self._low) > min(last, self._high):
            raise InputError(
                f"{self.journal.path}: holds nothing between those times; "
                f"it runs from {iso(first)} to {iso(last)}"
            )
        return max(first, self._low), min(last, self._high)

    def _ids(self) -> tuple[int, int]:
        """Of the checkpoint before the span, and of its last inputs."""
        view = self.view
        first_id, last_id = view.ids(view.pieces, ("inputs",), self.first, self.last)
        if not last_id:  # The monitor was off.
            first_id = last_id = view.ids(view.pieces, ("inputs",), -math.inf, self.last)[1]
        return self.journal.checkpoint_id(first_id), max(last_id, view.pieces[0].era.first_id)

    def _checkpoints_in_force(self) -> list[Checkpoint]:
        """Without their memories, and without repeats."""
        journal, found = self.journal, list[Checkpoint]()
        for record in journal.records(("checkpoint",), self._begin_id - 1, self._last_id):
            checkpoint = record.content.model_copy(update={"time": 0, "memory": None})
            if checkpoint not in found[-1:]:
                found.append(checkpoint)
        return found or list(filter(None, [journal.checkpoint(self.last)]))

    def _fed(self, run: list[Piece], start: float, end: float) -> Iterator[Row]:
        first_id, last_id = self.view.ids(run, ("inputs", "action"), start, end)
        first_id = max(self.journal.checkpoint_id(first_id), run[0].era.first_id)
        shift_s, begun = self.view.shift_s(first_id), False
        for inputs, checkpoint in self.journal.fed(first_id, last_id):
            for timed in inputs:
                if type(timed.input) is Start or not begun:
                    self.beginnings[timed.time] = self._beginning(shift_s, checkpoint)
                elif type(timed.input) is ClockStep:
                    shift_s = round(shift_s - timed.input.by_s, 3)
                begun = True
                if (time := round(timed.time + shift_s, 3) if shift_s else timed.time) <= end:
                    yield Row(time, timed)

    def _beginning(self, shift_s: float, checkpoint: Checkpoint | None) -> Beginning:
        if checkpoint and checkpoint.vessel not in self.vessel_tomls:
            self.vessel_tomls.append(checkpoint.vessel)
        vessel = self.vessel_tomls.index(checkpoint.vessel) if checkpoint else None
        return Beginning(shift_s=shift_s, vessel=vessel)


def _time_of(shifted: tuple[AlertEvent, float]) -> float:
    return shifted[0].time


def _told_twice_s(view: View, end: float) -> float:
    """A clock that was put back told some times twice. A span of them takes in both."""
    shifts_s = [p.shift_s for p in view.pieces if p.era.begin <= end <= p.era.end]
    return -min([0, *shifts_s])


def from_journal(span: Span, vessel_file: Path | None, backlog: bool) -> Record:
    text = read_text(vessel_file) if vessel_file else span.vessel_tomls[0]
    source = "the monitor's journal"
    return Record(
        source=f"{source}, with the limits of {vessel_file.name}" if vessel_file else source,
        vessel=parse_vessel(text, str(vessel_file or f"{span.journal.path}: vessel file")),
        vessel_toml=text,
        inputs=span.with_progress(span.inputs(span.first, span.last, backlog)),
        recorded=(event for event, _ in span.events()),
        tally=span.tally,
        paths=[span.journal.path, *filter(None, [vessel_file])],
        attended=True,
        beginnings=span.beginnings,
        vessel_tomls=[] if vessel_file else span.vessel_tomls,
        provenance=span.provenance,
    )
