"""Sensors, and the watch itself."""

from monitor.alerts.wording import Cause


class Reported(Cause, frozen=True):
    words = "{fault}"
    fault: str


class NoPosition(Cause, frozen=True):
    words = "No position for {age_s}."
    age_s: float


class Silence(Cause, frozen=True):
    words = "No data from any sensor for {age_s}."
    age_s: float


class BrokerLost(Cause, frozen=True):
    words = "No data from the sensors. The monitor cannot reach the message broker."


class EdgeLost(Cause, frozen=True):
    words = "No data from the sensors. The program that reads them has stopped."


class OnStopper(Cause, frozen=True):
    words = "The chain is on the stopper. The stopper has no working load cell."


class CellBypassed(Cause, frozen=True):
    words = "The brake's load cell does not carry the chain."


class NoCell(Cause, frozen=True):
    words = "No load cell is working."


class NeverAPosition(Cause, frozen=True):
    words = "No position has been received."


class OtherDatum(Cause, frozen=True):
    words = (
        "The position is on datum {datum}, not WGS 84. "
        "The anchor's position may not match the chart."
    )
    advice = "Set the receiver to WGS 84."
    datum: str


class DepthsDisagree(Cause, frozen=True):
    words = "The echo sounder gives two depths: {depth_m:1} and {other_m:1}. The first is used."
    advice = "Check the echo sounder's offset."
    depth_m: float
    other_m: float


class NeverHeard(Cause, frozen=True):
    words = "No data from the {anchor} windlass. This anchor is not watched."
    advice = "Check the anchor's name in the edge file. Watch this anchor by eye."
    anchor: str


class OnlyLongDrag(Cause, frozen=True):
    words = "Only a drag of more than {detectable_m} can be seen. The watch needs {wanting}."
    advice = "Check the position by radar or bearings."
    detectable_m: float
    wanting: str


class Renamed(Cause, frozen=True):
    words = "The vessel file no longer has the {anchor} anchor. Its mark and its alerts are closed."
    anchor: str
