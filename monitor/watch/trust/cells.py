"""One load cell, held against the chain's weight, its movement and the weather."""

import math
from statistics import median

from msgspec import Struct

from monitor.physics.floats import greater
from monitor.watch.sensors.cell import CellSignal
from monitor.watch.tackle import Tackle

_DULL_FREEZE_S = 1800.0
_LANDED_M = 10.0
"""So much chain cannot go out or come in under a load that never changes."""
_ZERO_SHARE, _KNOWN_ZERO_SHARE = 0.005, 0.001
"""Of the breaking load: how far a cell's zero may be out, before and after it is seen unloaded."""
_ZERO_SAMPLES = 7
_TOO_LIGHT, _HEAVY_ENOUGH = 0.3, 0.6
"""Of what the hanging chain and the weather give. A cell in tonnes reads a tenth."""
_TOO_LIGHT_S = 180.0
_HOVE_TIGHT, _TOO_HEAVY_S = 2.0, 15
"""Of the windlass's pull: no housed anchor can have been hove tighter."""


class Expected(Struct, frozen=True, gc=False):
    """What the last second's estimate says that a cell should see."""

    hanging_kn: float = 0.0
    """The least tension that there can be with this much chain out."""
    to_seabed_kn: float = 0.0
    """What a chain that hangs to the seabed weighs."""
    weather_kn: float | None = None
    """The mean tension in this weather, unless the engine or another anchor may be taking it."""
    down: bool = False
    riding: bool = False
    pulling: bool = False
    """Under such a pull no ship lies so still that her load never changes."""
    collapsed: bool = False
    counter_misreads: bool = False
    housed: bool = False


class CellTrust:
    def __init__(self, tackle: Tackle, frozen_kn: float | None) -> None:
        self.frozen_kn = frozen_kn
        self.too_light = False
        self.zero_kn = 0.0
        self._frozen_after_s = tackle.vessel.alerts.sensor_fault.frozen_s
        self._breaking_kn, self._efficiency = (
            tackle.limits.breaking_kn,
            tackle.anchor.hawse_efficiency,
        )
        self.zero_error_kn = _ZERO_SHARE * self._breaking_kn
        self._unloaded_kn: list[float] = []
        self._length_at_change_m: float | None = None
        self._enough_at = math.inf
        self._most_housed_kn, self._heavy_s = _HOVE_TIGHT * tackle.windlass_kn / self._efficiency, 0

    def load_kn(self, heard_kn: float | None) -> float | None:
        """From its true zero, unless the cell is doubted."""
        if heard_kn is None or heard_kn == self.frozen_kn:
            return None
        self.frozen_kn = None
        return None if self.too_light else heard_kn - self.zero_kn

    def status(self, heard: CellSignal) -> str:
        if heard.status in ("ok", "stale") and self.frozen_kn is not None:
            return "frozen"
        if heard.status == "ok" and (self.too_light or self._heavy_s >= _TOO_HEAVY_S):
            return "too_light" if self.too_light else "too_heavy"
        return heard.status

    def learn_zero(self, heard_kn: float | None) -> None:
        """Given the load once a second while nothing is on the cell, and otherwise None."""
        if heard_kn is None or abs(heard_kn) > _ZERO_SHARE * self._breaking_kn:
            self._unloaded_kn.clear()
            return
        self._unloaded_kn.append(heard_kn)
        if len(self._unloaded_kn) >= _ZERO_SAMPLES:
            zero_kn, self._unloaded_kn = median(self._unloaded_kn), []
            self.zero_error_kn = _KNOWN_ZERO_SHARE * self._breaking_kn
            self.zero_kn = zero_kn if abs(zero_kn) > self.zero_error_kn / 2 else 0.0

    def look_for_freeze(
        self, heard: CellSignal, length_m: float | None, expected: Expected
    ) -> None:
        """For a cell that bears the chain. A coarse one in a calm may rightly not change."""
        if heard.still_s < 2 or self._length_at_change_m is None:
            self._length_at_change_m = length_m
        if not expected.riding or heard.still_s < self._frozen_after_s or heard.pinned:
            return
        landed = abs((length_m or 0) - (self._length_at_change_m or 0)) > _LANDED_M
        landed &= (self._length_at_change_m or 0) < _LANDED_M
        if heard.was_lively or landed or (expected.pulling and heard.still_s >= _DULL_FREEZE_S):
            self.frozen_kn = heard.load_kn

    def weigh(self, now: float, heard_kn: float | None, expected: Expected, *, holds: bool) -> None:
        """`holds`: the switches, or its own movement, show that the chain is on this cell."""
        if not expected.down:
            self.too_light = False
        if expected.housed and heard_kn is not None and heard_kn > self.zero_error_kn:
            # Such a cell is still used, since to overstate a load is the safer mistake.
            self._heavy_s = self._heavy_s + 1 if heard_kn > self._most_housed_kn else 0
        if heard_kn is None or not holds or not expected.riding or expected.collapsed:
            self._enough_at = now
            return
        tension_kn = (heard_kn - self.zero_kn) / self._efficiency
        least_kn = greater(expected.hanging_kn, expected.weather_kn or 0.0)
        if tension_kn + self.zero_error_kn > _TOO_LIGHT * least_kn:
            self._enough_at = now
        if now - self._enough_at > _TOO_LIGHT_S:
            self.too_light = True
        elif tension_kn > _HEAVY_ENOUGH * greater(least_kn, 3 * expected.hanging_kn):
            self.too_light = False
