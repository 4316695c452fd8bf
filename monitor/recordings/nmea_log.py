"""An NMEA 0183 log: each line is dated by its prefix or tag block, else by the sentences."""

import math
from collections import deque
from collections.abc import Iterator
from itertools import chain, islice, pairwise

from edge.common.errors import InputError
from edge.nmea import Damaged, Decoded, Decoder, Frame, frames
from edge.wire.messages import NavigationReading
from monitor.recordings.hints import Hints
from monitor.recordings.line_stamps import Lines, LineStamps
from monitor.recordings.log_clock import LogClock, receiver_among, zone_in
from monitor.recordings.order import in_time_order
from monitor.recordings.sequence import GAP_S, LATE_S, as_timed, steadied
from monitor.recordings.source import Line, batches, numbered, thinned
from monitor.recordings.stamps import DAY_S, midnight
from monitor.recordings.tally import Tally, quoted
from monitor.watch.inputs import Timed

_RECEIVER_WITHIN_LINES = 5000


def holds_sentence(line: str) -> bool:
    try:
        return bool(frames(line))
    except Damaged:
        return False


class NmeaLog:
    def __init__(self, name: str, lines: Lines, feed: str, hints: Hints, tally: Tally) -> None:
        self.name = name
        self._lines, self._feed, self._hints, self._tally = lines, feed, hints, tally
        self._by_prefix = True
        self._counts_lines = False
        self._leap: float | None = None
        self._receiver_s = math.nan
        self._steps: deque[float] = deque(maxlen=100)
        timed = (
            frame.sentence[1:6]
            for _, frame, decoded in self._sentences(
                islice(numbered(lines(None)), _RECEIVER_WITHIN_LINES), Tally()
            )
            if decoded.time_of_day_s is not None
        )
        self._receiver = receiver_among(timed)
        self._dated_by = f"{self._receiver}, in UTC"
        self._first = self._first_time()
        tally.understand(name, f"an NMEA log; time from {self._dated_by}")

    def stream(self) -> Iterator[Timed]:
        in_order = not self._hints.sort and self._runs_forward()
        self._steps.clear()  # The quick look saw gaps that are not there.
        self._leap, self._receiver_s = None, math.nan
        stream = self._read(numbered(self._lines(self._tally)), self._tally)
        stream = _delayed(stream) if in_order else self._sorted(stream)
        return steadied(stream, self.name, self._tally, self._steps, keep_strays=True)

    def _runs_forward(self) -> bool:
        latest = 0.0
        for time, _ in self._read(thinned(numbered(self._lines(None))), Tally()):
            if time < latest - LATE_S:
                return False
            latest = max(latest, time)
        return True

    def _sorted(self, stream: Iterator[Timed]) -> Iterator[Timed]:
        rows = ((time, n, [given.model_dump_json()]) for n, (time, given) in enumerate(stream))
        for time, _, [text] in in_time_order(
            rows, lambda _: None, self.name, self._tally, self._hints.sort, is_log=True
        ):
            yield Timed(time, NavigationReading.model_validate_json(text))

    def _read(self, lines: Iterator[Line], tally: Tally) -> Iterator[Timed]:
        stamps = LineStamps(self.name, self._lines, self._hints, self._by_prefix)
        clock, now, count = LogClock(self._receiver), self._first, 0
        for line, frame, decoded in self._sentences(lines, tally):
            reading, of_day_s = decoded.reading, decoded.time_of_day_s
            stamped = stamps.time(line, frame)
            if stamps.unsettled:
                raise stamps.unsettled
            if stamped is not None:
                if stamped - now > GAP_S:
                    self._leap = stamped
                if of_day_s is not None and frame.sentence[1:6] == clock.receiver:
                    self._hear_receiver(of_day_s)
                now = stamped
            elif self._counts_lines:
                now = self._first + (line - 1) * (self._hints.interval_s or 0)
            elif of_day_s is not None:
                now = clock.time(now, frame.sentence[1:6], decoded)
            if reading is not None:
                count += 1
                yield as_timed((now, reading))
        self._note_clocks(clock, tally)
        if not count:
            tally.note(f"{self.name}: holds no position, heading, depth, wind or speed")

    def _note_clocks(self, clock: LogClock, tally: Tally) -> None:
        if clock.jumped_eras:
            tally.note(f"{self.name}: a date that had jumped 1,024 weeks was put back")
        if others := [address for address, ahead_s in clock.ahead_s.items() if ahead_s]:
            tally.note(
                f"{self.name}: the time in {', '.join(others[:5])} differs from that in "
                f"{clock.receiver}, which is used"
            )

    def _hear_receiver(self, time_of_day_s: float) -> None:
        """The logger's clock was stepped if it leapt while the receiver's ran on."""
        if self._leap and 0 <= (time_of_day_s - self._receiver_s) % DAY_S < LATE_S:
            self._steps.append(self._leap)
        self._leap, self._receiver_s = None, time_of_day_s

    def _sentences(
        self, lines: Iterator[Line], tally: Tally
    ) -> Iterator[tuple[int, Frame, Decoded]]:
        decode = Decoder().decode
        for number, line in lines:
            try:
                found = frames(line)
                damage = "" if found or _is_harmless(line) else "no sentence"
            except Damaged as error:
                found, damage = [], str(error)
            for frame in found:
                try:
                    if decoded := decode(frame.sentence, frame.source or self._feed):
                        yield number, frame, decoded
                    elif frame.sentence.endswith("*"):
                        damage = "cut short"
                    else:
                        tally.ignored += 1
                except Damaged as error:
                    damage = str(error)
            if damage:
                tally.reject(self.name, number, f"{damage}: {quoted(line)}")

    def _first_time(self) -> float:
        """Reads on to the first date, which also dates all that came before it."""
        stamps = LineStamps(self.name, self._lines, self._hints)
        clock, first, latest = LogClock(self._receiver), None, 0.0
        heard = has_readings = False
        for line, frame, decoded in self._sentences(numbered(self._lines(None)), Tally()):
            has_readings |= decoded.reading is not None
            stamped, self._by_prefix = stamps.time(line, frame), not stamps.unsettled
            if stamped is not None:
                zone = stamps.prefixes.zone or "UTC"
                self._dated_by = f"each line's prefix or tag block, in {zone}"
                return stamped
            if (of_day := decoded.time_of_day_s) is None:
                continue
            address = frame.sentence[1:6]
            clock.receiver = self._receiver = self._receiver or address
            if first is None:
                first = latest = of_day
            before, latest = latest, clock.time(latest, address, decoded, dated=False)
            if not heard and (heard := address == clock.receiver) and abs(latest - before) > GAP_S:
                first += zone_in(latest - before) or latest - before  # It opened in ship's time.
                clock.ahead_s.clear()
            if decoded.date and heard:
                stamps.note_unused(self._tally)
                utc = midnight(decoded.date) + of_day - clock.ahead_s.get(address, 0)
                return max(utc - (latest - first), 0)
        if stamps.unsettled and not (first is not None and self._hints.first_day):
            raise stamps.unsettled
        return self._undated_start(first) if has_readings else 0.0

    def _undated_start(self, time_of_day_s: float | None) -> float:
        hints = self._hints
        if time_of_day_s is not None and hints.first_day:
            return midnight(hints.first_day) + time_of_day_s % DAY_S
        if time_of_day_s is not None:
            raise InputError(
                f"{self.name}: gives the time of day but no date; "
                "give its first day, in UTC, with --date YYYY-MM-DD"
            )
        if hints.start is None or hints.interval_s is None:
            raise InputError(
                f"{self.name}: no line has a time, in a prefix, a tag block or a sentence; "
                "date the lines with --start TIME and --interval-s SECONDS"
            )
        self._counts_lines, self._dated_by = True, "a count of its lines"
        return hints.start


def _is_harmless(line: str) -> bool:
    """Though it has no sentence. Signal K's log has its own JSON between the sentences."""
    return not line.strip() or line.startswith(("#", "```")) or '{"' in line


def _delayed(stream: Iterator[Timed]) -> Iterator[Timed]:
    """Stays behind the reader, which learns of a step only from the next sentence with a time."""
    return chain.from_iterable(batch for batch, _ in pairwise(chain(batches(stream, 200), [[]])))
