"""For `plan`: what is known of the place where she will anchor."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from edge.common.errors import InputError
from monitor.cli.sheet import Sheet
from monitor.history.anchoring import Anchoring
from monitor.history.choice import NEAR_M, Choice
from monitor.history.words import recalled
from monitor.physics.geo import Place
from monitor.physics.units import MILE_M
from monitor.rules.ranges import require_within
from monitor.store.hazard_files import load_hazards
from monitor.store.logbook import read_history
from monitor.traffic.hazards import Near

_HAZARDS_WITHIN_M = 1000
_MOST_SHOWN = 10


@dataclass(frozen=True, slots=True)
class Berth:
    """None for what was not asked."""

    hazards: list[Near] | None
    """From the rim of the swinging circle, the nearest first."""
    earlier: list[Anchoring] | None
    """The latest first."""

    def for_json(self) -> dict[str, Any]:
        found: dict[str, Any] = {}
        if self.hazards is not None:
            found["swinging_room_clear"] = all(near.distance_m for near in self.hazards)
            found["hazards"] = [
                {"kind": h.kind, "name": h.name, "clear_by_m": clear_m, "bearing_deg": bearing}
                for h, clear_m, bearing in self.hazards
            ]
        if self.earlier is not None:
            found["earlier_anchorings"] = [each.model_dump(mode="json") for each in self.earlier]
        return found

    def warn(self, sheet: Sheet) -> None:
        """What must be read before the verdict."""
        for near in (self.hazards or [])[:_MOST_SHOWN]:
            if not near.distance_m:
                sheet.say(f"Inside the swinging circle: {_named(near)}.", "bold red")
        if dragged := sum(each.drags > 0 for each in self.earlier or ()):
            tally = f"{dragged} of {len(self.earlier or ())} earlier anchorings"
            sheet.say(f"She dragged near here in {tally}.", "bold yellow")

    def show(self, sheet: Sheet) -> None:
        if self.hazards is not None:
            rows = [
                (_named(n), f"clear by {n.distance_m:,.0f} m" if n.distance_m else "inside")
                for n in self.hazards[:_MOST_SHOWN]
            ]
            none = (f"The file has no hazard within {_HAZARDS_WITHIN_M:,} m of the circle.", "")
            title = _titled("Hazards and the swinging circle", "nearest", len(self.hazards))
            sheet.table(title, ("", ""), rows or [none])
        if self.earlier is not None:
            lines = [(recalled(each),) for each in self.earlier[:_MOST_SHOWN]]
            title = f"Earlier anchorings within {NEAR_M / MILE_M:g} miles"
            title = _titled(title, "latest", len(self.earlier))
            sheet.table(title, ("",), lines or [("The record has none.",)])


def look_up(
    lat: float | None,
    lon: float | None,
    swing_radius_m: float,
    hazard_files: list[Path],
    data_dir: Path | None,
) -> Berth:
    if lat is None or lon is None:
        raise InputError("give the anchor's position with both --lat and --lon")
    if not hazard_files and not data_dir:
        raise InputError("a position is used with --hazards or --data-dir; give one, or both")
    require_within("latitude", lat, -90, 90, "degrees")
    require_within("longitude", lon, -180, 180, "degrees")
    near = earlier = None
    if hazard_files:
        hazards = load_hazards(hazard_files)
        near = hazards.near(Place(lat, lon), _HAZARDS_WITHIN_M, swing_radius_m)
    if data_dir:
        with read_history(data_dir) as book:
            earlier = list(filter(Choice(lat=lat, lon=lon).is_near, reversed(book.anchorings())))
    return Berth(near, earlier)


def _named(near: Near) -> str:
    bearing = "" if near.bearing_deg is None else f", bearing {round(near.bearing_deg) % 360:03}°"
    return f"{near.hazard.label}{bearing}"


def _titled(title: str, first: str, count: int) -> str:
    return title if count <= _MOST_SHOWN else f"{title}: the {first} {_MOST_SHOWN} of {count:,}"
