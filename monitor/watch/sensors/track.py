"""The antenna's track, and how far the receiver wanders. Few receivers say, and HDOP hides it.

Places and velocities are complex numbers: east + north · j.
"""

import math
from collections import deque

from monitor.physics.floats import greater, lesser

_SMOOTHED_S = 150.0
_MEMORY_S = 1200.0
_HELD_S = 10.0
_SLOW_M_S = 1.5
"""Any faster, and a course given to the degree is too coarse to reckon by."""
_ASTRAY_M, _ASTRAY_S = 25.0, 180.0
_LEFT_OVER = 0.8
"""Of the wander that smoothing takes out, as much again is too slow for it."""


class Track:
    """A receiver's speed and course come from Doppler shift, so they do not share its position's
    wander. The track that is reckoned from them smooths the position, and shows that wander."""

    def __init__(self) -> None:
        self.wander_m = 0j
        """The position as received, less the smoothed one."""
        self.speed_astray = False
        """They part for good, so one of them is wrong, and the position is used alone."""
        self._smoothed_m = 0j
        self._velocity_m_s: complex | None = None
        self._at = self._velocity_changed_at = self._near_at = -math.inf
        self._age_s = self._measured_s = self._variance_m2 = 0.0
        self._roughness = _Roughness()

    @property
    def settled(self) -> bool:
        """It has been smoothed for long enough that a wild fix does not move it."""
        return self._age_s > _SMOOTHED_S / 2 and not self.speed_astray

    def error_m(self, stated_m: float) -> float:
        """Of the smoothed position: one standard deviation, on each axis."""
        raw_m = greater(stated_m, self._roughness.error_m)
        if self.speed_astray or not self._age_s:
            return raw_m
        # A velocity that is worked out from the positions takes out no wander, and earns nothing.
        removed_m2 = self._variance_m2
        left_m2 = greater(
            raw_m**2 - removed_m2 * lesser(self._age_s / _SMOOTHED_S, 1), raw_m**2 / 3
        )
        return max(math.sqrt(left_m2), _LEFT_OVER * math.sqrt(removed_m2), abs(self.wander_m) / 5)

    def break_track(self) -> None:
        self._at = -math.inf
        self._roughness.break_track()

    def add(self, time: float, at_m: complex, velocity_m_s: complex | None) -> None:
        self._roughness.add(time, at_m)
        gap_s, before_m_s = time - self._at, self._velocity_m_s
        if velocity_m_s != before_m_s:
            self._velocity_changed_at = time
        self._at, self._velocity_m_s = time, velocity_m_s
        # Many receivers hold their speed at 0 until the ship is clearly moving.
        held = time - self._velocity_changed_at > _HELD_S
        if (
            velocity_m_s is None
            or before_m_s is None
            or held
            or gap_s > 15
            or abs(velocity_m_s) > _SLOW_M_S
        ):
            self._restart(time, at_m)
        else:
            self._reckon(time, gap_s, at_m, (velocity_m_s + before_m_s) / 2)

    def _restart(self, time: float, at_m: complex) -> None:
        self._smoothed_m, self.wander_m, self._age_s, self._near_at = at_m, 0j, 0.0, time

    def _reckon(self, time: float, gap_s: float, at_m: complex, velocity_m_s: complex) -> None:
        self._age_s += gap_s
        reckoned_m = self._smoothed_m + velocity_m_s * gap_s
        wander_m = at_m - reckoned_m
        self._smoothed_m = reckoned_m + wander_m * gap_s / lesser(self._age_s + gap_s, _SMOOTHED_S)
        if abs(wander_m) < _ASTRAY_M:
            self._near_at = time
        self._measured_s = lesser(self._measured_s + gap_s, _MEMORY_S)
        square_m2 = (wander_m.real**2 + wander_m.imag**2) / 2
        self._variance_m2 += (square_m2 - self._variance_m2) * gap_s / greater(self._measured_s, 60)
        if time - self._near_at > _ASTRAY_S:
            self.speed_astray = True
        elif self._variance_m2 < (_ASTRAY_M / 5) ** 2:
            self.speed_astray = False
        self.wander_m = 0j if self.speed_astray else wander_m


class _Roughness:
    """The error in a track that should be smooth, from the third difference of its block means."""

    _BLOCK_S = 5.0
    _FEWEST_BLOCKS = 12
    _MEMORY_BLOCKS = 360
    _GAIN = 16 / 3 * _BLOCK_S / 60
    """The difference's mean square over the variance, for an error that changes in a minute."""

    def __init__(self) -> None:
        self.error_m = 0.0
        self._began = -math.inf
        self._sum_m, self._count = 0j, 0
        self._means: deque[complex] = deque(maxlen=4)
        self._square_m2 = 0.0
        self._blocks = 0

    def add(self, time: float, at_m: complex) -> None:
        if time - self._began >= self._BLOCK_S:
            self._close_block()
            if time - self._began >= 1.5 * self._BLOCK_S:
                self._means.clear()
            self._began = time
        self._sum_m += at_m
        self._count += 1

    def break_track(self) -> None:
        self._means.clear()
        self._sum_m, self._count, self._began = 0j, 0, -math.inf

    def _close_block(self) -> None:
        if self._count:
            self._means.append(self._sum_m / self._count)
        self._sum_m, self._count = 0j, 0
        if len(self._means) < 4:
            return
        first, second, third, last = self._means
        square = abs(first - 3 * second + 3 * third - last) ** 2 / 2
        if self._blocks >= self._FEWEST_BLOCKS:
            square = lesser(square, 6 * self._square_m2 + 1)  # One step in the track is not wander.
        self._blocks = min(self._blocks + 1, self._MEMORY_BLOCKS)
        self._square_m2 += (square - self._square_m2) / self._blocks
        if self._blocks >= self._FEWEST_BLOCKS:
            self.error_m = math.sqrt(self._square_m2 / self._GAIN)
