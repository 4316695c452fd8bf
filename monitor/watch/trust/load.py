"""The tension outboard, from whichever cell bears it. An unloaded cell measures nothing."""

import math
from collections import deque

from msgspec import Struct

_BEARING_SHARE = 0.6
"""Of the hanging chain's weight. Hawse friction and a wrong depth can take off the rest."""
_SLACK_S = 5.0
"""After a snatch the chain can hang slack for a moment with the cell still in its path."""
_RECENT_S = 10
_PEAK_MINUTES = 10


class TensionStats(Struct, frozen=True, gc=False):
    """One second's tensions outboard."""

    least_kn: float
    mean_kn: float
    most_kn: float


class Load:
    """A cell's load is given as None unless the cell is trusted."""

    def __init__(self, efficiency: float) -> None:
        self.tension_kn: float | None = None
        """The latest that was measured, however long ago."""
        self.recent: tuple[TensionStats, ...] = ()
        """The last seconds, while the measurement is unbroken."""
        self._efficiency = efficiency
        self._hanging_kn = self._bearing_kn = 0.0
        self._slack_until = -math.inf
        self._on_stopper_cell = False
        self._samples_kn: list[float] = []
        self._minute_peaks: deque[tuple[float, float]] = deque(maxlen=_PEAK_MINUTES + 1)

    def expect(self, hanging_kn: float) -> None:
        """The least tension that there can be with this much chain out."""
        self._hanging_kn = hanging_kn
        self._bearing_kn = _BEARING_SHARE * hanging_kn * self._efficiency

    def bears(self, load_kn: float | None) -> bool:
        return load_kn is not None and load_kn > self._bearing_kn

    def measured(self, now: float, brake_kn: float | None, stopper_kn: float | None) -> bool:
        if self.bears(brake_kn) or self.bears(stopper_kn):
            return True
        bore_kn = stopper_kn if self._on_stopper_cell else brake_kn
        return now <= self._slack_until and bore_kn is not None

    def peak_kn(self, now: float) -> float | None:
        since = now // 60 - _PEAK_MINUTES
        return max((peak for minute, peak in self._minute_peaks if minute >= since), default=None)

    def bypass_brake(self) -> None:
        """With the chain off the brake, an unloaded cell there is not just slack."""
        if not self._on_stopper_cell:
            self._slack_until = -math.inf

    def read(self, time: float, brake_kn: float | None, stopper_kn: float | None) -> float | None:
        """The tension, if this sample measured one."""
        least_kn = self._bearing_kn
        inboard_kn = brake_kn if brake_kn is not None and brake_kn > least_kn else None
        on_stopper = False
        if stopper_kn is not None and stopper_kn > least_kn:
            inboard_kn, on_stopper = (inboard_kn or 0.0) + stopper_kn, True
        if inboard_kn is None:
            return None
        self.tension_kn, self._slack_until = inboard_kn / self._efficiency, time + _SLACK_S
        self._on_stopper_cell = on_stopper
        self._samples_kn.append(self.tension_kn)
        return self.tension_kn

    def end_second(
        self, now: float, brake_kn: float | None, stopper_kn: float | None
    ) -> TensionStats | None:
        samples, self._samples_kn = self._samples_kn, []
        if not samples:
            if self.tension_kn is None or not self.measured(now, brake_kn, stopper_kn):
                self.recent = ()
                return None
            slack = not (self.bears(brake_kn) or self.bears(stopper_kn))
            samples = [self._hanging_kn if slack else self.tension_kn]
        second = TensionStats(min(samples), sum(samples) / len(samples), max(samples))
        self.recent = (*self.recent[1 - _RECENT_S :], second)
        self._note_peak(now // 60, second.most_kn)
        return second

    def _note_peak(self, minute: float, tension_kn: float) -> None:
        peaks = self._minute_peaks
        if not peaks or peaks[-1][0] != minute:
            peaks.append((minute, tension_kn))
        elif tension_kn > peaks[-1][1]:
            peaks[-1] = (minute, tension_kn)
