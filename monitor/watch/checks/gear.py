"""The load against the brake, the stopper, the chain and the bitter end's fastening.

These are judged on every sample that could matter, since a snatch is over in a second.
"""

from monitor.alerts.causes import chain as causes
from monitor.vessel.thresholds import Thresholds
from monitor.watch.checks.answer import (
    ABSENT,
    OVER,
    STILL_NEAR,
    Absent,
    Answer,
    Check,
    Present,
    Standing,
    Unknown,
)
from monitor.watch.checks.ladder import Ladder
from monitor.watch.estimate.estimator import Estimate
from monitor.watch.estimate.riding import RUNNING_M_S, Riding
from monitor.watch.tackle import Tackle


def least_notable_kn(tackle: Tackle, proof_kn: float) -> float:
    """No tension under this can raise or prolong one of these alerts."""
    limits, shares = tackle.limits, tackle.vessel.alerts
    return STILL_NEAR * min(
        shares.bitter_end_load.caution * limits.bitter_end_low_kn,
        shares.bitter_end_load.warning * limits.bitter_end_high_kn,
        shares.chain_overload.warning * proof_kn,
        shares.brake_overload.warning * limits.brake_kn,
        shares.stopper_overload.warning * (limits.stopper_kn or limits.breaking_kn),
    )


class BrakeOverload(Check[Estimate]):
    alert = "brake_overload"
    every_s = 5

    def __init__(self, thresholds: Thresholds) -> None:
        super().__init__(thresholds)
        shares = thresholds.brake_overload
        self._ladder = Ladder(causes.BrakeLoad, shares.warning, shares.alarm)

    def judge(self, seen: Estimate, standing: Standing) -> Answer:
        riding = seen.riding
        if (load_kn := riding.gear.brake.load_kn) is None:
            return Unknown("a working cell on the brake")
        limit_kn = riding.tackle.limits.brake_kn
        return self._ladder.climb(riding.now, load_kn, limit_kn, standing.get(self.alert))


class StopperOverload(Check[Estimate]):
    alert = "stopper_overload"
    every_s = 5

    def __init__(self, thresholds: Thresholds) -> None:
        super().__init__(thresholds)
        shares = thresholds.stopper_overload
        self._ladder = Ladder(causes.StopperLoad, shares.warning, shares.alarm)

    def judge(self, seen: Estimate, standing: Standing) -> Answer:
        riding = seen.riding
        if (limit_kn := riding.tackle.limits.stopper_kn) is None:
            return OVER
        if (load_kn := riding.gear.stopper.load_kn) is None:
            return Unknown("a working cell on the stopper")
        return self._ladder.climb(riding.now, load_kn, limit_kn, standing.get(self.alert))


class ChainOverload(Check[Estimate]):
    alert = "chain_overload"
    every_s = 5

    def __init__(self, thresholds: Thresholds) -> None:
        super().__init__(thresholds)
        shares = thresholds.chain_overload
        self._ladder = Ladder(causes.ChainLoad, shares.warning, shares.alarm)

    def judge(self, seen: Estimate, standing: Standing) -> Answer:
        riding = seen.riding
        if (tension_kn := riding.gear.measured_kn) is None:
            return _unmeasured(riding)
        limit_kn = riding.proof_kn
        return self._ladder.climb(riding.now, tension_kn, limit_kn, standing.get(self.alert))


class BitterEndLoad(Check[Estimate]):
    """The fastening is exposed if the chain is running, slipping or on its last shackle."""

    alert = "bitter_end_load"
    every_s = 5

    def judge(self, seen: Estimate, standing: Standing) -> Answer:
        riding, shares = seen.riding, self.thresholds.bitter_end_load
        if (tension_kn := riding.gear.measured_kn) is None:
            return _unmeasured(riding)
        caution_kn = shares.caution * riding.tackle.limits.bitter_end_low_kn
        warning_kn = shares.warning * riding.tackle.limits.bitter_end_high_kn
        if tension_kn < STILL_NEAR * min(caution_kn, warning_kn):
            return ABSENT
        exposed = (
            "chain_runaway" in standing
            or "brake_slipping" in standing
            or riding.gear.counter.speed.now_m_s > RUNNING_M_S
            or (riding.left_m is not None and riding.left_m <= riding.tackle.last_shackle_m)
        )
        priority = standing.get(self.alert)
        near = tension_kn >= STILL_NEAR * (warning_kn if priority == "warning" else caution_kn)
        near &= exposed or priority != "alarm"
        if tension_kn >= caution_kn and exposed:
            return Present("alarm", causes.BitterEndExposed(tension_kn, caution_kn))
        if tension_kn >= warning_kn:
            return Present("warning", causes.BitterEndAtRisk(tension_kn, warning_kn), near=near)
        if tension_kn >= caution_kn:
            return Present("caution", causes.BitterEndAtRisk(tension_kn, caution_kn), near=near)
        return Absent(near)


def _unmeasured(riding: Riding) -> Unknown:
    """A housed anchor on its stopper wants no cell."""
    wanted = riding.handling.down or riding.gear.brake.status != "ok"
    return Unknown("a cell that bears the load" if wanted else None)
