"""The ships and the hazards that were near her, each at its nearest."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from monitor.alerts.board import AlertEvent
from monitor.physics.geo import Place, Plane
from monitor.review.report.spans import Span
from monitor.traffic.hazards import Hazard, Hazards
from monitor.traffic.neighbours import NEAR_M, Neighbour
from monitor.watch import inputs
from monitor.watch.state import HazardMark
from monitor.watch.summary import Summary

MOST_ROWS = 30
_MOVED_M = 10


class Charted:
    """The hazards that the watch knew of. Some were told to it before the report begins."""

    def __init__(self) -> None:
        self.hazards = Hazards()
        self._chart: tuple[Hazard, ...] = ()
        self._marks: dict[str, HazardMark] = {}

    def following(self, outputs: Iterable[Span | AlertEvent]) -> Iterator[Span | AlertEvent]:
        for output in outputs:
            if isinstance(output, Span):
                for _, given in output.inputs:
                    if given.kind in ("start", "chart", "mark_hazard", "unmark_hazard"):
                        self._take(given)
            yield output

    def _take(self, given: inputs.Input) -> None:
        match given:
            case inputs.Start(memory=memory):
                self._chart = ()
                self._marks = {mark.name: mark for mark in memory.hazard_marks} if memory else {}
            case inputs.Chart():
                self._chart = given.hazards
            case inputs.MarkHazard():
                self._marks[given.name] = given
            case inputs.UnmarkHazard():
                self._marks.pop(given.name, None)
        self.hazards = Hazards([*self._chart, *(m.as_hazard() for m in self._marks.values())])


@dataclass(slots=True)
class ShipRow:
    mmsi: int
    nearest: Neighbour
    nearest_at: float
    name: str = ""
    anchored: bool = False
    overlap_m: float = 0
    dragged_at: float | None = None
    towards_us: bool = False


@dataclass(slots=True)
class HazardRow:
    hazard: Hazard
    ship_m: float = math.inf
    ship_at: float = 0
    anchor_m: float = math.inf


class SurroundingsRecord:
    def __init__(self, charted: Charted) -> None:
        self._charted = charted
        self.ships: dict[int, ShipRow] = {}
        self.hazards: dict[str, HazardRow] = {}
        self._measured: dict[str | None, tuple[Hazards, Place]] = {}
        """By anchor, and None for the ship: what was last measured, and from where."""

    def listed_ships(self) -> list[ShipRow]:
        def concern(row: ShipRow) -> tuple[bool, bool, float]:
            return not row.towards_us, not row.overlap_m, row.nearest.range_m

        return sorted(self.ships.values(), key=concern)[:MOST_ROWS]

    def listed_hazards(self) -> list[HazardRow]:
        rows = sorted(self.hazards.values(), key=lambda row: min(row.ship_m, row.anchor_m))
        return rows[:MOST_ROWS]

    def take_neighbours(self, time: float, heard: inputs.Neighbours) -> None:
        for ship in heard.ships:
            row = self.ships.setdefault(ship.mmsi, ShipRow(ship.mmsi, ship, time))
            if ship.range_m < row.nearest.range_m and not ship.lost:
                row.nearest, row.nearest_at = ship, time
            row.name = ship.name or row.name
            row.anchored |= ship.state == "anchored"
            row.overlap_m = max(row.overlap_m, ship.overlap_m or 0)
            row.towards_us |= ship.approach is not None
            if ship.state == "dragging" and row.dragged_at is None:
                row.dragged_at = time

    def take(self, summary: Summary) -> None:
        if not self._charted.hazards:
            return
        for row, distance_m in self._near(None, summary.lat, summary.lon):
            if distance_m < row.ship_m:
                row.ship_m, row.ship_at = distance_m, summary.time
        for name, anchor in summary.anchors.items():
            lat, lon = anchor.anchor_lat or anchor.mark_lat, anchor.anchor_lon or anchor.mark_lon
            for row, distance_m in self._near(name, lat, lon):
                row.anchor_m = min(row.anchor_m, distance_m)

    def _near(
        self, anchor: str | None, lat: float | None, lon: float | None
    ) -> Iterator[tuple[HazardRow, float]]:
        if lat is None or lon is None:
            return
        hazards, place, last = self._charted.hazards, Place(lat, lon), self._measured.get(anchor)
        if last and last[0] is hazards and math.hypot(*Plane(last[1]).metres(place)) < _MOVED_M:
            return
        self._measured[anchor] = hazards, place
        for hazard, distance_m, _ in hazards.near(place, NEAR_M):
            yield self.hazards.setdefault(hazard.label, HazardRow(hazard)), distance_m
