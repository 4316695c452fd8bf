"""The time that a logger wrote on a line of a log: in its prefix, or else in its tag block."""

import re
from collections.abc import Callable, Iterator

from edge.common.clock import YEAR_2200_S
from edge.common.errors import InputError
from edge.nmea import Frame
from monitor.recordings.hints import Hints
from monitor.recordings.stamps import StampReader, UnsettledError
from monitor.recordings.tally import Tally

Lines = Callable[[Tally | None], Iterator[str]]
"""Gives a log's lines, from the first, at each call."""

_PREFIX_TIME = re.compile(
    r"(?:\b\d{1,4}[-/. ](?:\d\d?|[a-z]{3})[-/. ]\d{1,4}[t ,_-]+|\b\d{8}t)?"
    r"(?:\d\d?:\d\d:\d\d|(?<=t)\d{6})(?:[.,:]\d+)?(?: ?[ap]m\b)?"
    r"(?: ?(?:z\b|utc|[+-]\d\d(?::?\d\d)?\b))?"
    r"|(?<![\d.,])(?:\d{10}|\d{13})(?:\.\d+)?(?!\d)",
    re.ASCII | re.IGNORECASE,
)


class LineStamps:
    """For one pass through a log."""

    def __init__(self, name: str, lines: Lines, hints: Hints, by_prefix: bool = True) -> None:
        def rescan() -> Iterator[str]:
            found = (_PREFIX_TIME.search(line[:80]) for line in lines(None))
            return (stamp[0] for stamp in found if stamp)

        self._name, self._by_prefix = name, by_prefix
        self.prefixes = StampReader(hints, rescan)
        self.unsettled: InputError | None = None
        """Why the prefixes cannot be used without a flag. From then on they are passed over."""

    def time(self, line: int, frame: Frame) -> float | None:
        if frame.prefix and self._by_prefix and (found := _PREFIX_TIME.search(frame.prefix)):
            try:
                return self.prefixes.seconds(found[0])
            except UnsettledError as cause:
                self._by_prefix = False
                self.unsettled = cause.at(self._name, line, frame.prefix.strip())
            except ValueError:
                pass
        return frame.time if frame.time and frame.time < YEAR_2200_S else None

    def note_unused(self, tally: Tally) -> None:
        if self.unsettled:
            tally.note(f"{self.unsettled}; the sentences' own times are used instead")
