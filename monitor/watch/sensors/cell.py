"""One load cell: its wild samples dropped, its real snatches kept, and the ends of its range."""

import math

from msgspec import Struct

from monitor.watch.sensors.activity import Activity
from monitor.watch.sensors.channel import Channel

_SUPPORT = 0.25
"""A peak is real if a neighbouring sample climbed this much of the way with it."""
_ZERO_SHARE = 0.005
"""Of the breaking load: how far from 0 an unloaded cell may read."""
_PINNED_S = 3.0
_RANGE_FAULT_S = 600.0
"""A cell that leaves its range at each sheer's peak has one fault, not one a sheer."""


class CellSignal(Struct, frozen=True, gc=False):
    status: str
    load_kn: float | None = None
    """None unless it works."""
    latest_kn: float | None = None
    """One sample ahead of `load_kn`, and not yet judged."""
    still_s: float = 0.0
    """How long it has given one value."""
    was_lively: bool = False
    pinned: bool = False
    """It is at the top of its range, so the load is at least `load_kn`."""


_UNWIRED = CellSignal("absent")


class Cell(Channel):
    """`load_kn` runs one sample behind, since a sample is judged by the ones on both sides."""

    def __init__(self, breaking_kn: float) -> None:
        super().__init__()
        self._load_kn: float | None = None
        self._latest_kn: float | None = None
        self._earlier_kn = 0.0
        self._low_kn, self._high_kn = -0.1 * breaking_kn, 2 * breaking_kn
        self._zero_kn = _ZERO_SHARE * breaking_kn
        self._activity = Activity()
        self._highest_kn = self._ceiling_kn = self._leapt_to_kn = -math.inf
        self._pinned = False
        self._range_fault, self._range_fault_until = "", -math.inf
        self._range_fault_since = 0.0

    def signal(self, now: float) -> CellSignal:
        if (status := self.status(now)) == "absent":
            return _UNWIRED
        return CellSignal(
            self._range_fault if now < self._range_fault_until and status != "stale" else status,
            self._load_kn if status == "ok" else None,
            self._latest_kn,
            now - self._activity.changed_at,
            self._activity.was_lively,
            self._pinned,
        )

    def read(self, time: float, raw_kn: float | None, fault: str | None) -> float | None:
        """The load, if the cell works."""
        if fault is None and (raw_kn is None or not math.isfinite(raw_kn)):
            return self._load_kn if self.freshness.fresh(time) else None
        if time < self.freshness.last:
            return self._load_kn
        if raw_kn and raw_kn >= 3.0 * (self._latest_kn or 0.0) and self._is_wrapped(time, raw_kn):
            return self._load_kn
        self._pinned = fault == "saturated" and self._climbed_to(raw_kn)
        if (
            raw_kn is None
            or (fault and not self._pinned)
            or not self._low_kn <= raw_kn <= self._high_kn
        ):
            self.fault, self._load_kn, self._latest_kn = fault or "saturated", None, None
        else:
            self._take(time, raw_kn)
        return self._load_kn

    def _climbed_to(self, raw_kn: float | None) -> bool:
        return raw_kn is not None and 0 < raw_kn < 2 * (self._latest_kn or 0.0)

    def _is_wrapped(self, time: float, raw_kn: float) -> bool:
        """A signed register that is read as unsigned leaps from about 0 to its top, and back."""
        latest_kn = self._latest_kn or 0.0
        if raw_kn <= 10 * self._zero_kn:
            return False
        again = abs(raw_kn - self._leapt_to_kn) < self._zero_kn / 2
        # The top of 16 bits in steps of any power of ten, or else any one value far above the rest.
        at_top = 0.995 < 10 ** ((math.log10(raw_kn / 65536) + 0.5) % 1 - 0.5) <= 1
        from_zero = self._latest_kn is not None and abs(latest_kn) < self._zero_kn
        if at_top or (from_zero and raw_kn > 100 * self._zero_kn):
            self._leapt_to_kn = raw_kn
        if again and from_zero:
            self._note_range_fault(time, "wrapped")
        elif again and at_top:
            self.fault, self._load_kn = "saturated", None
        elif not at_top:
            return False
        self.freshness.beat(time)
        return True

    def _take(self, time: float, raw_kn: float) -> None:
        pending_kn = self._latest_kn if self.freshness.beat(time) else None
        self._activity.add(time, raw_kn)
        if raw_kn >= self._highest_kn or self._pinned:
            self._look_for_ceiling(time, raw_kn, pending_kn)
        self.fault, self._latest_kn = None, raw_kn
        if pending_kn is None:
            self._load_kn = None
        elif self._load_kn is None:
            self._earlier_kn = self._load_kn = min(pending_kn, raw_kn)
        else:
            judged_kn = _judged(self._earlier_kn, self._load_kn, pending_kn, raw_kn)
            self._earlier_kn, self._load_kn = self._load_kn, judged_kn

    def _look_for_ceiling(self, time: float, raw_kn: float, pending_kn: float | None) -> None:
        """A lively cell that comes back to rest on its highest value is clipped there."""
        activity = self._activity
        self._highest_kn = max(self._highest_kn, min(raw_kn, pending_kn or -math.inf))
        if raw_kn == self._ceiling_kn and (raw_kn != pending_kn or time < self._range_fault_until):
            self._pinned = True
        elif activity.was_lively and time - activity.changed_at >= _PINNED_S:
            self._ceiling_kn = raw_kn if raw_kn > 2 * self._zero_kn else self._ceiling_kn
        if self._pinned:
            self._note_range_fault(time, "saturated")

    def _note_range_fault(self, time: float, fault: str) -> None:
        if time > self._range_fault_until + _RANGE_FAULT_S:
            self._range_fault_since = time
        lasts_s = min(
            0.5 + (time - self._range_fault_since) ** 2 / 4, _RANGE_FAULT_S
        )  # A blip is no fault.
        self._range_fault, self._range_fault_until = (
            fault,
            time + (_RANGE_FAULT_S if fault == "saturated" else lasts_s),
        )


def _judged(earlier: float, before: float, sample: float, after: float) -> float:
    high, low = (before, after) if before > after else (after, before)
    if sample > high:
        base = earlier if earlier < low else low
        return sample if high - base >= _SUPPORT * (sample - base) else high
    if sample < low:
        base = earlier if earlier > high else high
        return sample if base - low >= _SUPPORT * (base - sample) else low
    return sample
