"""The vessel file as a whole."""

from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, model_validator

from edge.common import tomlfile
from edge.common.errors import InputError
from edge.wire.messages import Name
from monitor.vessel.equipment import Equipment, Mooring
from monitor.vessel.gear import Anchor
from monitor.vessel.loading import MOST_CONDITIONS, Condition, in_condition
from monitor.vessel.orders import Orders
from monitor.vessel.ship import Anchorage, Instruments, Riding, Ship
from monitor.vessel.thresholds import SensorErrors, Thresholds

MOST_ANCHORS = 8

_OVERHANG_M = 2.0  # A bridge wing or a bow roller may stand a little outside the hull.
_LIGHTEST = 0.1  # Of her draught in the file. An empty tanker floats at about a seventh.


class Vessel(tomlfile.Table):
    vessel: Ship
    navigation: Instruments
    anchorage: Anchorage
    anchors: Annotated[dict[Name, Anchor], Field(min_length=1, max_length=MOST_ANCHORS)]
    conditions: dict[Name, Condition] = Field(default_factory=dict, max_length=MOST_CONDITIONS)
    sensors: SensorErrors = SensorErrors()
    alerts: Thresholds = Thresholds()
    riding: Riding = Riding()
    orders: Orders | None = None
    """They stand at each anchoring until the master gives others."""
    equipment: Equipment = Equipment()
    mooring: Mooring = Mooring()

    def loaded(self, condition: str | None = None, draught_m: float | None = None) -> "Vessel":
        """The same ship in a named condition, or at a draught. With neither, as in her file."""
        if condition is not None and draught_m is not None:
            raise InputError("give either a loading condition or a draught, not both")
        if condition is not None:
            return self._floating(in_condition(self.vessel, self._named(condition)))
        if draught_m is None:
            return self
        if cause := self._cannot_float_at(draught_m):
            raise InputError(f"{cause}; give the mean draught in metres")
        # The nearest condition knows best what she carries on deck at that draught.
        known = [self.vessel, *(in_condition(self.vessel, c) for c in self.conditions.values())]
        nearest = min(known, key=lambda ship: abs(ship.draught_m - draught_m))
        return self._floating(in_condition(nearest, Condition(draught_m=draught_m)))

    def _named(self, condition: str) -> Condition:
        plain = {tomlfile.plain_word(name): each for name, each in self.conditions.items()}
        if found := self.conditions.get(condition) or plain.get(tomlfile.plain_word(condition)):
            return found
        known = f"it has {', '.join(self.conditions)}" if self.conditions else "give the draught"
        raise InputError(f"the vessel file has no loading condition {condition!r:.60}; {known}")

    def _cannot_float_at(self, draught_m: float) -> str | None:
        usual_m, anchors = self.vessel.draught_m, self.anchors.values()
        deepest_m = min(usual_m + max(anchor.hawse_above_waterline_m for anchor in anchors), 40)
        if draught_m > deepest_m:
            return f"at a draught of {draught_m:g} m her hawse would be under water"
        if not draught_m >= max(_LIGHTEST * usual_m, 0.05):  # NaN fails too.
            return f"she cannot float at a draught of {draught_m:g} m"
        return None

    def _floating(self, ship: Ship) -> "Vessel":
        risen_m = self.vessel.draught_m - ship.draught_m

        def moved(table: tomlfile.Table, key: str, by_m: float) -> tomlfile.Table:
            return table.model_copy(update={key: max(getattr(table, key) + by_m, 0.0)})

        navigation = moved(self.navigation, "transducer_below_waterline_m", -risen_m)
        anchors = {n: moved(a, "hawse_above_waterline_m", risen_m) for n, a in self.anchors.items()}
        return self.model_copy(
            update={"vessel": ship, "navigation": navigation, "anchors": anchors}
        )

    @model_validator(mode="after")
    def _she_floats_in_each_condition(self) -> Self:
        for name, condition in self.conditions.items():
            if cause := self._cannot_float_at(condition.draught_m):
                raise ValueError(
                    f"conditions.{name}.draught_m: {cause}; the hawse's height is for "
                    f"vessel.draught_m = {self.vessel.draught_m:g}"
                )
            try:
                in_condition(self.vessel, condition).refuse_slips()
            except ValueError as error:
                raise ValueError(f"conditions.{name}: {error}") from None
        return self

    @model_validator(mode="after")
    def _unwired_anchors_are_hers(self) -> Self:
        for name in self.sensors.unwired:
            if name not in self.anchors:
                known = ", ".join(self.anchors)
                raise ValueError(f"sensors.unwired: {name!r:.70} is no anchor; she has {known}")
        return self

    @model_validator(mode="after")
    def _everything_is_aboard(self) -> Self:
        """A misplaced antenna or hawse looks like a dragging anchor whenever she swings."""
        ship, mounted = self.vessel, self.navigation
        places = {
            "navigation.antenna": (mounted.antenna_aft_of_bow_m, mounted.antenna_to_starboard_m)
        } | {
            f"anchors.{name}.hawse": (anchor.hawse_aft_of_bow_m, anchor.hawse_to_starboard_m)
            for name, anchor in self.anchors.items()
        }
        for key, (aft_m, starboard_m) in places.items():
            if aft_m > ship.length_m + _OVERHANG_M:
                raise ValueError(
                    f"{key}_aft_of_bow_m: {aft_m:g} is astern of a ship {ship.length_m:g} m long; "
                    "measure in metres from the stem"
                )
            if abs(starboard_m) > ship.breadth_m / 2 + _OVERHANG_M:
                raise ValueError(
                    f"{key}_to_starboard_m: {starboard_m:g} is outside a ship "
                    f"{ship.breadth_m:g} m wide; measure in metres from the centreline"
                )
        # Trim and a change of loading can put a transducer well below the mean draught.
        if mounted.transducer_below_waterline_m > 2 * ship.draught_m + 1:
            raise ValueError(
                "navigation.transducer_below_waterline_m: far below the keel at "
                f"vessel.draught_m = {ship.draught_m:g}; measure in metres from the waterline"
            )
        return self


def load_vessel(path: str | Path) -> Vessel:
    return tomlfile.load(Path(path), Vessel)


def parse_vessel(text: str, origin: str = "vessel file") -> Vessel:
    return tomlfile.parse(text, Vessel, origin)
