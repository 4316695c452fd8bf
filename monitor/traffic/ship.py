"""One ship's stay, told from her reports. This file owns every change of her state.

    under_way ─ slow, and stays in one place ─ stopped ─ swings, or says so ─ anchored
    anchored ─ a run that her chain cannot explain ─ dragging ─ goes no further ─ anchored
    anchored, dragging ─ makes way ─ under_way

Her status never decides alone. "At anchor" only spares a stopped ship the wait for a swing.
"""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Literal, NamedTuple

from monitor.physics.geo import Place, Plane, bearing_deg
from monitor.physics.units import KNOT_M_S, MILE_M
from monitor.traffic.berth import FIX_ERROR_M, Berth, Fix, dot, velocity_m_s
from monitor.traffic.drag import still_going, unexplained_run, way_m_s
from monitor.traffic.reports import AT_ANCHOR, MOORED, Hull, Particulars, Report

State = Literal["under_way", "stopped", "anchored", "dragging"]
Change = Literal["anchored", "dragging", "holding", "left"]

_JUDGE_EVERY_S = 55  # With the wrong status she reports every 10 s, which tells no more.
_STOPPED_KNOTS = 0.5
_SHEERING_KNOTS = 2.0  # No ship sheers faster about her anchor.
_STEAMING_KNOTS = 3.0
_FASTEST_DRAG_KNOTS = 5.0
_AGREED_S = 150  # Two of an anchored ship's reports, which come every three minutes.
_BROUGHT_UP_S = 900
_SWINGS = 3
_SWING_EVERY_S = 300  # So that turning off a quay does not count as three.
_DRIFT_OVER_S = 600
_SHIP_M = 50
_CLOCK_STEP_S = 600


class Event(NamedTuple):
    event: Change
    time: float
    mmsi: int
    name: str
    place: Place
    text: str


class Drift(NamedTuple):
    course_deg: float
    speed_knots: float


@dataclass(slots=True)
class _Stay:
    berth: Berth
    began: float
    rest: Fix
    """Where she last came to rest, or, in a drag, last gained ground."""
    swung: Fix
    swings: int = 0
    moored: bool = False
    """She has said so at some time in this stay."""
    brought_up: float | None = None
    """Until then she may be paying out chain, which looks just like a drag."""
    dragged_from: Fix | None = None
    suspected: Change | None = None
    """What the last report showed, and the next must confirm."""


class Ship:
    __slots__ = ("_doubted", "_late", "_stay", "heard", "hull", "last", "mmsi", "name", "state")

    def __init__(self, mmsi: int) -> None:
        self.mmsi = mmsi
        self.name = ""
        self.hull: Hull | None = None
        self.state: State = "under_way"
        self.last: Report | None = None
        self.heard = 0.0
        self._stay: _Stay | None = None
        self._doubted: Report | None = None
        self._late = 0

    @property
    def berth(self) -> Berth | None:
        return self._stay.berth if self._stay else None

    def drift(self) -> Drift | None:
        """Of her bow, over the last ten minutes of a drag, or faster if she is gathering way."""
        if not self._stay or not (origin := self._stay.dragged_from):
            return None
        *earlier, now = self._stay.berth.recent
        since = max(origin.time, now.time - _DRIFT_OVER_S)
        start = next((fix for fix in earlier if fix.time >= since), earlier[-1])
        run = _run(start, now)
        speed_m_s = max(abs(run) / (now.time - start.time), min(way_m_s(earlier[-1], now, run)))
        return Drift(bearing_deg(run.real, run.imag), speed_m_s / KNOT_M_S)

    def describe(self, said: Particulars) -> None:
        self.heard = said.time
        self.name = said.name or self.name
        if not said.hull or said.hull == self.hull:
            return
        self.hull = said.hull
        if (stay := self._stay) and _moves_bow(stay.berth.hull, said.hull):
            stay.berth = berth = stay.berth.redrawn(said.hull)
            stay.rest, stay.swung = berth.fix(stay.rest.report), berth.fix(stay.swung.report)
            stay.dragged_from = stay.dragged_from and berth.fix(stay.dragged_from.report)

    def hear(self, report: Report, left_out: Counter[str]) -> Event | None:
        self.heard = report.time
        last, stay = self.last, self._stay
        if last and report.time <= last.time:
            self._hear_late(last, report, left_out)
            return None
        self._late = 0
        if stay is None or last is None:
            self.last = report
            if (report.speed_knots or 0) <= _STEAMING_KNOTS and _may_be_lying(report):
                self._begin(report)
            return None
        if _jumps(last, report, MILE_M) and not _confirms(self._doubted, report):
            self._doubted = report
            left_out["position jumped"] += 1
            return None
        self.last, self._doubted = report, None
        if report.time - stay.berth.recent[-1].time < _JUDGE_EVERY_S:
            return None
        fix = stay.berth.fix(report)
        if self.state == "anchored":
            return self._judge_anchored(stay, fix)
        if self.state == "dragging":
            return self._judge_dragging(stay, fix)
        return self._judge_stopped(stay, fix)

    def _hear_late(self, last: Report, report: Report, left_out: Counter[str]) -> None:
        """Several receivers hear one report, so the same time again is nothing amiss."""
        if report.time < last.time:
            left_out["out of order"] += 1
            self._late += last.time - report.time > _CLOCK_STEP_S
        if self._late >= 3:  # The clock was put back. Waiting for it would leave her unwatched.
            self.last, self._stay, self.state = report, None, "under_way"

    def _begin(self, report: Report) -> _Stay:
        berth = Berth(report, self.hull)
        self._stay = _Stay(berth, report.time, rest=berth.recent[0], swung=berth.recent[0])
        return self._stay

    def _judge_stopped(self, stay: _Stay, fix: Fix) -> Event | None:
        report, last = fix.report, stay.berth.recent[-1]
        stay.moored |= report.status == MOORED
        outside = stay.berth.outside_m(fix) > 0
        if outside and _may_have_anchored(stay) and _drifts_astern(last, fix):
            self.state = "anchored"
            return self._judge_anchored(stay, fix)
        if outside or _steaming(fix):
            self._stay, self.state = None, "under_way"
            return None
        stay.berth.add(fix)
        _settle(stay, fix)
        if fix.time - stay.began < _AGREED_S:
            return None
        says_so = report.status == AT_ANCHOR and _may_be_lying(report)
        if stay.brought_up is not None or (report.speed_knots or 0) <= _STOPPED_KNOTS:
            self.state = "stopped"
        if stay.brought_up is None:
            stay.swung = fix
        elif fix.time - stay.swung.time >= _SWING_EVERY_S and _has_swung(stay, fix):
            stay.swung, stay.swings = fix, stay.swings + 1
        if not says_so and (stay.swings < _SWINGS or fix.time - stay.rest.time < _BROUGHT_UP_S):
            return None
        self.state = "anchored"
        but = "" if says_so or report.status is None else " Her AIS status does not say so."
        return self._event("anchored", report, f"is at anchor.{but}")

    def _judge_anchored(self, stay: _Stay, fix: Fix) -> Event | None:
        berth, last = stay.berth, stay.berth.recent[-1]
        outside = berth.outside_m(fix) > 0
        run = None if stay.brought_up is None else unexplained_run(berth, fix, stay.brought_up)
        seen: Change | None = None
        sure = False
        if _gone(last, fix) or _steaming(fix) or (outside and _goes_ahead(last, fix)):
            seen, sure = "left", outside and _gone(last, fix)
        elif outside:
            seen, sure = "dragging", bool(fix.ahead) and still_going(last, fix, _run(last, fix))
        elif run:
            seen, sure = "dragging", run.sure
        sure, stay.suspected = sure or seen == stay.suspected, seen
        berth.add(fix, holding=seen is None)
        _settle(stay, fix)
        if not seen or not sure:
            return None
        if seen == "left":
            return self._leave(fix)
        start = run.start if run else berth.recent[0]
        self.state, stay.dragged_from, stay.rest, stay.suspected = "dragging", start, fix, None
        moved, minutes = _run(start, fix), (fix.time - start.time) / 60
        how = f"{abs(moved):.0f} m towards {round(bearing_deg(moved.real, moved.imag)) % 360:03}°"
        return self._event(
            "dragging", fix.report, f"is dragging. She moved {how} in {minutes:.0f} min."
        )

    def _judge_dragging(self, stay: _Stay, fix: Fix) -> Event | None:
        origin, last = stay.dragged_from or stay.rest, stay.berth.recent[-1]
        stay.berth.add(fix, holding=False)
        leaving = _steaming(fix)
        if _gone(last, fix) or (leaving and stay.suspected):
            return self._leave(fix)
        stay.suspected = "left" if leaving else None
        gained_m = abs(_run(origin, fix)) - abs(_run(origin, stay.rest))
        if gained_m > FIX_ERROR_M or abs(_run(stay.rest, fix)) > stay.berth.reach_m:
            stay.rest = fix
        if fix.time - stay.rest.time < _BROUGHT_UP_S:
            return None
        self.state, self._begin(fix.report).brought_up = "anchored", fix.time
        moved_m = abs(_run(origin, fix))
        return self._event("holding", fix.report, f"is holding again. She moved {moved_m:.0f} m.")

    def _leave(self, fix: Fix) -> Event:
        self._stay, self.state = None, "under_way"
        return self._event("left", fix.report, "has left her anchorage.")

    def _event(self, change: Change, report: Report, text: str) -> Event:
        who = self.name or f"MMSI {self.mmsi:09}"
        place = Place(report.lat, report.lon)
        return Event(change, report.time, self.mmsi, self.name, place, f"{who} {text}")


def _run(start: Fix, end: Fix) -> complex:
    return end.bow - start.bow if start.ahead and end.ahead else end.antenna - start.antenna


def _moves_bow(was: Hull | None, now: Hull) -> bool:
    return was is None or abs(was.to_bow_m - now.to_bow_m) > FIX_ERROR_M


def _jumps(last: Report, report: Report, most_m: float = math.inf) -> bool:
    """Further than her own speed, and a sheer between the two reports, could have taken her."""
    speed_knots = max(last.speed_knots or 0, report.speed_knots or 0) + _SHEERING_KNOTS
    step = Plane(Place(last.lat, last.lon)).metres(Place(report.lat, report.lon))
    possible_m = 2 * FIX_ERROR_M + speed_knots * KNOT_M_S * (report.time - last.time)
    return math.hypot(*step) > min(possible_m, most_m)


def _confirms(doubted: Report | None, report: Report) -> bool:
    """A second receiver's copy of the same report is no second witness."""
    if doubted is None or report.time - doubted.time < 2:
        return False
    return (report.speed_knots or 0) > _STEAMING_KNOTS or not _jumps(doubted, report)


def _headway_knots(report: Report) -> float | None:
    if report.speed_knots is None or report.course_deg is None or report.heading_deg is None:
        return None
    return report.speed_knots * math.cos(math.radians(report.course_deg - report.heading_deg))


def _may_be_lying(report: Report) -> bool:
    """Stopped, or going astern or sideways while she says that she is at anchor."""
    if (report.speed_knots or 0) <= _STOPPED_KNOTS:
        return True
    headway_knots = _headway_knots(report)
    return (
        report.status == AT_ANCHOR and headway_knots is not None and headway_knots <= _STOPPED_KNOTS
    )


def _steaming(fix: Fix) -> bool:
    speed_knots, headway_knots = fix.report.speed_knots or 0, _headway_knots(fix.report)
    if headway_knots is None:
        return speed_knots > _STEAMING_KNOTS
    return headway_knots > _SHEERING_KNOTS or speed_knots > _FASTEST_DRAG_KNOTS


def _goes_ahead(last: Fix, fix: Fix) -> bool:
    step = velocity_m_s(fix.report) or _run(last, fix)
    return dot(step, fix.ahead) > abs(step) / 2


def _gone(last: Fix, fix: Fix) -> bool:
    """Faster than any drag, or a mile from where she was last heard and not going astern."""
    step_m = abs(fix.antenna - last.antenna)
    if step_m > _FASTEST_DRAG_KNOTS * KNOT_M_S * (fix.time - last.time):
        return True
    return step_m > MILE_M and (_headway_knots(fix.report) or 0) > -_STOPPED_KNOTS


def _settle(stay: _Stay, fix: Fix) -> None:
    """She is brought up when her bow has gone neither ahead nor astern for a time."""
    run = _run(stay.rest, fix)
    lengthwise_m = abs(dot(run, fix.ahead + stay.rest.ahead)) / 2
    if lengthwise_m > 1.5 * FIX_ERROR_M or abs(run) > 0.75 * stay.berth.reach_m:
        stay.rest = fix
    elif stay.brought_up is None and fix.time - stay.rest.time >= _BROUGHT_UP_S:
        stay.brought_up = fix.time
        # Where she passed on her way in says nothing of where her chain lets her go.
        stay.berth = stay.berth.redrawn(stay.berth.hull, since=stay.rest.time)


def _has_swung(stay: _Stay, fix: Fix) -> bool:
    """Alongside, a ship keeps her heading to a degree or two. If "moored", ask for more."""
    was = stay.swung
    if not (was.ahead and fix.ahead):
        return abs(fix.antenna - was.antenna) > FIX_ERROR_M
    return abs(fix.ahead - was.ahead) > math.radians(9.5 if stay.moored else 2.5)


def _may_have_anchored(stay: _Stay) -> bool:
    """In a steady stream she hardly swings. A small craft, though, often just lies and drifts."""
    hull = stay.berth.hull
    return stay.swings > 0 and not stay.moored and hull is not None and hull.length_m >= _SHIP_M


def _drifts_astern(last: Fix, fix: Fix) -> bool:
    slow = (fix.report.speed_knots or 0) <= _SHEERING_KNOTS
    return slow and bool(fix.ahead) and still_going(last, fix, -fix.ahead)
