"""What a check is, and the three answers that it can give."""

from collections.abc import Mapping
from typing import ClassVar, Generic, NamedTuple, TypeVar

from msgspec import Struct

from monitor.alerts.catalogue import Priority
from monitor.alerts.wording import Cause
from monitor.vessel.thresholds import Thresholds

STILL_NEAR = 0.9
"""A load that falls no lower than this share of a threshold is hovering, not gone."""


class Present(Struct, frozen=True, gc=False):
    priority: Priority
    cause: Cause
    subjects: frozenset[str] = frozenset()
    """What is at fault, if several things can be. One more makes the alert sound again."""
    near: bool = False
    """Too near a higher priority that stands for that to start clearing."""


class Absent(Struct, frozen=True, gc=False):
    """Only a check that would have seen the condition may say this."""

    near: bool = False
    """Too near the standing condition for it to start clearing."""
    over: bool = False
    """It cannot come back, so there is nothing to wait for: the anchor is home, say."""


class Unknown(Struct, frozen=True, gc=False):
    """It clears nothing."""

    wanting: str | None = None
    """What the check lacks. None if it is only waiting, as it does while the chain is worked."""


Answer = Present | Absent | Unknown
ABSENT, OVER, WAITING = Absent(), Absent(over=True), Unknown()

Standing = Mapping[str, Priority]
"""The alerts that stand for the same anchor, or for the ship."""
Seen = TypeVar("Seen")


class Delays(NamedTuple):
    raise_after_s: float = 0.0
    clear_after_s: float = 0.0


class Check(Generic[Seen]):
    alert: ClassVar[str]
    every_s: ClassVar[int] = 1
    """How often it is asked while it finds nothing. It divides a minute."""

    def __init__(self, thresholds: Thresholds) -> None:
        self.thresholds = thresholds

    def delays(self) -> Delays:
        """By default an alert is raised at once, and outlasts a sheer and the lull after it."""
        return Delays(0.0, self.thresholds.hold_s)

    def judge(self, seen: Seen, standing: Standing) -> Answer:
        raise NotImplementedError
