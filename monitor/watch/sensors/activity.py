"""How a value has been changing, so that one which stops changing can be told from a steady one."""

import math

_LIVELY_CHANGES, _CHANGES_OVER_S = 10, 60.0
_LIVELY_TURNS, _TURNS_OVER_S = 2.0, 900.0
"""A lively value changes every few seconds, and both rises and falls."""


class Activity:
    def __init__(self) -> None:
        self.changed_at = -math.inf
        self._value = self._left = math.nan
        self._rising = False
        self._changes = self._turns = 0.0

    @property
    def was_lively(self) -> bool:
        """Up to its last change."""
        return self._changes >= _LIVELY_CHANGES and self._turns >= _LIVELY_TURNS

    def add(self, time: float, value: float) -> None:
        if value == self._value:
            return
        gap_s, rising = time - self.changed_at, value > self._value
        flicker = value == self._left  # Between two counts of a coarse sensor.
        changes = (
            self._changes * (1.0 - gap_s / _CHANGES_OVER_S) if gap_s < _CHANGES_OVER_S else 0.0
        )
        turns = self._turns * (1.0 - gap_s / _TURNS_OVER_S) if gap_s < _TURNS_OVER_S else 0.0
        self._changes = changes if flicker else changes + 1.0
        self._turns = turns if rising is self._rising else turns + 1.0
        self.changed_at, self._rising = time, rising
        self._left, self._value = self._value, value
