"""One pass over a record, gathering all that the page shows."""

from contextlib import ExitStack
from typing import Literal

from edge.wire.messages import WindlassReading
from monitor.history.stretch import is_out
from monitor.review.report.conduct import Conduct
from monitor.review.report.gaps import Gap, Gaps
from monitor.review.report.gear import GearRecord
from monitor.review.report.series import Series
from monitor.review.report.surroundings import Charted, SurroundingsRecord
from monitor.review.report.timeline import Timeline
from monitor.review.report.track import Track
from monitor.review.report.wind import winds
from monitor.vessel import Vessel
from monitor.watch.inputs import Neighbours, Start, Timed
from monitor.watch.summary import SEA_REPORT_S, SUMMARY_S, Summary

_NOTHING = "no readings at all"
_NOTHING_ASHORE = "nothing reached the shore"
_CHANNELS = {
    "chain_out_m": "chain counter",
    "brake_load_kn": "brake cell",
    "stopper_load_kn": "stopper cell",
}
_NAVIGATION = {"lat": "position", "heading_deg": "heading", "depth_m": "depth", "wind_kn": "wind"}


Detail = Literal["replayed", "recorded", "ashore"]
"""Where the summaries come from. Only a replay has every input, and the shore lacks summaries."""


class Digest:
    """`vessels` are the vessel files in force, the latest first. An anchor may be renamed."""

    def __init__(self, vessels: list[Vessel], detail: Detail, charted: Charted) -> None:
        self.detail = detail
        self.cleanup = ExitStack()
        self.vessel = vessels[0]
        self.gear: dict[str, GearRecord] = {}
        for vessel in vessels:
            for name in (name for name in vessel.anchors if name not in self.gear):
                self.gear[name] = GearRecord(vessel, name, detail != "replayed", self.cleanup)
        self.wind, self.depth, self.speed = (Series(self.cleanup) for _ in range(3))
        self.timeline, self.track, self.gaps = Timeline(), Track(), Gaps()
        self.conduct = Conduct(list(self.gear), self.cleanup)
        self.surroundings = SurroundingsRecord(charted)
        self.start, self.end = float("inf"), float("-inf")
        self.absent = {*_NAVIGATION.values(), *(f"{name} chain" for name in self.vessel.anchors)}
        """What the record never has."""
        self.simulated = False
        self._previous: float | None = None
        self._first_out: set[str] | None = None
        self._out: set[str] = set()

    def used_gear(self) -> list[GearRecord]:
        used = [gear for gear in self.gear.values() if gear.out_s]
        return used or [gear for gear in self.gear.values() if gear.chain.length.highest]

    def is_one_day(self, time: float) -> bool:
        return self.start // 86_400 == self.end // 86_400 == time // 86_400

    def blind_s(self, what: str) -> float:
        """How long the record lacks this, alone or with all else."""
        return sum(self.gaps.total_s[each] for each in (what, _NOTHING, _NOTHING_ASHORE))

    def listed_gaps(self) -> list[Gap]:
        for what in self.absent:
            self.gaps.forget(f"no {what}" if what in _NAVIGATION.values() else f"{what}: no length")
        return self.gaps.listed()

    def stretch(self, start: float, end: float) -> None:
        """The report covers these times, though the record may be silent at either end."""
        if self.start - start > SUMMARY_S:
            self._note_silence(start, self.start, self._first_out or set())
            self.start = start
        if end - self.end > SUMMARY_S:
            self._note_silence(self.end, end, self._out)
        self.end = max(self.end, end)

    def take(
        self, summary: Summary, inputs: list[Timed], whole: bool = True, since: float = 0
    ) -> None:
        """`whole` is false for a span that is cut, whose summary may tell of a peak outside it."""
        out = {name for name, anchor in summary.anchors.items() if is_out(anchor)}
        began = self._begin(summary.time, inputs, out, since)
        for time, wind_knots in winds(summary, inputs):
            self.wind.add(time, wind_knots)
        self.depth.add(summary.time, summary.depth_m)
        self.speed.add(summary.time, summary.sog_kn)
        self.track.take(summary)
        self.surroundings.take(summary)
        readings: dict[str, list[tuple[float, WindlassReading]]] = {name: [] for name in self.gear}
        for time, given in inputs:
            if type(given) is Neighbours:
                self.surroundings.take_neighbours(time, given)
                if given.silent and given.ships:
                    self.gaps.note("no other ship heard on AIS", time, time, 2 * SUMMARY_S)
            elif type(given) is not WindlassReading:
                self.timeline.take_input(time, given)
                self.simulated |= type(given) is Start and bool(given.simulated)
            elif given.anchor in readings:
                readings[given.anchor].append((time, given))
                for channel, fault in (given.faults or {}).items():
                    what = f"{given.anchor} {_CHANNELS[channel]}: {fault.replace('_', ' ')}"
                    self.gaps.note(what, time, time, joins_within_s=SUMMARY_S)
                    if fault == "saturated" and channel != "chain_out_m":
                        self.gear[given.anchor].saturated = True
        # Until the watch knows again, an anchor is where it was.
        out |= {
            n for n in self._out if n in summary.anchors and summary.anchors[n].phase == "unknown"
        }
        for name in filter(summary.anchors.__contains__, self.gear):
            length_s = max(summary.time - began, 0) if name in out else 0
            self.gear[name].take(summary, readings[name], length_s, whole)
            self.timeline.take_anchor(name, summary, self.gear[name].chain)
        self._note_gaps(summary, began)
        self.conduct.take(summary, began, bool(out))
        self._out = out
        if self._first_out is None:
            self._first_out = out

    def _begin(self, end: float, inputs: list[Timed], out: set[str], since: float) -> float:
        """When this span began. If it does not follow on from the last, the lines are broken."""
        previous, self._previous = self._previous, end
        began = max(end - SUMMARY_S, since, inputs[0].time if inputs and previous is None else 0)
        if previous is not None and not 0 <= end - previous <= 2.5 * SUMMARY_S:
            if end > previous and not any(timed.input.kind == "clock_step" for timed in inputs):
                # At sea she reports seldom, and tells the shore of a let-go at once.
                after = set() if self.detail == "ashore" else out
                self._note_silence(previous, began, self._out | after)
            self.conduct.break_lines(previous)
            for gear in self.gear.values():
                gear.break_lines(previous)
            for series in (self.wind, self.depth, self.speed):
                series.add(previous, None)
        elif previous is not None:
            began = previous
        self.start, self.end = min(self.start, began), max(self.end, end)
        return began

    def _note_silence(self, start: float, end: float, out: set[str]) -> None:
        """`out` are the anchors that were out before it, or after."""
        if self.detail != "ashore":
            self.gaps.note(_NOTHING, start, end)
        elif out or end - start > SEA_REPORT_S + SUMMARY_S:
            self.gaps.note(_NOTHING_ASHORE, start, end)
        for gear in (self.gear[name] for name in out & self.gear.keys()):
            gear.out_s += end - start
            gear.unmeasured_s += end - start

    def _note_gaps(self, summary: Summary, began: float) -> None:
        lengths = (anchor.chain_out_m for anchor in summary.anchors.values())
        figures = (getattr(summary, field) for field in _NAVIGATION)
        if all(figure is None for figure in (*figures, *lengths)):
            self.gaps.note(_NOTHING, began, summary.time)
            return
        for field, name in _NAVIGATION.items():
            if getattr(summary, field) is not None:
                self.absent.discard(name)
            else:
                self.gaps.note(f"no {name}", began, summary.time)
        for name, anchor in summary.anchors.items():
            if anchor.chain_out_m is not None:
                self.absent.discard(f"{name} chain")
            else:
                self.gaps.note(f"{name} chain: no length", began, summary.time)
            if is_out(anchor) and anchor.tension_basis != "measured":
                self.gaps.note(f"{name} chain: load not measured", began, summary.time)
