"""Whether a sensor is still talking, and which of several to listen to."""

import math
from collections import deque

from msgspec import Struct

_MISSED = 3
_PATIENCE_AT_FIRST_S = 60.0
_MOST_PATIENCE_S = 900.0


class Hearing(Struct, frozen=True, gc=False):
    status: str
    """`ok`, `absent`, `stale`, or `awaited` if it was heard before a restart and not since."""
    silent_s: float = 0.0


_HEARD, _NEVER_HEARD = Hearing("ok"), Hearing("absent")


class Freshness:
    """A sensor is stale after `patience_s`, or after three of its own intervals if it is slow."""

    def __init__(self, patience_s: float) -> None:
        self._patience_s = patience_s
        self._gaps: deque[float] = deque(maxlen=8)
        self._brisk_s = -1.0
        """While no gap is longer than this, its pace does not matter, and is not followed."""
        self.last = -math.inf
        self.heard = False
        self.awaited = False
        """Heard before a restart, and not since."""

    def beat(self, time: float) -> bool:
        """Whether it was still fresh."""
        if 0.0 <= time - self.last <= self._brisk_s:
            self.last = time
            return True
        unbroken = self.fresh(time)
        if time > self.last:
            if self.heard:
                self._note_gap(time - self.last)
            self.last, self.heard, self.awaited = time, True, False
        return unbroken

    def _note_gap(self, gap_s: float) -> None:
        gaps, brisk_s = self._gaps, self._patience_s / _MISSED
        gaps.append(gap_s)
        self._brisk_s = brisk_s if len(gaps) == gaps.maxlen and max(gaps) <= brisk_s else -1.0

    def expect(self, now: float) -> None:
        """It was talking before a restart, so silence from now on is a fault."""
        self.last, self.heard, self.awaited = now, True, True
        self._gaps.append(0.0)

    def fresh(self, now: float) -> bool:
        age_s = now - self.last
        return age_s <= self._patience_s or (self.heard and age_s <= self.slow_patience_s())

    def hearing(self, now: float) -> Hearing:
        if not self.heard:
            return _NEVER_HEARD
        if not self.fresh(now):
            return Hearing("stale", now - self.last)
        return Hearing("awaited") if self.awaited else _HEARD

    def slow_patience_s(self) -> float:
        if not self._gaps:
            return _PATIENCE_AT_FIRST_S
        # The longest gap may be an outage, so it does not set the pace.
        usual_s = sorted(self._gaps)[-2 if len(self._gaps) > 2 else -1]
        return min(_MISSED * usual_s, _MOST_PATIENCE_S)


class SourceSelector:
    """Keeps to one instrument until it stops, or until a better kind speaks."""

    def __init__(self, patience_s: float) -> None:
        self.freshness = Freshness(patience_s)
        self.sensor: str | None = None
        self._patience_s = patience_s
        self._rank = 0
        self._awaited_until: float | None = None

    def expect(self, sensor: str, now: float) -> None:
        """It was in use before a restart, so once the feed is back it has first refusal."""
        self.sensor, self._awaited_until = sensor, math.inf
        self.freshness.expect(now)

    def demote(self) -> None:
        """The one in use gives way to any other."""
        self._rank = -1

    def takes(self, time: float, sensor: str, rank: int = 0) -> bool:
        if time < self.freshness.last:
            return False
        same = sensor == self.sensor and rank == self._rank
        if same and self._awaited_until is None:
            self.freshness.beat(time)
            return True
        if self._awaited_until is not None:
            self._awaited_until = min(self._awaited_until, time + self._patience_s)
            if sensor != self.sensor and time < self._awaited_until:
                return False
        elif rank <= self._rank and self.freshness.fresh(time):
            return False
        self.sensor, self._rank, self._awaited_until = sensor, rank, None
        self.freshness.beat(time)
        return True
