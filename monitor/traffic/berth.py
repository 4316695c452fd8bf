"""Where a stopped ship has lain: the last hour closely, and the whole stay in outline."""

import math
from collections import deque
from typing import NamedTuple

from monitor.physics.geo import Place, Plane, along
from monitor.physics.units import KNOT_M_S, SHACKLE_M
from monitor.traffic.reports import Hull, Report

RECENT_S = 3600
FIX_ERROR_M = 30
"""Between two fixes of a ship at rest. Some transponders round each axis to 18.5 m."""

_LONGEST_REACH_M = 8 * SHACKLE_M
_GALE_REACH_M = 6 * SHACKLE_M  # Five depths of a 30 m anchorage: the depth asks it of any ship.
_UNKNOWN_LENGTH_M = 250
_CELL_M = 15
_MOST_CELLS = 1000
_COMPASS = [complex(*along(1, degrees)) for degrees in range(0, 360, 45)]
# The first guess at her distance from the anchor weighs as much as a swing of 15° each way.
_GUESS_WEIGHT = 0.07


class Circle(NamedTuple):
    centre: Place
    radius_m: float


class Fix(NamedTuple):
    """Points and directions are complex numbers: metres east, and north times j."""

    report: Report
    antenna: complex
    bow: complex
    """The antenna again, if she gives no heading."""
    ahead: complex
    """A metre along her heading, or 0."""

    @property
    def time(self) -> float:
        return self.report.time


def dot(one: complex, other: complex) -> float:
    return one.real * other.real + one.imag * other.imag


def velocity_m_s(report: Report) -> complex | None:
    """As her receiver gives it, which is by Doppler, and so a second witness to her positions."""
    if report.speed_knots is None or report.course_deg is None:
        return None
    return complex(*along(report.speed_knots * KNOT_M_S, report.course_deg))


class Berth:
    def __init__(self, first: Report, hull: Hull | None, plane: Plane | None = None) -> None:
        self.hull = hull
        self.recent: deque[Fix] = deque()
        self.length_m = hull.length_m if hull else _UNKNOWN_LENGTH_M
        least_m = min(5 * self.length_m, _GALE_REACH_M)
        self.reach_m = min(max(60 + self.length_m, least_m), _LONGEST_REACH_M)
        """The most that her bow is likely to lie from her anchor. Small craft carry less chain."""
        self.lever_m = hull.to_bow_m if hull and hull.antenna_known else self.length_m
        """The most that her antenna can be from her bow."""
        self.bow_doubt_m = (
            0.0 if hull and hull.antenna_known else self.length_m * (0.4 if hull else 0.8)
        )
        self._to_bow = (
            complex(hull.to_bow_m, hull.to_port_m - (hull.beam_m or 0) / 2) if hull else 0j
        )
        self._plane = plane or Plane(Place(first.lat, first.lon))
        self._first_lain: dict[complex, float] = {}
        self._outermost = [self.fix(first).antenna] * len(_COMPASS)
        self._headed = 0
        self._bow_sum = self._ahead_sum = 0j
        self._product_sum = 0.0
        self.add(self.fix(first))

    def redrawn(self, hull: Hull | None, since: float = 0) -> "Berth":
        """From the recent reports alone, and with the same origin."""
        first, *rest = (fix.report for fix in self.recent if fix.time >= since)
        berth = Berth(first, hull, self._plane)
        for report in rest:
            berth.add(berth.fix(report))
        return berth

    def fix(self, report: Report) -> Fix:
        antenna = complex(*self._plane.metres(Place(report.lat, report.lon)))
        ahead = 0j if report.heading_deg is None else complex(*along(1, report.heading_deg))
        return Fix(report, antenna, antenna + self._to_bow * ahead, ahead)

    def place(self, point: complex) -> Place:
        return self._plane.place(point.real, point.imag)

    def add(self, fix: Fix, holding: bool = True) -> None:
        """Only what she does while `holding` shows where her chain lets her go."""
        if holding and (not self.recent or _borne_out(self.recent[-1], fix)):
            self._learn(fix)
        self.recent.append(fix)
        while len(self.recent) > 3 and fix.time - self.recent[0].time > RECENT_S:
            self.recent.popleft()

    def new_ground_m(self, fix: Fix, toward: complex, before: float) -> float:
        """How far her bow is past everywhere that it had lain by then, in that direction."""
        lain = (cell for cell, time in self._first_lain.items() if time <= before)
        return min((dot(fix.bow - cell, toward) for cell in lain), default=math.inf)

    def outside_m(self, fix: Fix) -> float:
        """How far she is past what any lie to the same anchor could explain."""
        if fix.ahead and self._headed:
            # Half her reach ahead of the bow is never more than half her reach from the anchor.
            usual = (self._bow_sum + self._ahead_sum * self.reach_m / 2) / self._headed
            now = fix.bow + fix.ahead * self.reach_m / 2
            turned = abs(fix.ahead - self._ahead_sum / self._headed)
            return abs(now - usual) - self.reach_m - self.bow_doubt_m * turned - FIX_ERROR_M
        across_m = max(abs(fix.antenna - point) for point in self._outermost)
        return across_m - 2 * (self.reach_m + self.lever_m)

    def circle(self) -> Circle:
        """What her stern sweeps, as she has been seen to lie. A blow can stretch it."""
        if not self._headed:
            north, east, south, west = self._outermost[::2]
            centre = complex(east.real + west.real, north.imag + south.imag) / 2
            off_m = max(self.reach_m / 2, *(abs(point - centre) for point in self._outermost))
            return Circle(self.place(centre), off_m + self.length_m)
        # Least squares on: bow = anchor − distance × ahead.
        bow, ahead = self._bow_sum / self._headed, self._ahead_sum / self._headed
        shown = dot(bow, ahead) - self._product_sum / self._headed
        off_m = (shown + _GUESS_WEIGHT * self.reach_m / 2) / (1 - abs(ahead) ** 2 + _GUESS_WEIGHT)
        anchor = bow + ahead * max(off_m, 0)
        farthest_m = max(abs(cell - anchor) for cell in self._first_lain)
        return Circle(self.place(anchor), farthest_m + self.length_m)

    def _learn(self, fix: Fix) -> None:
        for index, toward in enumerate(_COMPASS):
            if dot(fix.antenna - self._outermost[index], toward) > 0:
                self._outermost[index] = fix.antenna
        if not fix.ahead:
            return
        self._headed += 1
        self._bow_sum += fix.bow
        self._ahead_sum += fix.ahead
        self._product_sum += dot(fix.bow, fix.ahead)
        if len(self._first_lain) < _MOST_CELLS:
            cell = complex(round(fix.bow.real / _CELL_M), round(fix.bow.imag / _CELL_M))
            self._first_lain.setdefault(cell * _CELL_M, fix.time)


def _borne_out(last: Fix, fix: Fix) -> bool:
    """One stray position must not pass for ground that she has lain on."""
    speed_m_s = max(last.report.speed_knots or 0, fix.report.speed_knots or 0, 0.1) * KNOT_M_S
    return abs(fix.bow - last.bow) < FIX_ERROR_M + 1.5 * speed_m_s * (fix.time - last.time)
