"""Chain running out: a runaway, and the distance and time to the bitter end."""

import math

from monitor.alerts.catalogue import Priority
from monitor.alerts.causes import chain as causes
from monitor.alerts.wording import Cause
from monitor.watch.checks.answer import Absent, Answer, Check, Delays, Present, Standing, Unknown
from monitor.watch.estimate.estimator import Estimate
from monitor.watch.estimate.riding import RUNNING_M_S, Riding
from monitor.watch.estimate.run import CHECKED_M_S, Run, bitter_end_in_s

_BRAKING_S = 5.0
_DELAYS = Delays(raise_after_s=1, clear_after_s=30)
_NO_COUNTER = Unknown("the chain counter")


def uncontrolled(standing: Standing) -> bool:
    return "chain_runaway" in standing or "brake_slipping" in standing


class Runaway(Check[Estimate]):
    alert = "chain_runaway"
    every_s = 5

    def delays(self) -> Delays:
        return _DELAYS

    def judge(self, seen: Estimate, standing: Standing) -> Answer:
        count = seen.riding.gear.counter
        if count.length_m is None or not count.working:
            return _NO_COUNTER
        if seen.run and (cause := self._why(seen.riding, seen.run, count.length_m)):
            return Present("alarm", cause)
        return Absent(near=count.speed.now_m_s > CHECKED_M_S)

    def _why(self, riding: Riding, run: Run, length_m: float) -> Cause | None:
        way_knots, speed_m_s = riding.ship.speed_knots, riding.gear.counter.speed.now_m_s
        if way_knots is not None and way_knots > run.most_way_knots:
            return causes.TooMuchWay(way_knots, run.most_way_knots)
        if speed_m_s > (limit_m_s := self.thresholds.chain_runaway.speed_m_s):
            return causes.RunningFast(speed_m_s, limit_m_s)
        if riding.gear.switches.clutch_in:  # No windlass veers as fast as any run.
            return causes.RunningInGear(speed_m_s)
        braked_at, braked_m_s = run.braked or (riding.now, 0.0)
        braked_s = riding.now - braked_at
        if braked_s > _BRAKING_S and speed_m_s > max(0.8 * braked_m_s, RUNNING_M_S):
            return causes.BrakeNotStopping(braked_s, speed_m_s)
        if length_m - run.from_m > run.most_m:
            return causes.RunningFar(length_m - run.from_m, run.most_m)
        return None


class BitterEndNear(Check[Estimate]):
    """Chain that nobody controls gets twice the notice."""

    alert = "bitter_end_near"
    every_s = 5

    def delays(self) -> Delays:
        return _DELAYS

    def judge(self, seen: Estimate, standing: Standing) -> Answer:
        riding, limits = seen.riding, self.thresholds.bitter_end_near
        if (left_m := riding.left_m) is None or not riding.gear.counter.working:
            return _NO_COUNTER
        loose = uncontrolled(standing)
        left_s = bitter_end_in_s(riding, seen.run, uncontrolled=loose)
        near = loose and left_s is not None
        keep_m = limits.warning_m or riding.tackle.last_shackle_m
        notice_s = math.inf if left_s is None else left_s / (2 if loose else 1)
        priority: Priority
        if notice_s <= limits.alarm_s or left_m <= (limits.alarm_m or keep_m / 3):
            priority = "alarm"
        elif notice_s <= limits.warning_s or left_m <= keep_m:
            priority = "warning"
        else:
            return Absent(near)
        if left_m < 1:
            return Present(priority, causes.AllChainOut(), near=near)
        if left_s is None:
            return Present(priority, causes.LittleChainLeft(left_m, keep_m), near=near)
        return Present(priority, causes.BitterEndSoon(math.floor(left_s), left_m), near=near)
