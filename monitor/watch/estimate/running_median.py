"""A running median that keeps up with a steady rise."""

from bisect import bisect_left, insort
from collections import deque

from monitor.physics.floats import greater, lesser

WINDOW_S = 19
"""Outlasts a glitch in the position, and two waves."""
_LATEST_S = 5


class RunningMedian:
    """Fed once a second."""

    def __init__(self) -> None:
        self._values: deque[float] = deque()
        self._latest: deque[float] = deque(maxlen=_LATEST_S)
        self._sorted: list[float] = []
        self._medians: deque[float] = deque(maxlen=WINDOW_S + 1)

    def add(self, value: float, noise: float, *, smooth: bool) -> float | None:
        """The median once the window is full. A rise of more than `noise` in a window is real.

        Of values that are already `smooth`, a rise is followed at once.
        """
        self._values.append(value)
        self._latest.append(value)
        insort(self._sorted, value)
        if len(self._values) > WINDOW_S:
            del self._sorted[bisect_left(self._sorted, self._values.popleft())]
        elif len(self._values) < WINDOW_S:
            return None
        median = self._sorted[WINDOW_S // 2]
        self._medians.append(median)
        rise = median - self._medians[0]
        if rise <= noise and not smooth:
            return median
        # The median is half a window old. Bring it up to date, but never past what is seen now.
        latest = sorted(self._latest)[_LATEST_S // 2]
        return greater(median, latest if smooth else lesser(latest, median + rise / 2))
