"""The hawse's distance from the anchor against the chain's reach: too far, or too near."""

from monitor.alerts.causes import ground as causes
from monitor.watch.checks.answer import (
    ABSENT,
    OVER,
    WAITING,
    Answer,
    Check,
    Delays,
    Present,
    Standing,
    Unknown,
)
from monitor.watch.estimate.estimator import Estimate
from monitor.watch.estimate.lay import Lie
from monitor.watch.estimate.riding import Riding

SHARP_M = 50.0
"""Only a watch that would see so short a drag may say that there is none."""


class Dragging(Check[Estimate]):
    """The sharp test comes first. The guard circle stands behind it, whatever is doubted.

    The alarm stands until the anchor has been seen to hold again.
    """

    alert = "anchor_dragging"

    def judge(self, seen: Estimate, standing: Standing) -> Answer:
        riding, lie = seen.riding, seen.lie
        if lie is None:
            return OVER
        if self.alert in standing:
            if "chain_parted" in standing and lie.residual and lie.residual.beyond_m > 0:
                return Present("alarm", causes.Adrift(lie.residual.beyond_m))
            return _while_it_stands(riding, lie)
        if riding.ship.antenna is None:
            return Unknown("a position")
        if riding.underfoot or riding.under_way or "anchor_towed" in standing:
            return WAITING
        if (residual := lie.residual) and riding.should_hold:
            # A chain that has just gone slack says nothing of how far it reaches, or of the anchor.
            slack, reach = _collapsed(lie, standing), residual.reach
            slack_m = reach.taut_m - reach.allowed_m if slack else 0.0
            if residual.beyond_m - slack_m > residual.tolerance_m:
                cause = causes.Adrift if slack else causes.BeyondReach
                return Present("alarm", cause(residual.beyond_m))
        if lie.left_guard and lie.past_guard_m is not None:
            return Present("alarm", causes.LeftTheCircle(lie.past_guard_m))
        if residual is None or not riding.should_hold:
            return WAITING
        return ABSENT if residual.detectable_m <= SHARP_M else Unknown(wanting(riding))


def wanting(riding: Riding) -> str:
    """What would sharpen the watch most."""
    if riding.ship.heading_deg is None:
        return "a heading"
    if riding.length_m is None:
        return "the length of chain"
    if riding.ship.position_error_m > SHARP_M / 10:
        return "a better position"
    return "a depth" if riding.height_m is None else "a taut chain, to measure its reach"


def _while_it_stands(riding: Riding, lie: Lie) -> Answer:
    if (drag := lie.drag) is None:
        return OVER if lie.just_held else WAITING
    if riding.ship.antenna is None:
        return Unknown("a position")
    if drag.speed_kn is None or drag.toward_deg is None:
        return Present("alarm", causes.BeyondReach(drag.moved_m))
    return Present("alarm", causes.Dragging(drag.moved_m, drag.speed_kn, drag.toward_deg))


class Moved(Check[Estimate]):
    """What a drag leaves behind, for the rest of the anchoring."""

    alert = "anchor_moved"
    every_s = 5

    def judge(self, seen: Estimate, standing: Standing) -> Answer:
        if seen.lie is None or not seen.lie.drags or "anchor_dragging" in standing:
            return OVER
        return Present("caution", causes.HoldsAgain(seen.lie.dragged_m or 0.0))


class Mismatch(Check[Estimate]):
    alert = "catenary_mismatch"
    every_s = 5

    def delays(self) -> Delays:
        return Delays(self.thresholds.catenary_mismatch.after_s, self.thresholds.hold_s)

    def judge(self, seen: Estimate, standing: Standing) -> Answer:
        riding, lie = seen.riding, seen.lie
        if lie is None:
            return OVER
        if riding.ship.antenna is None:
            return Unknown("a position")
        if (residual := lie.residual) is None or not riding.should_hold or riding.under_way:
            return WAITING
        if (reach := residual.reach).pull_kn is None:
            return Unknown("a depth, and a cell that bears the load")
        if _collapsed(lie, standing) or "anchor_dragging" in standing:
            return WAITING
        least_m = max(residual.tolerance_m, self.thresholds.catenary_mismatch.least_m)
        least_m += 2 * residual.model_error_m
        reach_m = reach.likely_m + residual.length_error_m
        if residual.off_m > least_m:
            return Present("warning", causes.TooFar(residual.distance_m, reach_m))
        if riding.ship.heading_deg is None:
            return Unknown("a heading")
        if reach.straightening < 1:  # Slack on the seabed would explain it.
            return ABSENT if residual.off_m > -least_m or self.alert not in standing else WAITING
        if residual.off_m < -least_m:
            return Present("warning", causes.TooNear(residual.distance_m, reach_m))
        return ABSENT


def _collapsed(lie: Lie, standing: Standing) -> bool:
    return "chain_parted" in standing or bool(lie.continuity and lie.continuity.collapse)
