"""How a value has been changing, so that one which stops changing can be told from a steady one."""

import math

from monitor.physics.floats import greater

_LIVELY_CHANGES, _CHANGES_OVER_S = 10, 60.0
_LIVELY_TURNS, _TURNS_OVER_S = 2.0, 900.0
"""A lively value changes every few seconds, and both rises and falls."""
_BRISKEST_S = 0.45
"""Changes that come closer together than this are noise, and count as one."""


class Activity:
    def __init__(self) -> None:
        self.changed_at = -math.inf
        self._value = self._counted = self._left = math.nan
        self._counted_at = -math.inf
        self._rising = False
        self._changes = self._turns = 0.0

    @property
    def was_lively(self) -> bool:
        """Up to its last change."""
        return self._changes >= _LIVELY_CHANGES and self._turns >= _LIVELY_TURNS

    def add(self, time: float, value: float) -> None:
        if value != self._value:
            self.changed_at, self._value = time, value
            if time - self._counted_at > _BRISKEST_S and value != self._counted:
                self._count(time, value)

    def _count(self, time: float, value: float) -> None:
        gap_s, rising = time - self._counted_at, value > self._counted
        flicker = value == self._left  # Between two counts of a coarse sensor.
        changes = self._changes * greater(1.0 - gap_s / _CHANGES_OVER_S, 0.0)
        turns = self._turns * greater(1.0 - gap_s / _TURNS_OVER_S, 0.0)
        self._changes, self._turns = changes + (not flicker), turns + (rising != self._rising)
        self._counted_at, self._rising = time, rising
        self._left, self._counted = self._counted, value
