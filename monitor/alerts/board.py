"""The life cycle of every alert, after IMO MSC.302(87). It has no clock: it is given the time.

An alert is on the board while its condition stands or its end is still unacknowledged. Only
`_AFTER` moves a warning or an alarm between states. A caution is `active` or gone.
"""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel, ConfigDict

from edge.wire.messages import Timestamp
from monitor.alerts.catalogue import CATALOGUE, RANK, Priority
from monitor.alerts.wording import Cause, Parts, text

SILENCE_S = 30.0
REPEAT_S = 60.0

AlertState = Literal["unacknowledged", "silenced", "acknowledged", "rectified", "active", "normal"]
"""`normal` is seen only in the event that takes an alert off the board."""
Change = Literal[
    "raised", "lowered", "cleared", "acknowledged", "silenced", "unsilenced", "repeated"
]
SOUNDING_AGAIN: tuple[Change, ...] = ("repeated", "unsilenced")
"""These changes are no news, and are left out of logs and histories."""

_AFTER: dict[tuple[AlertState, Change], AlertState] = {
    ("unacknowledged", "silenced"): "silenced",
    ("unacknowledged", "acknowledged"): "acknowledged",
    ("unacknowledged", "cleared"): "rectified",
    ("unacknowledged", "repeated"): "unacknowledged",
    ("silenced", "unsilenced"): "unacknowledged",
    ("silenced", "acknowledged"): "acknowledged",
    ("silenced", "cleared"): "rectified",
    ("acknowledged", "cleared"): "normal",
    ("rectified", "acknowledged"): "normal",
    ("active", "cleared"): "normal",
}
_URGENCY = {name: place for place, name in enumerate(CATALOGUE)}


class Condition(NamedTuple):
    priority: Priority
    cause: Cause
    subjects: frozenset[str] = frozenset()
    """What is at fault, if several things can be. One more makes the alert sound again."""


class Alert(BaseModel):
    model_config = ConfigDict(frozen=True)

    id: str
    alert: str
    anchor: str | None
    instance: int
    """The anchor's place in the vessel file, from 1, or 0 for an alert about the whole ship."""
    priority: Priority
    state: AlertState
    title: str
    text: str
    """Kept up to date while the condition stands."""
    parts: Parts = ()
    """The same text, with its figures as data."""
    advice: str
    raised_at: Timestamp
    changed_at: Timestamp
    escalated: bool = False
    """A warning that became an alarm because nobody acknowledged it."""
    subjects: tuple[str, ...] = ()


class AlertEvent(BaseModel):
    """One change. `alert` is as it stands afterwards."""

    model_config = ConfigDict(frozen=True)

    v: Literal[1] = 1
    time: Timestamp
    event: Change
    alert: Alert
    by: str | None = None
    officer: str | None = None

    def news(self) -> str | None:
        """A line for a log. None if the alert only sounds again."""
        if self.event in SOUNDING_AGAIN:
            return None
        alert = self.alert
        what = f"{alert.title} ({alert.anchor})" if alert.anchor else alert.title
        how = f"{alert.priority}. {alert.text}" if self.event == "raised" else self.event
        return f"{what} {how}"


@dataclass(slots=True)
class _Open:
    alert: Alert
    unanswered_since: float
    sounded_at: float
    condition: Condition | None = None


def alert_id(name: str, instance: int) -> str:
    return f"{name}-{instance}"


class Board:
    def __init__(self, anchors: list[str], escalate_after_s: float | None) -> None:
        self._instances = {None: 0} | {name: n for n, name in enumerate(anchors, 1)}
        self._escalate_after_s = escalate_after_s
        self._open: dict[tuple[str, str | None], _Open] = {}
        self.events: list[AlertEvent] = []
        """Changes that the owner has yet to take."""
        self.by_cable = False
        """An anchor is near a cable or pipeline, which changes some advice."""
        self.utc_offset_s = 0.0
        """`now` never jumps, so that delays outlast a step of the clock. This makes it UTC."""

    def alerts(self) -> list[Alert]:
        """The most urgent first."""
        return sorted(map(self._worded, self._open.values()), key=_urgency)

    def standing(self, name: str, anchor: str | None) -> Priority | None:
        """The priority that the condition itself has earned, if it stands."""
        entry = self._open.get((name, anchor))
        if entry is None or entry.alert.state == "rectified":
            return None
        return "warning" if entry.alert.escalated else entry.alert.priority

    def restore(self, alerts: tuple[Alert, ...], now: float) -> None:
        """An alert for an anchor that the ship no longer has is closed, so that the record ends."""
        for alert in alerts:
            if alert.alert in CATALOGUE and alert.anchor in self._instances:
                instance = self._instances[alert.anchor]
                place = {"instance": instance, "id": alert_id(alert.alert, instance)}
                entry = _Open(alert.model_copy(update=place), now, now)
                self._open[alert.alert, alert.anchor] = entry
            else:
                closed = alert.model_copy(update={"state": "normal", "changed_at": now})
                self.events.append(AlertEvent(time=now, event="cleared", alert=closed))

    def report(self, name: str, anchor: str | None, found: Condition | None, now: float) -> None:
        """Tell the board that a condition stands or, with None, that it is known not to."""
        entry = self._open.get((name, anchor))
        if found is None:
            if entry:
                self._move(entry, "cleared", now)
            return
        was = self.standing(name, anchor)
        if entry is None or was is None:
            self._raise(name, anchor, found, now)
            return
        entry.condition = found
        if RANK[found.priority] > RANK[was] or not found.subjects.issubset(entry.alert.subjects):
            self._raise(name, anchor, found, now, entry.alert.raised_at)
        elif RANK[found.priority] < RANK[was]:
            state = "active" if found.priority == "caution" else entry.alert.state
            entry.unanswered_since = now
            self._change(
                entry, "lowered", now, priority=found.priority, state=state, escalated=False
            )

    def answer(
        self, change: Change, wanted_id: str | None, by: str, now: float, officer: str | None = None
    ) -> None:
        """Acknowledge or silence one alert, or all. One in no state for it is left as it is."""
        for entry in list(self._open.values()):
            if wanted_id in (None, entry.alert.id):
                self._move(entry, change, now, by, officer)

    def pass_time(self, now: float) -> None:
        for entry in self._open.values():
            quiet_s = now - entry.sounded_at
            if self._is_overdue(entry, now):
                self._change(
                    entry, "raised", now, priority="alarm", state="unacknowledged", escalated=True
                )
            elif quiet_s >= SILENCE_S and entry.alert.state == "silenced":
                self._move(entry, "unsilenced", now)
            elif quiet_s >= REPEAT_S and entry.alert.priority == "warning":
                self._move(entry, "repeated", now)

    def _is_overdue(self, entry: _Open, now: float) -> bool:
        return (
            self._escalate_after_s is not None
            and entry.alert.priority == "warning"
            and entry.alert.state in ("unacknowledged", "silenced")
            and CATALOGUE[entry.alert.alert].escalates
            and now - entry.unanswered_since >= self._escalate_after_s
        )

    def _raise(
        self,
        name: str,
        anchor: str | None,
        found: Condition,
        now: float,
        raised_at: float | None = None,
    ) -> None:
        wording, instance = CATALOGUE[name], self._instances[anchor]
        alert = Alert(
            id=alert_id(name, instance),
            alert=name,
            anchor=anchor,
            instance=instance,
            priority=found.priority,
            state="active" if found.priority == "caution" else "unacknowledged",
            title=wording.title,
            raised_at=now + self.utc_offset_s if raised_at is None else raised_at,
            changed_at=now + self.utc_offset_s,
            subjects=tuple(sorted(found.subjects)),
            **self._words(name, found.cause),
        )
        self._open[name, anchor] = _Open(alert, now, now, found)
        self.events.append(AlertEvent(time=alert.changed_at, event="raised", alert=alert))

    def _move(
        self,
        entry: _Open,
        change: Change,
        now: float,
        by: str | None = None,
        officer: str | None = None,
    ) -> None:
        if state := _AFTER.get((entry.alert.state, change)):
            self._change(entry, change, now, by, officer, state=state)

    def _change(
        self,
        entry: _Open,
        change: Change,
        now: float,
        by: str | None = None,
        officer: str | None = None,
        **fields: object,
    ) -> None:
        entry.alert = self._worded(entry, **fields, changed_at=now + self.utc_offset_s)
        entry.sounded_at = now
        if entry.alert.state == "normal":
            del self._open[entry.alert.alert, entry.alert.anchor]
        self.events.append(
            AlertEvent(
                time=now + self.utc_offset_s,
                event=change,
                alert=entry.alert,
                by=by,
                officer=officer,
            )
        )

    def _worded(self, entry: _Open, **update: object) -> Alert:
        if entry.condition:
            update |= self._words(entry.alert.alert, entry.condition.cause)
        return entry.alert.model_copy(update=update)

    def _words(self, name: str, cause: Cause) -> dict[str, Any]:
        parts, wording = cause.parts(), CATALOGUE[name]
        advice = (self.by_cable and wording.by_cable) or cause.advice or wording.advice
        return {"text": text(parts), "parts": parts, "advice": advice}

    def as_last_changed(self) -> tuple[Alert, ...]:
        """The alerts without their moving figures, so that they differ only after an event."""
        return tuple(entry.alert for entry in self._open.values())


def _urgency(alert: Alert) -> tuple[bool, int, bool, int, int]:
    return (
        alert.state == "rectified",
        -RANK[alert.priority],
        alert.state == "acknowledged",
        _URGENCY[alert.alert],
        alert.instance,
    )
