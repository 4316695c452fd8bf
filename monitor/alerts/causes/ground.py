"""The anchor, the ground and the weather."""

from monitor.alerts.wording import Cause


class BeyondReach(Cause, frozen=True):
    words = "The anchor has moved {moved_m}."
    moved_m: float


class Adrift(Cause, frozen=True):
    words = "The load on the chain is lost. The ship is {beyond_m} beyond the chain's reach."
    advice = "Call the master. Start the engine. Stand by the other anchor."
    beyond_m: float


class Dragging(Cause, frozen=True):
    words = (
        "The anchor has moved {moved_m}. It is dragging at {speed_knots} towards {bearing:03.0f}°."
    )
    moved_m: float
    speed_knots: float
    bearing: float


class MeasuredPull(Cause, frozen=True):
    words = "Peak pull is {load_kn}. That is {percent} of the holding, {limit_kn}."
    load_kn: float
    percent: float
    limit_kn: float


class EstimatedPull(Cause, frozen=True):
    words = (
        "Peak pull is about {load_kn}, estimated from wind and current. "
        "That is {percent} of the holding, {limit_kn}."
    )
    load_kn: float
    percent: float
    limit_kn: float


class Lifted(Cause, frozen=True):
    words = "No chain lies on the seabed. The chain lifts the anchor by {uplift_deg}."
    uplift_deg: float


class TooNear(Cause, frozen=True):
    words = "The anchor is {distance_m} away. With this load it should be {reach_m} away."
    distance_m: float
    reach_m: float


class TooFar(Cause, frozen=True):
    words = (
        "The anchor is {distance_m} away. With this light load the chain reaches only {reach_m}."
    )
    distance_m: float
    reach_m: float


class ShortScope(Cause, frozen=True):
    words = "Scope is {scope:.1f}. This depth needs {wanted_chain_m} of chain or more."
    scope: float
    wanted_chain_m: float


class LeftTheCircle(Cause, frozen=True):
    words = "The ship is {past_m} outside the circle that all her chain allows."
    past_m: float


class SlidPull(Cause, frozen=True):
    words = (
        "Peak pull is {load_kn}. "
        "That is {percent} of the pull at which the anchor dragged, {limit_kn}."
    )
    load_kn: float
    percent: float
    limit_kn: float


class ProvedPull(Cause, frozen=True):
    words = (
        "Peak pull is {load_kn}. "
        "That is {percent} of the most that the anchor has held, {limit_kn}."
    )
    load_kn: float
    percent: float
    limit_kn: float


class HoldsAgain(Cause, frozen=True):
    words = "The anchor dragged {moved_m}. It holds again."
    moved_m: float
