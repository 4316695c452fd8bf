"""Chain out and its speed, from a counter that may reset, jump or be corrected."""

import math
from collections import deque

from msgspec import Struct

from monitor.watch.memory import AnchorMemory
from monitor.watch.sensors.channel import Channel

HOUSED_M = 1.5
OUT_M = 10.0
"""With this much out the anchor is in use, and is not home again in a moment."""
_FASTEST_HEAVE_M_S = 2.0
_FASTEST_START_M_S = 5.0
"""How much faster than a second ago the chain can be going out."""
_SETTLES_M = 1.5
"""What a chain may ease back as it is set on the brake or the stopper."""
_BEYOND_RANGE_M = 1e5
_HISTORY_S = 10.0
_BRISK_S = 2.0
"""With samples this close, waiting for the next to confirm a surprise costs nothing."""


class ChainSpeed(Struct, frozen=True, gc=False):
    """Positive going out. Two or three links must pass to give a speed, hence the spans."""

    now_m_s: float = 0.0
    over_3_s_m_s: float = 0.0
    over_10_s_m_s: float = 0.0


class Count(Struct, frozen=True, gc=False):
    status: str
    length_m: float | None
    """The last good one, however old."""
    working: bool
    speed: ChainSpeed
    offset_m: float
    raw_m: float
    """What it reads, with only the crew's corrections."""
    jumped: bool
    unexplained: bool
    corrections: int
    """Rises whenever the length is set, which is no movement of the chain."""


_STILL = ChainSpeed()


class Counter(Channel):
    def __init__(self, step_m: float, memory: AnchorMemory, now: float) -> None:
        super().__init__()
        self.length_m = memory.chain_out_m
        self.offset_m = memory.counter_offset_m
        self.jumped = memory.counter_failed
        """Its later movements are still followed, from the last good length."""
        self.unexplained = False
        """It was lower after an outage: chain was hove in meanwhile, or it lost its count."""
        self.moved_at = -math.inf
        self._corrections = 0
        self._held_m: float | None = None
        self._step_m = step_m
        self._raw_m: float | None = None
        self._resting_m = math.nan
        """A count that needs no judging if it comes again, as it does nearly all the time."""
        self._good_at = -math.inf
        self._doubted: tuple[float, float] | None = None
        self._offset_before_jump_m = self.offset_m
        self._history: deque[tuple[float, float]] = deque()
        if self.length_m is not None and self.length_m > HOUSED_M:
            self.freshness.expect(now)

    def count(self, now: float) -> Count:
        status, speed, history = self.status(now), _STILL, self._history
        too_old = self._good_at - _HISTORY_S
        while len(history) > 2 and history[1][0] < too_old:
            history.popleft()
        if now - self.moved_at <= _HISTORY_S:
            speed = ChainSpeed(*(self._speed_m_s(now, over_s) for over_s in (1.5, 3, _HISTORY_S)))
        return Count(
            "jumped" if self.jumped and status == "ok" else status,
            self.length_m,
            status == "ok" and self._raw_m is not None,
            speed,
            self.offset_m,
            (self._raw_m or 0.0) + (self._offset_before_jump_m if self.jumped else self.offset_m),
            self.jumped,
            self.unexplained,
            self._corrections,
        )

    def _speed_m_s(self, now: float, over_s: float = 1.5) -> float:
        if now - self.moved_at > _HISTORY_S or len(self._history) < 2:
            return 0.0
        end, end_m = self._history[-1]
        earlier = (past for past in reversed(self._history) if end - past[0] >= over_s)
        start, start_m = next(earlier, self._history[0])
        return (end_m - start_m) / max(end - start, over_s)

    def set(self, length_m: float) -> None:
        if self._raw_m is not None:
            self.offset_m = length_m - self._raw_m
        self.length_m, self._doubted, self._resting_m = length_m, None, math.nan
        self.jumped = self.unexplained = False
        self._corrections += 1
        self._history.clear()

    def accept(self) -> None:
        """What looked like a jump was true."""
        self.set(max((self._raw_m or 0.0) + self._offset_before_jump_m, 0.0))

    def read(self, time: float, raw_m: float | None, fault: str | None, may_heave: bool) -> bool:
        """Whether the chain moved. With the brake on and the clutch out, none can come in."""
        if raw_m == self._resting_m and fault is None and time >= self._good_at:
            self.freshness.beat(time)
            self._good_at = time
            self._history.append((time, self.length_m or 0.0))
            return False
        if fault is None and (raw_m is None or not math.isfinite(raw_m)):
            return False
        self._resting_m = math.nan
        return self._follow(time, raw_m, fault, may_heave)

    def _follow(self, time: float, raw_m: float | None, fault: str | None, may_heave: bool) -> bool:
        self.fault = fault or ("saturated" if abs(raw_m or 0) > _BEYOND_RANGE_M else None)
        if self.fault or raw_m is None or time < self.freshness.last:
            return False
        last_m = self._raw_m
        after_outage = not self.freshness.beat(time) or last_m is None
        if after_outage and raw_m != last_m and self._is_lost_count(raw_m):
            self._absorb_jump(raw_m, (self.length_m or 0) - self.offset_m)
            self.unexplained = True
            return False
        if last_m is not None and raw_m != last_m and not self._believe(time, raw_m, last_m):
            return False
        if may_heave or last_m is None or self._held_m is None or raw_m > self._held_m:
            self._held_m = raw_m
        elif self._held_m - raw_m > (0 if self.jumped else _SETTLES_M + self._step_m):
            self._absorb_jump(raw_m, self._held_m)
            self._corrections += 1
            return False
        self._raw_m, self._good_at, self._doubted = raw_m, time, None
        self._resting_m = raw_m if raw_m == self._held_m else math.nan
        self.length_m = max(raw_m + self.offset_m, 0.0)
        self._history.append((time, self.length_m))
        if last_m is None or raw_m == last_m:
            return False
        self.moved_at = time
        return True

    def _is_lost_count(self, raw_m: float) -> bool:
        """The blackout that silenced the counter may have restarted it, with the anchor down."""
        return (self.length_m or 0) - self.offset_m - raw_m > OUT_M

    def _believe(self, time: float, raw_m: float, last_m: float) -> bool:
        """One wild count is dropped. One that stays is a jump, or the start of a run."""
        speed_m_s = self._speed_m_s(time)
        gap_s = time - self._good_at
        if abs(raw_m - last_m - speed_m_s * gap_s) <= self._step_m:
            return True
        if self._doubted is None and gap_s < _BRISK_S:
            self._doubted = (time, raw_m)
            return False
        since, first_m = self._doubted = self._doubted or (time, raw_m)
        # Some PLCs refresh the count only once a second, however often they are read.
        gap_s = max(since - self._good_at, 1.0)
        least_m = last_m - _FASTEST_HEAVE_M_S * gap_s
        most_m = last_m + (max(speed_m_s, 0) + _FASTEST_START_M_S) * gap_s
        if least_m - self._step_m <= raw_m <= most_m + self._step_m:
            return True
        if time - since < 1:
            return False
        if 0 < first_m - last_m < 3 * (raw_m - first_m):
            return True
        self._absorb_jump(raw_m, last_m)
        return False

    def _absorb_jump(self, raw_m: float, last_m: float) -> None:
        self._raw_m, self._good_at, self._doubted = raw_m, self.freshness.last, None
        self._held_m = raw_m
        if abs(raw_m) < HOUSED_M and (self.length_m or 0) < OUT_M:
            self.set(0.0)  # Zeroed with the anchor home, as it should be.
            return
        if not self.jumped:
            self._offset_before_jump_m = self.offset_m
        self.offset_m += last_m - raw_m
        self.jumped = abs(self.offset_m - self._offset_before_jump_m) > self._step_m
        if not self.jumped:
            self.offset_m, self.unexplained = self._offset_before_jump_m, False
