"""Depth from the surface, as sounded."""

import math
from collections import deque

from msgspec import Struct

from edge.wire.messages import NavigationReading
from monitor.vessel import Vessel
from monitor.watch.memory import Memory
from monitor.watch.sensors.freshness import SourceSelector

STALE_S = 10.0
_LEAST_STEP_M, _STEP_SHARE = 2.0, 0.2
"""No seabed that holds an anchor changes by more between two soundings."""
_DISAGREE_S = 30.0
_RANKS = {"keel": 0, "transducer": 1, "surface": 2, None: 2}


class Sounding(Struct, frozen=True, gc=False):
    depth_m: float
    """The median of the last soundings, which forgets an echo from chain or bubbles."""
    before_step_m: float | None
    """It stepped from this depth, and has not come back."""
    other_m: float | None
    """What another sentence gives, if it keeps disagreeing."""


class Sounder:
    def __init__(self, vessel: Vessel, memory: Memory, now: float) -> None:
        self.source = SourceSelector(STALE_S)
        self.received_m: float | None = None
        self.noted_m = self._depth_m = memory.sounded_m
        """For the memory: it moves only by a metre or more."""
        self._recent_m: deque[float] = deque(maxlen=15)
        self._before_step_m: float | None = None
        self._other: tuple[float, float, float] | None = None
        """Its depth, when it began to disagree, and when it last did."""
        self._under_keel: str | None = None
        if memory.sounder.sensor:
            self.source.expect(memory.sounder.sensor, now)
        self.load(vessel)

    def load(self, vessel: Vessel) -> None:
        """Her draught has changed, and with it every sounding from below the waterline."""
        self._draught_m = vessel.vessel.draught_m
        self._below_surface_m = {
            None: 0.0,
            "surface": 0.0,
            "transducer": vessel.navigation.transducer_below_waterline_m,
            "keel": self._draught_m,
        }
        self._recent_m.clear()

    def sounding(self, now: float) -> Sounding | None:
        if self._depth_m is None:
            return None
        other_m, since, last = self._other or (0.0, now, -math.inf)
        disagrees = last - since > _DISAGREE_S and now - last < 3 * STALE_S
        return Sounding(self._depth_m, self._before_step_m, other_m if disagrees else None)

    def reset_offsets(self, now: float, keep_s: float) -> None:
        self._before_step_m = None
        freshness = self.source.freshness
        if now - freshness.last > keep_s and not freshness.fresh(now):
            self._depth_m = None

    def read(self, time: float, reading: NavigationReading) -> None:
        if not reading.depth_m:  # Many sounders send 0 for no echo.
            return
        depth_m = reading.depth_m + self._below_surface_m[reading.depth_from]
        before, fresh = self.source.sensor, self.source.freshness.fresh(time)
        rank = -1 if reading.sensor == self._under_keel else _RANKS[reading.depth_from]
        if not self.source.takes(time, reading.sensor, rank):
            self._compare(time, depth_m)
            return
        if not fresh or before != reading.sensor:
            self._recent_m.clear()
        self.received_m = depth_m
        self._recent_m.append(depth_m)
        self._follow(sorted(self._recent_m)[(len(self._recent_m) - 1) // 2])

    def _follow(self, depth_m: float) -> None:
        was_m, self._depth_m = self._depth_m, depth_m
        if self._before_step_m is not None:
            if not _apart(depth_m, self._before_step_m):
                self._before_step_m = None
        elif was_m is not None and len(self._recent_m) > 5 and _apart(depth_m, was_m):
            self._before_step_m = was_m
        elif abs(depth_m - (self.noted_m or 0)) >= 1:
            self.noted_m = depth_m

    def _compare(self, time: float, other_m: float) -> None:
        if self._depth_m is None or abs(other_m - self._depth_m) < _LEAST_STEP_M:
            return
        _, since, last = self._other or (0.0, time, time)
        self._other = (other_m, since if time - last < STALE_S else time, time)
        # Short by her draught, the one in use is the depth under the keel, whatever it says.
        if abs(other_m - self._depth_m - self._draught_m) < max(1.0, 0.2 * self._draught_m):
            self._under_keel = self.source.sensor
            self.source.demote()


def _apart(depth_m: float, from_m: float) -> bool:
    return abs(depth_m - from_m) > max(_LEAST_STEP_M, _STEP_SHARE * from_m)
