"""The pull against what the ground holds, the lift on the shank, and the scope."""

from collections.abc import Callable

from monitor.alerts.causes import ground as causes
from monitor.alerts.wording import Cause
from monitor.vessel.thresholds import Thresholds
from monitor.watch.checks.answer import (
    OVER,
    WAITING,
    Absent,
    Answer,
    Check,
    Delays,
    Present,
    Standing,
    Unknown,
)
from monitor.watch.checks.ladder import Ladder
from monitor.watch.estimate.estimator import Estimate
from monitor.watch.estimate.riding import Riding

_NO_CHAIN = Unknown("a depth and a length of chain")
_CAUSES: dict[str | None, Callable[[float, float, float], Cause]] = {
    "paper": causes.MeasuredPull,
    "proved": causes.ProvedPull,
    "slid": causes.SlidPull,
}


class HoldingOverload(Check[Estimate]):
    """A pull that is only estimated from the wind raises no more than a warning."""

    alert = "holding_overload"

    def __init__(self, thresholds: Thresholds) -> None:
        super().__init__(thresholds)
        shares = thresholds.holding_overload
        self._measured = {
            basis: Ladder(cause, shares.warning, shares.alarm) for basis, cause in _CAUSES.items()
        }
        self._estimated = Ladder(causes.EstimatedPull, shares.warning)
        self._last_measured = True

    def judge(self, seen: Estimate, standing: Standing) -> Answer:
        riding, priority = seen.riding, standing.get(self.alert)
        if seen.lie is None or "anchor_towed" in standing:
            return OVER
        if riding.chain is None:
            return _NO_CHAIN
        if (pull := seen.lie.pull) is None:
            return Unknown("a load, or wind to estimate it from") if riding.should_hold else WAITING
        if pull.holding_kn is None:
            return Unknown("ground on which a holding can be stated")
        # It would then add nothing, or advice that is wrong.
        if "anchor_dragging" in standing or riding.under_way:
            return WAITING
        # A guess may not clear what a cell measured, unless the crew took the cell out of use.
        if priority and self._last_measured and not (pull.measured or riding.gear.on_stopper):
            return Unknown("a cell that bears the load")
        self._last_measured = pull.measured
        ladder = self._measured[pull.basis] if pull.measured else self._estimated
        return ladder.climb(riding.now, pull.peak_kn, max(pull.holding_kn, 1e-3), priority)


class Uplift(Check[Estimate]):
    alert = "anchor_uplift"

    def delays(self) -> Delays:
        return Delays(10, self.thresholds.hold_s)

    def judge(self, seen: Estimate, standing: Standing) -> Answer:
        if excuse := _unless_riding(seen.riding, standing):
            return excuse
        if (
            seen.riding.length
            and seen.riding.length.basis == "estimated"
            and not seen.riding.gear.counter.jumped
        ):
            return Unknown("the chain counter")
        if (shape := seen.riding.peak_shape) is None:
            return Unknown("a cell that bears the load")
        if shape.uplift_deg > self.thresholds.anchor_uplift.angle_deg:
            return Present("warning", causes.Lifted(shape.uplift_deg))
        return Absent(near=shape.grounded_m < 0.05 * shape.hanging_m)


class ShortScope(Check[Estimate]):
    alert = "short_scope"
    every_s = 5

    def delays(self) -> Delays:
        return Delays(10, 30)

    def judge(self, seen: Estimate, standing: Standing) -> Answer:
        riding, limits = seen.riding, seen.riding.tackle.limits
        length_m, depth_m = riding.length_m, riding.ship.depth_m
        if (excuse := _unless_riding(riding, standing)) or length_m is None or depth_m is None:
            return excuse or _NO_CHAIN
        scope = self.thresholds.short_scope.scope or limits.least_scope
        wanted_m = max(scope * depth_m, limits.least_chain_m)
        if length_m < wanted_m:
            return Present("caution", causes.ShortScope(length_m / depth_m, wanted_m))
        return Absent(near=length_m < 1.02 * wanted_m)


def _unless_riding(riding: Riding, standing: Standing) -> Answer | None:
    """The answer when she is not riding to this anchor, or the chain's shape is not known."""
    if not riding.handling.down or "anchor_towed" in standing:
        return OVER
    if (chain := riding.chain) is None:
        return _NO_CHAIN
    if riding.handling.phase != "riding" or riding.underfoot or chain.length_m <= chain.height_m:
        return WAITING
    return WAITING if riding.under_way else None
