"""Handling that loses anchors, and what the crew has yet to tell the watch. Each can be meant."""

import math

from monitor.alerts.causes import seamanship as causes
from monitor.watch.checks.answer import (
    ABSENT,
    OVER,
    STILL_NEAR,
    WAITING,
    Absent,
    Answer,
    Check,
    Delays,
    Present,
    Standing,
)
from monitor.watch.estimate.estimator import Estimate
from monitor.watch.estimate.whole_ship import WholeShip

_IN_GEAR_S = 300.0
_WALKING_KNOTS = 1.0
"""A windlass walks out at about a third of this. The ship must not tow the chain off it."""
_PURPOSES = {
    "deck_work": "Work on deck. A drag will not sound. A runaway or an overload of the gear will.",
    "dredging": "The anchor is being dredged. A drag will not sound.",
    "test": "This is a test of the horn and the panel.",
}


class RidingInGear(Check[Estimate]):
    alert = "riding_in_gear"
    every_s = 10

    def delays(self) -> Delays:
        return Delays(_IN_GEAR_S, 10)

    def judge(self, seen: Estimate, standing: Standing) -> Answer:
        riding, clutch_in = seen.riding, seen.riding.gear.switches.clutch_in
        if not riding.handling.down:
            return OVER
        if clutch_in and riding.handling.phase == "riding" and not riding.gear.on_stopper:
            return Present("caution", causes.InGear())
        return WAITING if clutch_in is None else ABSENT


class WalkingOutFast(Check[Estimate]):
    alert = "walking_out_fast"
    every_s = 5

    def delays(self) -> Delays:
        return Delays(15, 30)

    def judge(self, seen: Estimate, standing: Standing) -> Answer:
        riding, gear, way_knots = seen.riding, seen.riding.gear, seen.riding.ship.way_knots
        if not riding.handling.down:
            return OVER
        if not (gear.switches.clutch_in and gear.counter.speed.over_10_s_m_s > 0):
            return WAITING if gear.switches.clutch_in is None else ABSENT
        if way_knots is None:
            return WAITING
        return (
            Present("caution", causes.WalkingOutFast(way_knots))
            if way_knots > _WALKING_KNOTS
            else ABSENT
        )


class HeavyYaw(Check[WholeShip]):
    alert = "heavy_yaw"
    every_s = 10

    def judge(self, seen: WholeShip, standing: Standing) -> Answer:
        limit_deg = self.thresholds.heavy_yaw.angle_deg
        if not seen.down:
            return OVER
        if seen.yaw_deg is None:
            return WAITING
        if seen.yaw_deg >= limit_deg:
            return Present("caution", causes.HeavyYaw(seen.yaw_deg))
        return Absent(near=seen.yaw_deg > STILL_NEAR * limit_deg)


class Unwatched(Check[WholeShip]):
    """Unless a counter and a load cell both vouch for each anchor, only the crew can tell."""

    alert = "anchor_unwatched"
    every_s = 10

    def judge(self, seen: WholeShip, standing: Standing) -> Answer:
        gears = [anchor.riding.gear for anchor in seen.anchors]
        vouched = all(gear.counter.working and gear.brake.status == "ok" for gear in gears)
        if seen.down or vouched or seen.stay == "none":
            return OVER
        if seen.stay == "drifting_off":
            return Present("warning", causes.DriftsUnwatched())
        return Present("caution", causes.SeemsAnchored())


class ConditionUnconfirmed(Check[WholeShip]):
    alert = "condition_unconfirmed"

    def judge(self, seen: WholeShip, standing: Standing) -> Answer:
        if not (seen.down and seen.loading_varies) or seen.entries.condition_confirmed:
            return OVER
        return Present("caution", causes.ConditionUnconfirmed(seen.vessel.vessel.draught_m))


class Drill(Check[WholeShip]):
    alert = "drill"

    def judge(self, seen: WholeShip, standing: Standing) -> Answer:
        if (drill := seen.drill) is None:
            return OVER
        cause = causes.Drilling(_PURPOSES[drill.purpose], math.ceil((drill.until - seen.utc) / 60))
        return Present("alarm" if drill.purpose == "test" else "caution", cause)
