"""Neighbours that can reach her, and hazards near her anchor or in her way."""

from monitor.alerts.causes import surroundings as causes
from monitor.alerts.wording import Cause
from monitor.traffic.neighbours import Neighbour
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
    Unknown,
)
from monitor.watch.estimate.surroundings import LOOK_EVERY_S
from monitor.watch.estimate.whole_ship import WholeShip

_LEARNING_S = 1800.0
"""After a start, it takes this long to see again that a ship is at anchor, and that she drags."""
_TWO_REPORTS_S = 360.0
_NO_AIS = Unknown("AIS reports from other ships")


class _OfNeighbours(Check[WholeShip]):
    every_s = LOOK_EVERY_S

    def __init__(self, thresholds: Thresholds) -> None:
        super().__init__(thresholds)
        self._has_seen = False

    def delays(self) -> Delays:
        return Delays(0, _TWO_REPORTS_S)

    def judge(self, seen: WholeShip, standing: Standing) -> Answer:
        if not seen.down:
            return OVER
        heard = seen.around.neighbours
        if found := self.find(heard.ships):
            self._has_seen = True
            return found
        if heard.silent:
            return _NO_AIS
        # One ship that is lost must not keep an alert about another from ending.
        lost = next((ship for ship in heard.ships if ship.lost), None)
        if lost and self.alert not in standing:
            return Unknown(f"AIS reports from {lost.label}")
        return ABSENT if self._has_seen or heard.listened_s >= _LEARNING_S else WAITING

    def find(self, ships: tuple[Neighbour, ...]) -> Present | None:
        """`ships` has the most urgent first."""
        raise NotImplementedError


class NeighbourDragging(_OfNeighbours):
    alert = "neighbour_dragging"

    def find(self, ships: tuple[Neighbour, ...]) -> Present | None:
        coming = [(ship, ship.approach) for ship in ships if ship.approach]
        if not coming:
            return None
        ship, approach = min(coming, key=lambda each: each[0].lost)
        cause: Cause = causes.DraggedAndLost(ship.label, ship.age_s / 60)
        if not ship.lost:
            cause = causes.DragsTowardsUs(
                ship.label, ship.bearing_deg, approach.nearest_m, approach.in_s // 60
            )
        return Present("warning", cause, frozenset(str(each.mmsi) for each, _ in coming))


class CirclesOverlap(_OfNeighbours):
    alert = "circles_overlap"

    def find(self, ships: tuple[Neighbour, ...]) -> Present | None:
        ship = max(ships, key=lambda each: each.overlap_m or 0, default=None)
        if ship is None or not ship.overlap_m:
            return None
        cause = causes.Overlap(ship.label, ship.range_m, ship.bearing_deg, ship.overlap_m)
        return Present("caution", cause)


class HazardNear(Check[WholeShip]):
    alert = "hazard_near"
    every_s = LOOK_EVERY_S

    def judge(self, seen: WholeShip, standing: Standing) -> Answer:
        if _all_home(seen):
            return OVER
        dangers, hooked = seen.around.dangers, seen.around.hooked
        close = [each for each in dangers.close if not each.clear_by_m] if dangers else []
        subjects = frozenset(each.hazard.label for each in close)
        if hooked:
            subjects |= {f"over {label}" for _, label in hooked}
            return Present("warning", causes.OverCable(*hooked[0]), subjects)
        if not close:
            return Absent(near=bool(dangers.close)) if dangers else WAITING
        anchor, hazard, distance_m, *_ = close[0]
        if hazard.fouls_anchor:
            return Present("warning", causes.ByCable(hazard.label, distance_m, anchor), subjects)
        return Present("warning", causes.InTheCircle(hazard.label, distance_m), subjects)


class HazardAhead(Check[WholeShip]):
    alert = "hazard_ahead"
    every_s = LOOK_EVERY_S

    def judge(self, seen: WholeShip, standing: Standing) -> Answer:
        if _all_home(seen):
            return OVER
        if (dangers := seen.around.dangers) is None or dangers.ahead is None:
            return WAITING
        if not dangers.ahead:
            return ABSENT
        hazard, distance_m, in_s = dangers.ahead[0]
        cause = causes.InTheAnchorsWay if hazard.fouls_anchor else causes.InHerWay
        subjects = frozenset(each.hazard.label for each in dangers.ahead)
        return Present("warning", cause(hazard.label, distance_m, (in_s or 0) // 60), subjects)


def _all_home(seen: WholeShip) -> bool:
    return not seen.down and all(
        anchor.riding.handling.phase in ("housed", "lost", "unknown") for anchor in seen.anchors
    )
