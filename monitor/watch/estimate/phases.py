"""What the crew is doing with the anchor. Only `_AFTER` moves it from one stage to another."""

import math
from typing import Literal

from msgspec import Struct

from monitor.watch.memory import AnchorMemory
from monitor.watch.sensors.counter import Count
from monitor.watch.state import Phase
from monitor.watch.tackle import Tackle

_AT_REST_S = 30.0
_BROUGHT_UP_S = 120.0
"""Longer than the pauses in veering, during which an anchor may still be digging in."""
_LONGEST_SETTING_S = 1800.0
_FALSE_ECHO_S = 60.0
_HEAVED_M = 3.0
"""Less than this is the chain being set on the stopper."""

Stage = Literal[
    "unknown", "housed", "lowering", "raising", "setting", "riding", "veering", "heaving", "lost"
]
"""`setting` is from touchdown until she is brought up; `veering` is more chain after that."""
Event = Literal[
    "home",
    "going_out",
    "coming_in",
    "landed",
    "found_down",
    "aweigh",
    "hove",
    "hove_no_more",
    "brought_up",
    "veered",
    "at_rest",
    "stub_in",
    "weighed",
]

_CLEAR: dict[Event, Stage] = {
    "found_down": "riding",
    "landed": "setting",
    "home": "housed",
    "weighed": "housed",
    "coming_in": "raising",
    "going_out": "lowering",
}
_DOWN: dict[Event, Stage] = {
    "stub_in": "lost",
    "weighed": "housed",
    "home": "housed",
    "aweigh": "raising",
    "hove": "heaving",
}

# The first event of a row that holds is taken.
_AFTER: dict[Stage, dict[Event, Stage]] = {
    "unknown": _CLEAR,
    "housed": _CLEAR,
    "lowering": _CLEAR,
    "raising": _CLEAR,
    "setting": _DOWN | {"brought_up": "riding"},
    "riding": _DOWN | {"veered": "veering"},
    "veering": _DOWN | {"at_rest": "riding"},
    "heaving": _DOWN | {"hove_no_more": "setting"},
    "lost": {"weighed": "housed", "landed": "setting"},
}


class Handling(Struct, frozen=True, gc=False):
    phase: Phase
    down: bool
    """The anchor is on the seabed."""
    brought_up: bool
    """It has had time to bite since it was let go or hove on, and should now stay put."""


_HANDLING: dict[Stage, Handling] = {
    "unknown": Handling("unknown", False, False),
    "housed": Handling("housed", False, False),
    "lowering": Handling("lowering", False, False),
    "raising": Handling("heaving", False, False),
    "setting": Handling("veering", True, False),
    "riding": Handling("riding", True, True),
    "veering": Handling("veering", True, True),
    "heaving": Handling("heaving", True, False),
    "lost": Handling("lost", False, False),
}


class Phases:
    def __init__(self, tackle: Tackle, memory: AnchorMemory) -> None:
        was_down = memory.down
        self._stage: Stage = "lost" if memory.lost else "unknown"
        if was_down:
            self._stage = "riding" if memory.brought_up else "setting"
        self.handling = _HANDLING[self._stage]
        self.worked_at = -math.inf
        """When the chain last moved by more than the counter flickers."""
        self._step_m, self._housed_m = tackle.vessel.sensors.counter_step_m, tackle.housed_m
        self._sounded = was_down
        self._rest_m: float | None = None
        self._most_m = 0.0
        self._coming_in = False
        self._corrections = 0
        self._facts: tuple[object, ...] = ()
        self._unsettled_at = self._clear_at = -math.inf

    def take(self, now: float, event: Event) -> None:
        """For what the crew or the load cell shows, where the counter cannot."""
        self._move(now, {event: True})
        if event == "landed":
            self.worked_at = now

    def wait(self, now: float) -> None:
        """With no counter, only time brings her up."""
        self._move(
            now,
            {
                "brought_up": now - self.worked_at > _BROUGHT_UP_S,
                "at_rest": True,
                "hove_no_more": True,
            },
        )

    def follow(
        self, now: float, count: Count, touchdown_m: float, *, sounded: bool, parted: bool
    ) -> None:
        """`touchdown_m` is the length that reaches the seabed; unless `sounded`, it is a guess."""
        length_m = count.length_m or 0.0
        if count.corrections != self._corrections:
            self._corrections, self._rest_m = count.corrections, None
        afresh = sounded and (self._rest_m is None or not self._sounded)
        self._sounded |= sounded
        if afresh:
            self._clear_at = -math.inf
        if length_m <= touchdown_m:
            self._clear_at = now
        self._note_movement(now, length_m)
        settled = now - self.worked_at > _LONGEST_SETTING_S or (
            self._stage == "riding" and now - self.worked_at > _BROUGHT_UP_S
        )
        facts = (
            self._stage,
            length_m,
            length_m <= touchdown_m,
            now - self._clear_at > _FALSE_ECHO_S,
        )
        if settled and not afresh and facts == self._facts:
            return
        self._facts = facts
        for _ in range(2):  # An anchor found hanging, say, is aweigh and then going out.
            was_down, events = self.handling.down, self._events(now, length_m, touchdown_m, afresh)
            events["stub_in"] = parted and (events["home"] or events["aweigh"])
            if not self._move(now, events):
                break
            if was_down != self.handling.down:
                self._sounded = sounded
        if self._stage == "heaving":
            self._unsettled_at = now

    def _move(self, now: float, events: dict[Event, bool]) -> bool:
        was = self._stage
        for event, stage in _AFTER[was].items():
            if events.get(event):
                self._stage, self.handling = stage, _HANDLING[stage]
                break
        if _HANDLING[was].down != self.handling.down:
            self._unsettled_at = now
        return self._stage != was

    def _note_movement(self, now: float, length_m: float) -> None:
        if self._rest_m is None:
            self._rest_m = self._most_m = length_m
            if self.handling.down and not self.handling.brought_up:
                self.worked_at = self._unsettled_at = now
        elif abs(length_m - self._rest_m) > self._step_m:
            self._coming_in = length_m < self._rest_m
            self._rest_m, self.worked_at = length_m, now
        settled = now - self.worked_at > _BROUGHT_UP_S
        self._most_m = length_m if settled else max(self._most_m, length_m)

    def _events(
        self, now: float, length_m: float, touchdown_m: float, afresh: bool
    ) -> dict[Event, bool]:
        still_s = now - self.worked_at
        hove = self._coming_in and self._most_m - length_m > _HEAVED_M
        veered = still_s < _AT_REST_S and not self._coming_in
        reaches = length_m > max(touchdown_m, self._housed_m)
        return {
            "home": length_m < self._housed_m,
            "going_out": not self._coming_in,
            "coming_in": self._coming_in,
            "landed": reaches and still_s < _AT_REST_S,
            # With the chain still, it is the depth that has changed, and that may be a false echo.
            "found_down": reaches
            and still_s >= _AT_REST_S
            and now - self._clear_at > _FALSE_ECHO_S,
            # Dragging into deep water also lifts the anchor, and that must not end the watch.
            "aweigh": length_m < touchdown_m - 1 and (hove or afresh),
            "hove": hove,
            "hove_no_more": not hove,
            "brought_up": still_s > _BROUGHT_UP_S or now - self._unsettled_at > _LONGEST_SETTING_S,
            "veered": veered,
            "at_rest": not veered,
        }
