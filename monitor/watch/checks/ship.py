"""The link and the navigation feed."""

from monitor.alerts.causes import sensors as causes
from monitor.vessel.thresholds import Thresholds
from monitor.watch.checks.answer import (
    ABSENT,
    OVER,
    WAITING,
    Absent,
    Answer,
    Check,
    Delays,
    Present,
    Standing,
)
from monitor.watch.checks.sensors import faults
from monitor.watch.estimate.whole_ship import WholeShip
from monitor.watch.sensors.link import LinkState

_NEVER_HEARD_S = 120.0
_DOUBTED_S = 30.0
"""A doubt that is over sooner was a glitch."""


class LinkLost(Check[LinkState]):
    alert = "link_lost"

    def delays(self) -> Delays:
        return Delays(clear_after_s=2)

    def judge(self, seen: LinkState, standing: Standing) -> Answer:
        if seen.broken:
            lost = causes.BrokerLost() if seen.broken == "broker" else causes.EdgeLost()
            return Present("warning", lost)
        if seen.silent_s is not None:
            return Present("warning", causes.Silence(seen.silent_s))
        return ABSENT if seen.heard_more else WAITING  # One straggler is no return.


class PositionLost(Check[WholeShip]):
    alert = "position_lost"

    def __init__(self, thresholds: Thresholds) -> None:
        super().__init__(thresholds)
        self._blind_since: float | None = None

    def delays(self) -> Delays:
        return Delays(clear_after_s=10)

    def judge(self, seen: WholeShip, standing: Standing) -> Answer:
        verdict, now = seen.ship.verdicts["position"], seen.anchors[0].riding.now
        if not seen.down or verdict.status == "ok":
            self._blind_since = None
            return ABSENT if seen.down else OVER
        self._blind_since = self._blind_since or now - verdict.for_s
        if not seen.ship.linked:
            return WAITING
        if verdict.status == "absent":
            overdue = now - self._blind_since >= _NEVER_HEARD_S
            return Present("warning", causes.NeverAPosition()) if overdue else WAITING
        # A glitch is given until it is believed; a freeze has been waited for already.
        wait_s = {"leapt": _DOUBTED_S + 2, "frozen": 0}.get(verdict.status)
        if now - self._blind_since < (
            self.thresholds.position_lost.after_s if wait_s is None else wait_s
        ):
            return WAITING
        if verdict.status == "stale":
            return Present("warning", causes.NoPosition(now - self._blind_since))
        return Present("warning", causes.Reported(verdict.reason("position")))


class NavigationFault(Check[WholeShip]):
    alert = "sensor_fault"

    def delays(self) -> Delays:
        return Delays(clear_after_s=10)

    def judge(self, seen: WholeShip, standing: Standing) -> Answer:
        ship = seen.ship
        if not seen.down:
            return OVER
        if not ship.linked:
            return WAITING
        failed = {name: each for name, each in ship.verdicts.items() if each.failed}
        if not (failed or ship.datum or ship.other_depth_m):
            return ABSENT
        gaps = self.thresholds.sensor_fault
        silences_s = {"heading": gaps.heading_s, "speed": 0.0}
        if ship.depth_basis != "typed":
            silences_s["depth"] = gaps.depth_s
        if not all(anchor.riding.gear.whole_load_measured for anchor in seen.down):
            silences_s["wind"] = gaps.wind_s
        failed = {name: each for name, each in failed.items() if name in silences_s}
        overdue = {
            name: each
            for name, each in failed.items()
            if each.for_s >= (silences_s[name] if each.status == "stale" else _DOUBTED_S)
        }
        if overdue:
            return faults(overdue)
        near = bool(failed) and standing.get(self.alert) == "warning"
        if ship.datum:
            return Present("caution", causes.OtherDatum(ship.datum), near=near)
        if ship.other_depth_m and ship.depth_m and ship.depth_basis == "measured":
            cause = causes.DepthsDisagree(ship.depth_m, ship.other_depth_m)
            return Present("caution", cause, near=near)
        return Absent(near) if near else ABSENT
