"""When an anchor began to drag, how far and how fast.

The watch says so in its summaries. For those of 0.1, it is how far the hawse went out of reach.
"""

import math
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from monitor.physics import geo
from monitor.physics.units import KNOT_M_S
from monitor.review.report.episodes import Episode
from monitor.review.report.series import Series
from monitor.vessel import Vessel
from monitor.watch.summary import SUMMARY_S, AnchorSummary, Summary

_SMOOTHED = 3
"""Summaries. One wild fix is no movement."""
_LOOK_BACK_S = 1800
_STILL_M = 2.0
_SPEED_OVER = 6


class Drag(NamedTuple):
    anchor: str
    began: float
    farthest_at: float
    moved_m: float
    fastest_knots: float
    toward_deg: float | None
    start: geo.Place
    end: geo.Place | None
    ongoing: bool
    """It was still moving when the record of it ends."""
    began_earlier: bool

    @property
    def mean_knots(self) -> float:
        return self.moved_m / max(self.farthest_at - self.began, SUMMARY_S) / KNOT_M_S


@dataclass(slots=True)
class _Course:
    start: geo.Place
    points: list[tuple[float, float]]
    """Each a time, and the metres moved."""
    toward_deg: float | None = None


class DragRecord:
    def __init__(self, vessel: Vessel, name: str, cleanup: ExitStack) -> None:
        self._name, self._antenna = name, vessel.navigation
        self._columns = [Series(cleanup) for _ in range(4)]
        """The metres out of reach, their bearing, and the mark's latitude and longitude."""
        self._reported: list[_Course] = []
        self._earlier_m = 0.0
        """How far it had dragged in this anchoring before the present drag."""
        self._is_dragging = False
        self.moved = Series(cleanup)
        """For the plot, once the drags have been found."""

    def take(self, summary: Summary, anchor: AnchorSummary) -> None:
        self._take_reported(summary.time, anchor)
        if anchor.dragged_m is not None or anchor.distance_m is None or anchor.reach_m is None:
            return
        if anchor.mark_lat is None or anchor.mark_lon is None:
            return
        if summary.lat is None or summary.lon is None:
            return
        mark = geo.Place(anchor.mark_lat, anchor.mark_lon)
        east_m, north_m = geo.Plane(mark).metres(geo.Place(summary.lat, summary.lon))
        if summary.heading_deg is not None:
            ahead_m = geo.along(self._antenna.antenna_aft_of_bow_m, summary.heading_deg)
            east_m, north_m = east_m + ahead_m[0], north_m + ahead_m[1]
        row = (anchor.distance_m - anchor.reach_m, geo.bearing_deg(east_m, north_m), *mark)
        for column, value in zip(self._columns, row, strict=True):
            column.add(summary.time, value)

    def drags(self, episodes: list[Episode], end: float) -> Iterator[Drag]:
        """One for each drag alarm. Once the chain has parted, the ship moves without the anchor."""
        if self._reported:
            for course in self._reported:
                times, moved_m = np.array(course.points).T
                told = self._drag(times, moved_m, course.start, course.toward_deg, False)
                is_last = course is self._reported[-1] and self._is_dragging
                yield told._replace(ongoing=told.ongoing and is_last)
            return
        ours = [each for each in episodes if each.anchor == self._name]
        since = -math.inf
        for alarm in ours:
            if alarm.alert != "anchor_dragging" or alarm.priority != "alarm":
                continue
            until = min(alarm.end or end, end)
            for other in ours:
                if other.alert == "chain_parted" and other.stood_in(alarm.start, until):
                    until = min(until, other.start)
            if until > alarm.start and (drag := self._out_of_reach(since, alarm.start, until)):
                yield drag
            since = until

    def _take_reported(self, time: float, anchor: AnchorSummary) -> None:
        was_dragging, self._is_dragging = self._is_dragging, anchor.drag_began is not None
        if anchor.drag_began is None or anchor.dragged_m is None:
            self._earlier_m = anchor.dragged_m or 0.0
            return
        if anchor.mark_lat is None or anchor.mark_lon is None:
            return
        mark = geo.Place(anchor.mark_lat, anchor.mark_lon)
        if not was_dragging or not self._reported:
            self._reported.append(_Course(mark, [(min(anchor.drag_began, time), 0.0)]))
        course = self._reported[-1]
        course.points.append((time, max(anchor.dragged_m - self._earlier_m, 0)))
        if anchor.anchor_lat is not None and anchor.anchor_lon is not None:
            place = geo.Place(anchor.anchor_lat, anchor.anchor_lon)
            course.toward_deg = geo.bearing_deg(*geo.Plane(course.start).metres(place))

    def _out_of_reach(self, since: float, alarm_time: float, until: float) -> Drag | None:
        columns = [
            each.between(max(since, alarm_time - _LOOK_BACK_S), until) for each in self._columns
        ]
        if len(columns[0]) < _SMOOTHED:
            return None
        times, beyond_m = columns[0][:, 0], _smoothed(columns[0][:, 1])
        at_alarm = min(int(np.searchsorted(times, alarm_time)), len(times) - 1)
        still = np.flatnonzero(beyond_m[:at_alarm] <= _STILL_M)
        first = int(still[-1]) if len(still) else 0
        if beyond_m[first:].max() <= _STILL_M:
            return None
        farthest = first + int(beyond_m[first:].argmax())
        toward_deg, *mark = (float(column[farthest, 1]) for column in columns[1:])
        moved_m = beyond_m[first:].clip(0)
        return self._drag(times[first:], moved_m, geo.Place(*mark), toward_deg, not len(still))

    def _drag(
        self,
        times: NDArray[np.float64],
        moved_m: NDArray[np.float64],
        start: geo.Place,
        toward_deg: float | None,
        began_earlier: bool,
    ) -> Drag:
        moved_m = np.maximum.accumulate(moved_m)  # She surges, but the anchor does not come back.
        for time, each_m in zip(times.tolist(), moved_m.tolist(), strict=True):
            self.moved.add(time, each_m)
        self.moved.add(float(times[-1]), None)
        far_m = float(moved_m[-1])
        last = int(np.argmax(moved_m >= far_m - _STILL_M))
        ongoing = last >= len(times) - _SMOOTHED
        over = min(_SPEED_OVER, len(times) - 1)
        taken_s = (times[over:] - times[: len(times) - over]).clip(SUMMARY_S)
        speeds = (moved_m[over:] - moved_m[: len(times) - over]) / taken_s
        end = None if toward_deg is None else geo.Plane(start).place(*geo.along(far_m, toward_deg))
        return Drag(
            anchor=self._name,
            began=float(times[0]),
            farthest_at=float(times[-1 if ongoing else last]),
            moved_m=far_m,
            fastest_knots=float(speeds.max()) / KNOT_M_S,
            toward_deg=toward_deg,
            start=start,
            end=end,
            ongoing=ongoing,
            began_earlier=began_earlier,
        )


def _smoothed(values: NDArray[np.float64]) -> NDArray[np.float64]:
    padded = np.pad(values, _SMOOTHED // 2, mode="edge")
    return np.asarray(np.median(sliding_window_view(padded, _SMOOTHED), axis=1))
