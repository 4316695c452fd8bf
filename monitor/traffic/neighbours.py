"""The ships round our own, ready to draw, and what each means for her."""

import heapq
import math
from dataclasses import dataclass
from operator import itemgetter

from monitor.physics.geo import Place, Plane, along, bearing_deg
from monitor.physics.units import KNOT_M_S, MILE_M
from monitor.traffic.berth import Circle, dot
from monitor.traffic.picture import Traffic
from monitor.traffic.reports import Hull, Report
from monitor.traffic.ship import Drift, Ship, State

MOST_NEIGHBOURS = 50
NEAR_M = MILE_M
"""Past our own swinging circle. A ship further off is given only if she drags towards us."""
LOOK_AHEAD_S = 3600

_FARTHEST_M = 12_000  # No drag comes further within `LOOK_AHEAD_S`.
_DEGREE_M = 110_500
_COURSE_DOUBT = math.tan(math.radians(15))  # A dragging ship sheers, and the wind shifts.
_LEAST_DRIFT_KNOTS = 0.05
_UNKNOWN_LENGTH_M = 100

# How long she may go unheard before she is `lost`, and before she is given no more.
_SILENCE_S: dict[State, tuple[float, float]] = {
    "under_way": (360, 360),
    "stopped": (1200, 3600),
    "anchored": (1200, 6 * 3600),
    "dragging": (600, 6 * 3600),
}


@dataclass(frozen=True, slots=True)
class Approach:
    """If she goes on dragging as she is, and we stay where we are."""

    nearest_m: float
    """From the middle of her hull to our place."""
    in_s: float
    reaches_in_s: float
    """When some part of her could first be inside our swinging circle."""


@dataclass(frozen=True, slots=True)
class Neighbour:
    mmsi: int
    name: str
    """Her own text, and empty until she has sent it. Escape it wherever it is shown."""
    state: State
    place: Place
    """Of her antenna."""
    heading_deg: float | None
    hull: Hull | None
    range_m: float
    bearing_deg: float
    age_s: float
    lost: bool
    """She is overdue. All else is as she was last heard, and no danger is known to have ended."""
    circle: Circle | None
    """While she is anchored."""
    overlap_m: float | None
    """How far her circle cuts into ours, if it does."""
    drift: Drift | None
    approach: Approach | None
    """Only if she drags, and can reach our circle within `LOOK_AHEAD_S`."""

    @property
    def label(self) -> str:
        return self.name or f"MMSI {self.mmsi:09}"


def neighbours(
    traffic: Traffic, now: float, place: Place, circle: Circle, own_mmsi: int | None = None
) -> tuple[Neighbour, ...]:
    """Dangers first, and then the nearest. `place` and `circle` are our own."""
    plane = Plane(place)
    centre = complex(*plane.metres(circle.centre))
    found = []
    for ship in traffic.ships.values():
        last = ship.last
        # Nearly every ship in range stops here, before any geometry.
        limit_m = _FARTHEST_M if ship.state == "dragging" else NEAR_M + 2 * circle.radius_m
        if last is None or abs(last.lat - place.lat) * _DEGREE_M > limit_m:
            continue
        at = complex(*plane.metres(Place(last.lat, last.lon)))
        if (
            abs(at) > limit_m
            or ship.mmsi == own_mmsi
            or now - last.time > _SILENCE_S[ship.state][1]
        ):
            continue
        approach = _approach(ship, last, at, centre, circle.radius_m, now)
        if approach or abs(at - centre) <= circle.radius_m + NEAR_M:
            # A crowd of boats must not push out a ship at anchor.
            rank = approach is None, ship.state not in ("anchored", "dragging"), abs(at)
            found.append((rank, (ship, last, at, approach)))
    kept = heapq.nsmallest(MOST_NEIGHBOURS, found, key=itemgetter(0))
    return tuple(sorted((_neighbour(*each, circle, now) for _, each in kept), key=_urgency))


def _neighbour(
    ship: Ship, last: Report, at: complex, approach: Approach | None, ours: Circle, now: float
) -> Neighbour:
    circle = ship.berth.circle() if ship.berth and ship.state == "anchored" else None
    overlap_m = 0.0
    if circle:
        apart_m = math.hypot(*Plane(ours.centre).metres(circle.centre))
        overlap_m = circle.radius_m + ours.radius_m - apart_m
    return Neighbour(
        mmsi=ship.mmsi,
        name=ship.name,
        state=ship.state,
        place=Place(round(last.lat, 6), round(last.lon, 6)),
        heading_deg=last.heading_deg,
        hull=ship.hull,
        range_m=round(abs(at)),
        bearing_deg=round(bearing_deg(at.real, at.imag)) % 360,
        age_s=round(max(now - last.time, 0)),
        lost=now - last.time > _SILENCE_S[ship.state][0],
        circle=circle and _rounded(circle),
        overlap_m=math.ceil(overlap_m) if overlap_m > 0 else None,
        drift=ship.drift(),
        approach=approach,
    )


def _rounded(circle: Circle) -> Circle:
    """Neighbours are journalled, and idle digits do not compress."""
    (lat, lon), radius_m = circle
    return Circle(Place(round(lat, 5), round(lon, 5)), round(radius_m))


def _approach(
    ship: Ship, last: Report, antenna: complex, centre: complex, radius_m: float, now: float
) -> Approach | None:
    if not (drift := ship.drift()):
        return None
    # She can turn any way as she goes, so her hull is a disc.
    hull, middle = ship.hull, antenna
    extent_m = hull.length_m if hull else _UNKNOWN_LENGTH_M
    if hull and hull.antenna_known and last.heading_deg is not None:
        extent_m /= 2
        middle += complex(*along(hull.to_bow_m - extent_m, last.heading_deg))
    touch_m, age_s = radius_m + extent_m, max(now - last.time, 0)
    gap_m = abs(centre - middle) - touch_m
    if drift.speed_knots < _LEAST_DRIFT_KNOTS:
        return Approach(abs(middle), 0, 0) if gap_m <= 0 else None
    toward, speed_m_s = complex(*along(1, drift.course_deg)), drift.speed_knots * KNOT_M_S
    ours = (centre - middle) / toward  # Along her track, and across it times j.
    in_her_way = ours.real > 0 and abs(ours.imag) < touch_m + _COURSE_DOUBT * ours.real
    reaches_in_s = max(gap_m / speed_m_s - age_s, 0)
    if gap_m > 0 and not (in_her_way and reaches_in_s <= LOOK_AHEAD_S):
        return None
    run_m = max(dot(-middle, toward), 0)
    return Approach(abs(middle + toward * run_m), max(run_m / speed_m_s - age_s, 0), reaches_in_s)


def _urgency(neighbour: Neighbour) -> tuple[float, float, float]:
    soon_s = neighbour.approach.reaches_in_s if neighbour.approach else math.inf
    return soon_s, -(neighbour.overlap_m or 0), neighbour.range_m
