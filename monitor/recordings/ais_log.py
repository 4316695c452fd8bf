"""The AIS in an NMEA log, dated by the best clock that the log has."""

import re
from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import lru_cache

from edge.common.clock import YEAR_2200_S
from edge.common.errors import InputError
from edge.nmea import Damaged, Frame, decode, frames
from monitor.recordings.hints import Hints
from monitor.recordings.line_stamps import Lines, LineStamps
from monitor.recordings.stamps import DAY_S, midnight
from monitor.recordings.tally import Tally, quoted
from monitor.traffic.decoding import Decoder, StationTime, is_ais
from monitor.traffic.reports import Particulars, Report

# Clocks, from the worst to the best.
_STATION, _SENTENCE, _STAMP = range(3)
_BETTER_CLOCK_LASTS_S = 120
_IN_STEP_S = 120
_WITNESSES = 3

_TIMED = ("RMC", "GGA", "GNS", "ZDA")
_GATEHOUSE = re.compile(r"\$PGHP,1,(\d{4}(?:,\d\d?){5}),")


class _Clock:
    """A worse clock is heard only while every better one is silent."""

    def __init__(self) -> None:
        self.now: float | None = None
        self._rank = _STATION
        self._strays: list[float] = []
        self._overruled_since: float | None = None

    def tell(self, time: float, rank: int) -> None:
        if not 0 < time < YEAR_2200_S:
            return
        if rank < self._rank:
            self._overruled_since = self._overruled_since or time
            if not _BETTER_CLOCK_LASTS_S < time - self._overruled_since < 2 * _BETTER_CLOCK_LASTS_S:
                return
        if rank == _STATION and self.now is not None:
            time = self._by_station(time, self.now)
        self.now, self._rank, self._overruled_since = time, rank, None

    def _by_station(self, time: float, now: float) -> float:
        """Some stations' clocks are wrong, so a leap needs several reports running."""
        if abs(time - now) <= _IN_STEP_S:
            self._strays.clear()
            return max(time, now)
        self._strays = [each for each in self._strays if abs(time - each) <= _IN_STEP_S] + [time]
        return time if len(self._strays) >= _WITNESSES else now


class AisLog:
    def __init__(
        self, name: str, lines: Lines, hints: Hints, tally: Tally, left_out: Counter[str]
    ) -> None:
        self._name, self._lines, self._hints = name, lines, hints
        self._tally, self._left_out = tally, left_out
        self._clock = _Clock()
        self._decoder = Decoder(left_out)
        self._stamps = LineStamps(name, lines, hints)
        self._undated = 0

    def messages(self) -> Iterator[Report | Particulars]:
        clock, decoder, heard = self._clock, self._decoder, False
        for number, frame in self._ais_frames():
            heard = True
            try:
                messages = decoder.decode(frame.sentence, clock.now or 0, frame.source)
            except Damaged as error:
                self._tally.reject(self._name, number, f"{error}: {quoted(frame.sentence)}")
                continue
            for message in messages:
                if isinstance(message, StationTime):
                    clock.tell(_utc(*message), _STATION)
                elif clock.now is None and isinstance(message, Report):
                    self._undated += 1
                else:
                    yield message
        self._finish(heard)

    def _ais_frames(self) -> Iterator[tuple[int, Frame]]:
        """With their lines' numbers. The clock is kept on the way."""
        start, interval_s = self._hints.start, self._hints.interval_s
        for number, line in enumerate(self._lines(self._tally), 1):
            if start is not None and interval_s:
                self._clock.tell(start + (number - 1) * interval_s, _SENTENCE)
            # Two lines in three of a national feed are not AIS, and must cost little.
            if line.startswith("$PGHP") and (found := _GATEHOUSE.match(line)):
                self._clock.tell(_gatehouse_time(found[1]), _STAMP)
                if "!" not in line:
                    continue
            elif "!" not in line and "$" not in line:
                continue
            try:
                for frame in frames(line):
                    if stamped := self._stamps.time(number, frame):
                        self._clock.tell(stamped, _STAMP)
                    if is_ais(frame.sentence):
                        yield number, frame
                    else:
                        self._read_time(frame.sentence)
            except Damaged as error:
                self._tally.reject(self._name, number, f"{error}: {quoted(line)}")

    def _read_time(self, sentence: str) -> None:
        decoded = decode(sentence, "log") if sentence[3:6] in _TIMED else None
        if not decoded or (of_day_s := decoded.time_of_day_s) is None:
            return
        now = self._clock.now
        said = None if now is None else of_day_s + round((now - of_day_s) / DAY_S) * DAY_S
        # Some receivers turn the date a moment before or after the time.
        at_midnight = said is not None and not 10 < of_day_s < DAY_S - 10
        if decoded.date and not at_midnight:
            said = midnight(decoded.date) + of_day_s
        elif said is None and self._hints.first_day:
            said = midnight(self._hints.first_day) + of_day_s
        if said is not None:
            # Two receivers on one feed are a second or so apart.
            self._clock.tell(now if now is not None and 0 < now - said < 10 else said, _SENTENCE)

    def _finish(self, heard: bool) -> None:
        if not heard:
            self._tally.note(f"{self._name}: holds no AIS sentence")
        elif self._clock.now is None and self._undated:
            raise self._stamps.unsettled or InputError(
                f"{self._name}: no line has a date and time, in a prefix, a tag block or a "
                "sentence; give --date YYYY-MM-DD if it has the time of day, or else date the "
                "lines with --start TIME and --interval-s SECONDS"
            )
        else:
            self._stamps.note_unused(self._tally)
        if self._undated:
            self._left_out["before the log's first time"] += self._undated


@lru_cache(maxsize=16)  # A busy feed has a hundred of these a second.
def _gatehouse_time(fields: str) -> float:
    return _utc(*map(int, fields.split(",")))


def _utc(year: int, month: int, day: int, hour: int, minute: int, second: int) -> float:
    """0 for no time, as when a station sends "unknown"."""
    try:
        return datetime(year, month, day, hour, minute, second, tzinfo=UTC).timestamp()
    except ValueError:
        return 0
