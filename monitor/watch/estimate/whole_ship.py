"""What concerns the ship and not one anchor: her yaw, her track, and when she must leave."""

import math
from collections import deque

from msgspec import Struct

from monitor.physics import geo
from monitor.rules.forecast import Leaving, start_weighing_by
from monitor.vessel import Vessel
from monitor.watch.estimate.estimator import Estimate
from monitor.watch.estimate.stay import Stay, StayDetector
from monitor.watch.estimate.surroundings import Around
from monitor.watch.estimate.yaw import Yaw
from monitor.watch.memory import Entries
from monitor.watch.state import DrillState, Orders
from monitor.watch.trust.ship import Ship

_TRACK_EVERY_S, _TRACK_POINTS = 5, 8640
"""Twelve hours, for a let-go that is entered afterwards."""
_FORECAST_EVERY_S = 60


class WholeShip(Struct, frozen=True, gc=False):
    utc: float
    vessel: Vessel
    ship: Ship
    anchors: list[Estimate]
    down: list[Estimate]
    """The anchors that are on the seabed."""
    entries: Entries
    orders: Orders | None
    loading_varies: bool
    drill: DrillState | None
    yaw_deg: float | None
    stay: Stay
    leaving: Leaving | None
    around: Around


class ShipEstimator:
    def __init__(self) -> None:
        self.leaving: Leaving | None = None
        self.yaw, self.stay = Yaw(), StayDetector()
        self._track: deque[tuple[float, geo.Place, float | None]] = deque(maxlen=_TRACK_POINTS)
        self._forecast_for: tuple[float, Entries, int] | None = None

    def each_second(self, now: float, vessel: Vessel, ship: Ship, *, anchored: bool) -> None:
        self.yaw.add(now, ship.heading_deg if anchored else None)
        if ship.antenna and now % _TRACK_EVERY_S == 0:
            self._track.append((now, ship.antenna, ship.heading_deg))
            if anchored:
                self.stay.forget()
            else:
                self.stay.add(now, ship, ship.antenna, _swing_m(vessel))

    def was_at(self, time: float) -> tuple[geo.Place, float | None] | None:
        """Her antenna's place and her heading then."""
        at, place, heading_deg = min(
            self._track, key=lambda point: abs(point[0] - time), default=(math.inf, None, None)
        )
        return (place, heading_deg) if place and abs(at - time) <= 3 * _TRACK_EVERY_S else None

    def follow_forecast(
        self, utc: float, entries: Entries, orders: Orders | None, down: list[Estimate]
    ) -> None:
        asked = (utc // _FORECAST_EVERY_S, entries, len(down))
        if asked != self._forecast_for:
            self._forecast_for = asked
            each = (_leaving(utc, entries, orders, anchor) for anchor in down if entries.forecast)
            self.leaving = min(filter(None, each), key=lambda one: one.time, default=None)


def _leaving(
    utc: float, entries: Entries, orders: Orders | None, anchor: Estimate
) -> Leaving | None:
    """For want of a length or a depth, those are taken that leave her the least time."""
    riding, vessel = anchor.riding, anchor.riding.tackle.vessel
    if not riding.should_hold:  # The chain that she will ride to is not out yet, or is coming in.
        return None
    limit = riding.chain.at_dragging() if riding.chain else None
    return start_weighing_by(
        vessel,
        entries.forecast,
        anchor=riding.tackle.name,
        depth_m=riding.ship.depth_m or vessel.alerts.design_envelope.depth_m,
        chain_m=riding.length_m or riding.tackle.aboard_m,
        holding_kn=limit.horizontal_kn if limit else None,
        engine_notice_s=60 * ((orders.engine_notice_min if orders else None) or 0),
        exposed=bool(entries.sea.exposed),
        orders=orders,
        current_knots=riding.ship.current_knots or 0,
        wave_m=entries.sea.wave_m,
        now=utc,
    )


def _swing_m(vessel: Vessel) -> float:
    return max(anchor.chain.length_m for anchor in vessel.anchors.values()) + vessel.vessel.length_m
