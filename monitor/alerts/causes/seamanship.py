"""The master's orders, and the seamanship that loses anchors."""

from monitor.alerts.wording import Cause, Parts, phrase


class Towed(Cause, frozen=True):
    words = (
        "{out_chain_m} of chain is out. Ship's speed is {speed_knots}. "
        "The anchor can damage cables and pipelines."
    )
    out_chain_m: float
    speed_knots: float


class StillOut(Cause, frozen=True):
    words = "The anchor was towed, and is still out. It may be foul of a cable or pipeline."
    advice = "Call the master. Check the chart before you heave."


class NotSaidWeighed(Cause, frozen=True):
    words = "Ship's speed is {speed_knots}. The anchor is not reported home."
    advice = "If the anchor is home, press Weighed. If not, stop the ship."
    speed_knots: float


class WindOrder(Cause, frozen=True):
    words = "Wind is {wind_knots:0}. The master's limit is {limit_knots:0}."
    wind_knots: float
    limit_knots: float


class TensionOrder(Cause, frozen=True):
    words = "Peak tension is {tension_kn}. The master's limit is {limit_kn}."
    tension_kn: float
    limit_kn: float


class RadiusOrder(Cause, frozen=True):
    words = "The bow is {distance_m} from the anchor's first mark. The master's limit is {limit_m}."
    distance_m: float
    limit_m: float


class YawOrder(Cause, frozen=True):
    words = "The ship yaws {yaw_deg} to each side. The master's limit is {limit_deg}."
    yaw_deg: float
    limit_deg: float


class NearWindlassLimit(Cause, frozen=True):
    words = (
        "Peak tension is {tension_kn}. "
        "The windlass can heave against {limit_kn} for two minutes. "
        "Weighing takes {weighing_min}."
    )
    tension_kn: float
    limit_kn: float
    weighing_min: float


class LeaveSoon(Cause, frozen=True):
    words = "The time to start weighing is in {left_min}. In the forecast, {why}."
    left_min: float
    why: str


class LeaveNow(Cause, frozen=True):
    words = "The time to start weighing has passed. In the forecast, {why}."
    why: str


class NotSecured(Cause, frozen=True):
    words = "The ship is making way. The {part} is off."
    part: str


class InGear(Cause, frozen=True):
    words = "The ship rides with the windlass in gear."


class WalkingOutFast(Cause, frozen=True):
    words = (
        "Chain is walked out in gear. Ship's speed is {speed_knots}. That can overload the motor."
    )
    speed_knots: float


class HeavyYaw(Cause, frozen=True):
    words = "The ship yaws {yaw_deg} to each side."
    yaw_deg: float


class AnchorLost(Cause, frozen=True):
    words = "The chain has parted. The anchor is on the seabed."


class WeightGone(Cause, frozen=True):
    words = "The housed anchor's weight has gone from the load cell. The anchor may be lost."
    advice = "Look at the anchor. If it is home, press Weighed."


class SeemsAnchored(Cause, frozen=True):
    words = "The ship seems to be at anchor. No anchor is watched."


class DriftsUnwatched(Cause, frozen=True):
    words = "The ship seemed to be at anchor. She has now drifted away. No anchor is watched."


class ConditionUnconfirmed(Cause, frozen=True):
    words = "The watch uses a draught of {draught_m:1}. It is not confirmed for this anchoring."
    draught_m: float


class Drilling(Cause, frozen=True):
    words = "{purpose} Time left: {left_min}."
    purpose: str
    left_min: float


class OrdersPassed(Cause, frozen=True):
    """Each limit that is passed, and then the master's own words."""

    words = "{passed} He wrote: “{text}”."
    passed: tuple[Cause, ...]
    text: str

    def parts(self) -> Parts:
        passed = [part for cause in self.passed for part in (" ", *cause.parts())][1:]
        return (*passed, *(phrase(self.words, passed="", text=self.text) if self.text else ()))
