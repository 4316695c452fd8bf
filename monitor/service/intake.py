"""Messages into readings: the live ones for the watch, and the rest for the record alone."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TypeVar

from pydantic import OnErrorOmit, ValidationError

from edge.wire.lenient import mended, read_leniently
from edge.wire.messages import (
    LARGEST_MESSAGE_BYTES,
    READING,
    Backlog,
    Message,
    Reading,
    WindlassReading,
)
from monitor.live import LiveWatch
from monitor.service.backlog_dates import BacklogDates
from monitor.service.metrics import Metrics, Refusal
from monitor.service.refusals import Refusals
from monitor.service.sources import MOST_A_SECOND, Source, Sources, name_of
from monitor.service.timekeeper import Timekeeper, whole_ms
from monitor.store.recorder import Recorder
from monitor.watch.inputs import Timed

T = TypeVar("T")

_WHY: dict[Refusal, str] = {
    "retained": "The broker kept them, so they are not live. Publish them without retain.",
    "repeated": "Their numbers were seen before. Numbering that starts again needs a new stream.",
    "flood": f"There are over {MOST_A_SECOND} a second, or too many sources.",
    "late": "Their times are too old. Check the sender's clock.",
    "reordered": "They come out of order.",
}


class _SpoiltBacklog(Message):
    readings: list[OnErrorOmit[Reading]]


def _salvage(payload: bytes) -> list[Reading]:
    """One bad reading must not keep those sent with it out of the record for ever."""
    if len(payload) <= LARGEST_MESSAGE_BYTES:
        with suppress(ValidationError):
            return _SpoiltBacklog.model_validate_json(mended(payload)).readings
    return []


class Intake:
    def __init__(
        self,
        live: LiveWatch,
        recorder: Recorder,
        timekeeper: Timekeeper,
        metrics: Metrics,
        last_fed: Iterable[Timed],
    ) -> None:
        self._live, self._anchors, self._recorder = live, live.watch.vessel.anchors, recorder
        self._timekeeper, self._metrics = timekeeper, metrics
        self._sources = Sources(live.clock.speed)
        self._dates = BacklogDates(self._sources, live.clock, last_fed)
        self.refusals = Refusals(live.clock, metrics)
        timekeeper.on_step.append(lambda _, by_s: self._sources.step(by_s))

    def parse(self, read: Callable[[bytes], T], topic: str, payload: bytes) -> T | None:
        """None for a bad message, which is counted."""
        reason: Refusal = "oversized"
        why = f"{len(payload)} bytes, over {LARGEST_MESSAGE_BYTES}"
        if len(payload) <= LARGEST_MESSAGE_BYTES:
            try:
                return read_leniently(read, payload)
            except ValidationError as error:
                first = error.errors(include_url=False, include_input=False)[0]
                key = ".".join(map(str, first["loc"])) or "payload"
                reason, why = "malformed", f"{key[:60]}: {first['msg'][:100]}"
        self.refusals.add(reason, topic, f"Messages cannot be read. {topic[:120]}: {why}.")
        return None

    def take_reading(self, topic: str, payload: bytes, retained: bool) -> None:
        reading = self.parse(READING.validate_json, topic, payload)
        if reading is None:
            return
        now = self._timekeeper.now()
        if retained:
            # It may be years old, and comes again on every connection.
            self._metrics.refuse("retained", _refusal("retained", reading))
            if reading.stream and reading.seq is not None and reading.time is not None:
                self._keep(reading, now)
        elif self._recorder.has(reading):
            self._refuse("repeated", reading)
            self._recorder.confirm(reading)
        elif isinstance(reading, WindlassReading) and reading.anchor not in self._anchors:
            text = (
                f"Readings come for an anchor named {reading.anchor!r}. "
                f"The vessel file has only {', '.join(self._anchors)}."
            )
            self.refusals.add("unknown_anchor", reading.anchor, text)
            self._keep(reading, now)
        elif (source := self._sources.admit(reading, now)) is None:
            self._refuse("flood", reading)
        else:
            self._feed_if_live(reading, source, now)

    def take_backlog(self, topic: str, payload: bytes, retained: bool) -> None:
        backlog = self.parse(Backlog.model_validate_json, topic, payload)
        if retained:
            self._metrics.refuse("retained", topic)
            return
        now = self._timekeeper.now()
        for reading in backlog.readings if backlog else _salvage(payload):
            if backlog and backlog.sent is not None:
                self._dates.hear_sent(reading, backlog.sent, now)
            self._keep(reading, now)
        self._recorder.hurry()

    def release(self, everything: bool = False) -> None:
        """Records the readings that have waited long enough. Call it often."""
        for time, reading in self._dates.due(self._timekeeper.now(), everything):
            self._record(time, reading)

    def _feed_if_live(self, reading: Reading, source: Source, now: float) -> None:
        time = now
        if reading.time is not None:
            last = source.last_fed
            if last and last.time == reading.time and last == reading:
                self._repeat(reading)
                return
            dated = source.clock.live_time(reading.time, reading.seq, now)
            in_order = dated is not None and whole_ms(dated) >= source.fed_at
            if dated is None or not (in_order or source.is_ahead(reading)):
                self._refuse("late" if dated is None else "reordered", reading)
                self._keep(reading, now)
                return
            if in_order and source.clock.trusted:
                time = whole_ms(dated)
            else:
                self._metrics.redated.inc()
        source.fed_at, source.last_fed = time, reading
        self._live.feed(time, reading)
        self._metrics.live.inc()
        self.refusals.accepted(name_of(reading))

    def _keep(self, reading: Reading, now: float) -> None:
        if self._recorder.has(reading):
            self._repeat(reading)
        elif (time := self._dates.add(reading, now)) is not None:
            self._record(time, reading)

    def _record(self, time: float, reading: Reading) -> None:
        if self._recorder.has(reading):
            self._repeat(reading)
        elif self._recorder.add_backlog(whole_ms(time), reading):
            self._metrics.backlog.inc()
        else:
            self._metrics.count("no_room")

    def _repeat(self, reading: Reading) -> None:
        self._metrics.count("repeated")
        self._recorder.confirm(reading)  # The first receipt may have been lost.

    def _refuse(self, reason: Refusal, reading: Reading) -> None:
        self.refusals.add(reason, name_of(reading), _refusal(reason, reading))


def _refusal(reason: Refusal, reading: Reading) -> str:
    return f"Readings of {name_of(reading)} are not used. {_WHY[reason]}"
