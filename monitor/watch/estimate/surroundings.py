"""What lies around her: the neighbours and hazards that she is told of, against her anchors."""

import math
from collections import deque
from collections.abc import Collection, Mapping
from typing import NamedTuple

from monitor.physics import geo
from monitor.physics.units import KNOT_M_S
from monitor.traffic.berth import Circle
from monitor.traffic.hazards import Ahead, Hazard, Hazards
from monitor.traffic.neighbours import LOOK_AHEAD_S, Neighbour
from monitor.watch import inputs
from monitor.watch.estimate.estimator import Estimate
from monitor.watch.memory import Memory
from monitor.watch.state import HazardMark, Surroundings

LOOK_EVERY_S = 5
MOST_MARKS = 50
CABLE_NEAR_M = 250.0
"""Whatever her swinging circle: a cable is seldom just where it is charted."""

_HOOKS_WITHIN_M = 50.0
_HOVERING_M = 20.0
_AHEAD_M = (300.0, 8000.0)
"""The least and the most that she looks ahead. The most is inside what she is told of."""
_TOWING_KNOTS = 0.5
_COURSE_OVER_S = 30
_UNHEARD = inputs.Neighbours(silent=True)


class Close(NamedTuple):
    anchor: str
    hazard: Hazard
    distance_m: float
    """From the anchor."""
    clear_by_m: float
    """Of being too near. 0 is too near."""


class Dangers(NamedTuple):
    close: tuple[Close, ...] = ()
    """Those that are too near, or almost. Cables and pipelines first, and then the nearest."""
    ahead: tuple[Ahead, ...] | None = ()
    """None while an anchor drags, and it is not known which way."""


class Around(NamedTuple):
    """None is not known."""

    neighbours: inputs.Neighbours = _UNHEARD
    dangers: Dangers | None = None
    hooked: tuple[tuple[str, str], ...] = ()
    """Each anchor that has been pulled over a cable or pipeline, and over which."""

    @property
    def by_cable(self) -> bool:
        close = self.dangers.close if self.dangers else ()
        return bool(self.hooked) or any(c.hazard.fouls_anchor and not c.clear_by_m for c in close)


class Lookout:
    def __init__(self, memory: Memory, now: float) -> None:
        self.marks, self.hooked = memory.hazard_marks, dict(memory.hooked)
        self.around = Around()
        self._started_at = now
        self._chart: inputs.Chart | None = None
        self._hazards = Hazards(map(HazardMark.as_hazard, self.marks))
        self._neighbours, self._heard_at = inputs.Neighbours(), -math.inf
        self._wake: deque[geo.Place] = deque(maxlen=_COURSE_OVER_S // LOOK_EVERY_S)
        self._danger_places: list[geo.Place] = []

    @property
    def is_clear(self) -> bool:
        return not self.hooked and self.around.dangers in (None, Dangers())

    def has_lost_ships(self, now: float) -> bool:
        """She had neighbours, and AIS has stopped."""
        return bool(self._neighbours.ships) and self._latest(now).silent

    def hear(self, now: float, given: inputs.Neighbours | inputs.Chart) -> None:
        if isinstance(given, inputs.Neighbours):
            self._neighbours, self._heard_at = given, now
            self.around = self.around._replace(neighbours=given)
        elif given != self._chart:
            self._chart = given
            self._gather()

    def vet(self, action: inputs.MarkHazard | inputs.UnmarkHazard) -> None:
        is_known = any(mark.name == action.name for mark in self.marks)
        if isinstance(action, inputs.UnmarkHazard) and not is_known:
            raise inputs.Refusal("No hazard is marked with that name.")
        if len(self.marks) >= MOST_MARKS and not is_known:
            raise inputs.Refusal(f"{MOST_MARKS} hazards are marked. Remove one first.")

    def obey(self, action: inputs.MarkHazard | inputs.UnmarkHazard) -> None:
        gone = {mark.as_hazard().label for mark in self.marks if mark.name == action.name}
        self.hooked = {anchor: label for anchor, label in self.hooked.items() if label not in gone}
        self.marks = tuple(mark for mark in self.marks if mark.name != action.name)
        if isinstance(action, inputs.MarkHazard):
            fields = {key: getattr(action, key) for key in HazardMark.model_fields}
            self.marks += (HazardMark(**fields),)
        self._gather()

    def look(self, now: float, anchors: Mapping[str, Estimate], towed: Collection[str]) -> None:
        for name in [name for name in self.hooked if name not in anchors or _home(anchors[name])]:
            del self.hooked[name]
        self._danger_places = []
        dangers = self._dangers(anchors, towed) if self._hazards else Dangers()
        # After a start, an empty sea is not yet known to be empty.
        awaited = self._chart is None and now - self._started_at <= inputs.CHART_EVERY_S + 60
        if awaited and dangers == Dangers():
            dangers = None
        self.around = Around(self._latest(now), dangers, tuple(self.hooked.items()))

    def shown(self, now: float, anchors: Collection[Estimate]) -> Surroundings:
        circle, chart = swinging_circle(anchors), self._chart or inputs.Chart()
        ships: tuple[Neighbour, ...] = self._neighbours.ships if circle else ()
        return Surroundings(
            circle=circle,
            neighbours=ships,
            neighbours_old=bool(ships) and self.has_lost_ships(now),
            hazards=chart.hazards,
            hazards_left_out=chart.left_out,
            marks=tuple(map(HazardMark.as_hazard, self.marks)),
            dangers=tuple(self._danger_places),
        )

    def _latest(self, now: float) -> inputs.Neighbours:
        is_fresh = now - self._heard_at <= 1.5 * inputs.NEIGHBOURS_AT_LEAST_EVERY_S
        return self._neighbours if is_fresh else _UNHEARD

    def _gather(self) -> None:
        charted = self._chart.hazards if self._chart else ()
        self._hazards = Hazards([*charted, *map(HazardMark.as_hazard, self.marks)])

    def _dangers(self, anchors: Mapping[str, Estimate], towed: Collection[str]) -> Dangers | None:
        antenna = next(iter(anchors.values())).riding.ship.antenna
        if antenna and towed:
            self._wake.append(antenna)
        else:
            self._wake.clear()
        close: list[Close] = []
        ahead: list[Ahead] = []
        knows_the_way = True
        for name, anchor in anchors.items():
            if not (anchor.lie or name in towed or anchor.riding.handling.phase == "lowering"):
                continue
            place = antenna if name in towed or not anchor.lie else _lies_at(anchor)
            if place is None:
                return None
            near = self._close(name, anchor, place)
            close += near
            if name in towed or (anchor.lie and anchor.lie.drag):
                for each in near:
                    if each.hazard.fouls_anchor and each.distance_m <= _HOOKS_WITHIN_M:
                        self.hooked[name] = each.hazard.label
                met = self._ahead(anchor, place, is_towed=name in towed)
                knows_the_way &= met is not None
                ahead += met or ()
        close.sort(key=lambda c: (c.clear_by_m, not c.hazard.fouls_anchor, c.distance_m))
        # One that she is already in must not hide the next.
        ahead.sort(key=lambda each: each.distance_m or math.inf)
        return Dangers(tuple(close), tuple(ahead) if ahead or knows_the_way else None)

    def _close(self, name: str, anchor: Estimate, place: geo.Place) -> list[Close]:
        swing_m, found = _swing_m(anchor), []
        within_m = max(swing_m, CABLE_NEAR_M) + _HOVERING_M
        for hazard, distance_m, bearing_deg in self._hazards.near(place, within_m):
            limit_m = max(swing_m, CABLE_NEAR_M) if hazard.fouls_anchor else swing_m
            if (clear_by_m := max(distance_m - limit_m, 0)) <= _HOVERING_M:
                found.append(Close(name, hazard, distance_m, clear_by_m))
            if not clear_by_m and bearing_deg is not None:
                self._show(place, distance_m, bearing_deg)
        return found

    def _ahead(self, anchor: Estimate, place: geo.Place, *, is_towed: bool) -> list[Ahead] | None:
        """A cable is in the anchor's way, and all else in her hull's."""
        ship, vessel = anchor.riding.ship, anchor.riding.tackle.vessel
        length_m, to_bow_m = vessel.vessel.length_m, vessel.navigation.antenna_aft_of_bow_m
        course_deg = speed_knots = None
        if is_towed and len(self._wake) > 1:
            course_deg = geo.bearing_deg(*geo.Plane(self._wake[0]).metres(self._wake[-1]))
            speed_knots = ship.way_knots
        elif not is_towed and anchor.lie and anchor.lie.drag:
            course_deg, speed_knots = anchor.lie.drag.toward_deg, anchor.lie.drag.speed_kn
        if course_deg is None or not speed_knots or ship.antenna is None:
            return None
        if is_towed and speed_knots < _TOWING_KNOTS:
            return []
        leading_m = to_bow_m if is_towed else max(length_m - to_bow_m, 0)
        end = geo.Plane(ship.antenna).place(*geo.along(leading_m, course_deg))
        least_m, most_m = _AHEAD_M
        within_m = min(max(speed_knots * KNOT_M_S * LOOK_AHEAD_S, least_m), most_m)
        found = []
        for fouls, start, half_m in ((True, place, 0.0), (False, end, length_m)):
            width_m = 2 * (half_m + _HOOKS_WITHIN_M)
            met = self._hazards.ahead(start, course_deg, speed_knots, within_m, width_m)
            if met := [each for each in met if each.hazard.fouls_anchor == fouls]:
                self._show(start, met[0].distance_m, course_deg)
            found += met
        return found

    def _show(self, start: geo.Place, distance_m: float, bearing_deg: float) -> None:
        self._danger_places.append(geo.Plane(start).place(*geo.along(distance_m, bearing_deg)))


def swinging_circle(anchors: Collection[Estimate]) -> Circle | None:
    """What her stern can sweep. With two anchors down, about that with the longer chain."""
    circles = [Circle(place, _swing_m(each)) for each in anchors if (place := _lies_at(each))]
    return max(circles, key=lambda circle: circle.radius_m, default=None)


def _lies_at(anchor: Estimate) -> geo.Place | None:
    at = anchor.lie and (anchor.lie.towed_to or anchor.lie.mark)
    return geo.Place(at.lat, at.lon) if at else None


def _swing_m(anchor: Estimate) -> float:
    """With the length unknown, all her chain may be out."""
    riding, tackle = anchor.riding, anchor.riding.tackle
    out_m = tackle.anchor.chain.length_m if riding.length_m is None else riding.length_m
    return math.sqrt(max(out_m**2 - (riding.height_m or 0) ** 2, 0)) + tackle.vessel.vessel.length_m


def _home(anchor: Estimate) -> bool:
    return anchor.riding.handling.phase in ("housed", "lost")
