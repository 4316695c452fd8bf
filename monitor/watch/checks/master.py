"""The master's watch: his orders, the gear's design, and when to leave."""

import math
from collections.abc import Iterable

from monitor.alerts.causes import seamanship as causes
from monitor.alerts.causes.sensors import Reported
from monitor.alerts.wording import Cause
from monitor.physics import geo
from monitor.rules import envelope
from monitor.rules.windlass import TWO_MINUTE_SHARE, weighing_s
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
    Unknown,
)
from monitor.watch.estimate.estimator import Estimate
from monitor.watch.estimate.whole_ship import WholeShip

_CAUTION_S, _WARNING_S = 3600.0, 900.0
_WHY = {
    "windlass": "the load passes what the windlass can heave against",
    "holding": "the pull passes the holding",
    "design": "the weather passes the gear's design",
    "orders": "the master's limit is passed",
}


class StandingOrder(Check[WholeShip]):
    alert = "standing_order"

    def delays(self) -> Delays:
        return Delays(3, self.thresholds.hold_s)

    def judge(self, seen: WholeShip, standing: Standing) -> Answer:
        if not seen.down or (orders := seen.orders) is None:
            return OVER
        limits = (
            ("wind", orders.wind_kn, seen.ship.wind_knots, causes.WindOrder),
            (
                "tension",
                orders.tension_kn,
                _highest(map(_tension_kn, seen.down)),
                causes.TensionOrder,
            ),
            ("position", orders.radius_m, _highest(map(_radius_m, seen.down)), causes.RadiusOrder),
            ("yaw", orders.yaw_deg, seen.yaw_deg, causes.YawOrder),
        )
        passed: dict[str, Cause] = {}
        unseen, near = [], False
        for name, limit, value, cause in limits:
            if limit and value is None:
                unseen.append(name)
            elif limit and value is not None:
                near |= value > STILL_NEAR * limit
                passed |= {name: cause(value, limit)} if value > limit else {}
        if passed:
            cause_ = causes.OrdersPassed(tuple(passed.values()), orders.text or "")
            return Present("warning", cause_, frozenset(passed))
        return Unknown(f"the {' and the '.join(unseen)}") if unseen else Absent(near)


def _highest(values: Iterable[float | None]) -> float | None:
    return max((value for value in values if value is not None), default=None)


def _tension_kn(anchor: Estimate) -> float | None:
    """Measured in the last second, or else at the end of a sheer in this wind."""
    riding, pull = anchor.riding, anchor.lie.pull if anchor.lie else None
    if pull and not pull.measured and riding.chain:
        return riding.chain.shape_under(pull.peak_kn).tension_kn + riding.tackle.dry_kn
    return riding.gear.recent[-1].most_kn if riding.gear.recent else None


def _radius_m(anchor: Estimate) -> float | None:
    if anchor.lie is None or (residual := anchor.lie.residual) is None:
        return None
    first, mark = anchor.lie.first_mark, anchor.lie.mark
    if first is None or mark is None or first is mark:
        return residual.distance_m
    moved_m = complex(
        *geo.Plane(geo.Place(first.lat, first.lon)).metres(geo.Place(mark.lat, mark.lon))
    )
    return abs(moved_m + residual.distance_m * residual.outward)


class WindlassLimit(Check[Estimate]):
    """A caution, since easing the chain with the engine is routine."""

    alert = "windlass_limit"

    def delays(self) -> Delays:
        return Delays(3, self.thresholds.hold_s)

    def judge(self, seen: Estimate, standing: Standing) -> Answer:
        riding, tackle = seen.riding, seen.riding.tackle
        if seen.lie is None:
            return OVER
        if not riding.should_hold or riding.under_way:
            return WAITING
        if (tension_kn := _tension_kn(seen)) is None:
            return Unknown("a load, or wind to estimate it from")
        limit_kn = TWO_MINUTE_SHARE * tackle.windlass_kn
        share = tension_kn / limit_kn / self.thresholds.windlass_limit.share
        if share < 1:
            return Absent(near=True) if share > STILL_NEAR else ABSENT
        chain_m = riding.length_m or tackle.aboard_m
        minutes = weighing_s(tackle.vessel, tackle.name, chain_m) / 60
        sounds = riding.setting.orders and riding.setting.orders.windlass_sounds
        cause = causes.NearWindlassLimit(tension_kn, limit_kn, minutes)
        return Present("warning" if sounds else "caution", cause)


class LeaveSoon(Check[WholeShip]):
    alert = "leave_soon"
    every_s = 5

    def delays(self) -> Delays:
        return Delays(0, 120)  # The time moves by a minute or two with the stream and the depth.

    def judge(self, seen: WholeShip, standing: Standing) -> Answer:
        if not seen.down or not seen.entries.forecast:
            return OVER
        if (leaving := seen.leaving) is None:
            ran_out = seen.utc > max(hour.time for hour in seen.entries.forecast)
            return Unknown("a new forecast") if ran_out else ABSENT
        left_s = leaving.time - seen.utc
        why = "the ship's own limit is passed" if leaving.own else _WHY[leaving.why]
        if left_s > _CAUTION_S:
            return ABSENT
        cause = (
            causes.LeaveSoon(math.ceil(left_s / 60), why) if left_s > 0 else causes.LeaveNow(why)
        )
        return Present("warning" if left_s <= _WARNING_S else "caution", cause)


class DesignEnvelope(Check[WholeShip]):
    alert = "design_envelope"
    every_s = 5

    def delays(self) -> Delays:
        return Delays(30, self.thresholds.hold_s)

    def judge(self, seen: WholeShip, standing: Standing) -> Answer:
        ship = seen.ship
        if not seen.down:
            return OVER
        if not ship.linked:
            return WAITING
        if exceeded := _exceeded(seen, 1.0):
            return Present("caution", Reported(envelope.in_words(seen.vessel, exceeded[0])))
        if ship.wind_knots is None:
            stale = ship.verdicts["wind"].failed or self.alert not in standing
            return Unknown("the wind") if stale else ABSENT
        near = self.alert in standing and (ship.current_stale or _exceeded(seen, 1 / STILL_NEAR))
        return Absent(near=True) if near else ABSENT


def _exceeded(seen: WholeShip, by: float) -> list[envelope.Exceeded]:
    ship, sea = seen.ship, seen.entries.sea
    return envelope.beyond_design(
        seen.vessel,
        wind_knots=ship.wind_knots and by * ship.wind_knots,
        current_knots=ship.current_knots and by * ship.current_knots,
        depth_m=ship.depth_m and by * ship.depth_m,
        wave_m=sea.wave_m,
        exposed=sea.exposed,
    )
