"""Other ships, and hazards. `ship` and `hazard` are other people's text."""

from monitor.alerts.catalogue import DO_NOT_HEAVE
from monitor.alerts.wording import Cause


class DragsTowardsUs(Cause, frozen=True):
    words = (
        "{ship} is dragging towards us, from {bearing:03.0f}°. "
        "Nearest approach is {nearest_m}, in {in_min}."
    )
    ship: str
    bearing: float
    nearest_m: float
    in_min: float


class DraggedAndLost(Cause, frozen=True):
    words = "{ship} was dragging towards us. She has not been heard for {silent_min}."
    advice = "Find her by radar. Call the master. Get the engine ready."
    ship: str
    silent_min: float


class Overlap(Cause, frozen=True):
    words = (
        "{ship} is {range_m} away, bearing {bearing:03.0f}°. "
        "Our swinging circles overlap by {overlap_m}."
    )
    ship: str
    range_m: float
    bearing: float
    overlap_m: float


class InTheCircle(Cause, frozen=True):
    words = "The {hazard} is inside the swinging circle. It is {distance_m} from the anchor."
    hazard: str
    distance_m: float


class ByCable(Cause, frozen=True):
    words = "The {hazard} is {distance_m} from the {anchor} anchor."
    advice = f"Call the master. {DO_NOT_HEAVE}"
    hazard: str
    distance_m: float
    anchor: str


class OverCable(Cause, frozen=True):
    words = "The {anchor} anchor has been pulled over the {hazard}, or close by it."
    advice = f"Call the master and the coast station. {DO_NOT_HEAVE}"
    anchor: str
    hazard: str


class InHerWay(Cause, frozen=True):
    words = "The {hazard} is {distance_m} away, in the ship's path. She reaches it in {in_min}."
    hazard: str
    distance_m: float
    in_min: float


class InTheAnchorsWay(Cause, frozen=True):
    words = "The {hazard} is {distance_m} away, in the anchor's path. It gets there in {in_min}."
    advice = "Call the master. Use the engine to stop the ship before the anchor reaches it."
    hazard: str
    distance_m: float
    in_min: float
