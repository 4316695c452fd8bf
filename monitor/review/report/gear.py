"""What one anchor's gear did and bore, gathered a summary's span at a time."""

from contextlib import ExitStack
from itertools import pairwise
from math import inf, isfinite
from typing import NamedTuple

from edge.wire.messages import WindlassReading
from monitor.review.report.chain import HOUSED_M, ChainRecord, Length
from monitor.review.report.drags import DragRecord
from monitor.review.report.limits import Borne, Limit, fixed_limits
from monitor.review.report.series import Series
from monitor.rules.limits import gear_limits
from monitor.vessel import Vessel
from monitor.watch.summary import SUMMARY_S, AnchorSummary, Summary

Readings = list[tuple[float, WindlassReading]]

_ROUNDING_KN = 0.051


class Load(NamedTuple):
    time: float
    tension_kn: float
    inboard_kn: dict[str, float]
    """By carrier."""


class Worst(NamedTuple):
    time: float
    tension_kn: float
    chain_out_m: float
    depth_m: float | None
    draught_m: float | None


class GearRecord:
    def __init__(self, vessel: Vessel, name: str, sparse: bool, cleanup: ExitStack) -> None:
        """With `sparse`, a span that has no readings may well have had some."""
        self.name, self._sparse = name, sparse
        self.drag = DragRecord(vessel, name, cleanup)
        self.anchor = vessel.anchors[name]
        self.own_draught_m = vessel.vessel.draught_m
        self.ratings = gear_limits(vessel, name)
        self.tension, self.estimate, self.holding = (Series(cleanup) for _ in range(3))
        self.chain = ChainRecord(self.anchor.chain.length_m, cleanup)
        self.holding_limit = Limit("Holding", None, None, "horizontal pull")
        self.limits = [
            self.holding_limit,
            *fixed_limits(self.ratings, self.anchor.hawse_efficiency),
        ]
        self.peak: tuple[float, float] | None = None
        """The highest tension with the anchor out, and its time."""
        self.worst: Worst | None = None
        """The highest for which the length is known."""
        self.out_s = self.unmeasured_s = 0.0
        self.saturated = False
        """A cell was at the top of its range."""
        self.coarse = False
        """Some spans had no samples, so times above a limit are counted in whole spans."""
        self._unjudged: Readings = []
        self._before: AnchorSummary | None = None

    def break_lines(self, time: float) -> None:
        for series in (self.tension, self.estimate, self.holding):
            series.add(time, None)
        self.chain.break_lines(time)
        self._before, self._unjudged = None, []

    def take(self, summary: Summary, readings: Readings, out_s: float, whole: bool) -> None:
        span, end = summary.anchors[self.name], summary.time
        self.drag.take(summary, span)
        counts = [(t, each.chain_out_m) for t, each in readings if each.chain_out_m is not None]
        lengths = self.chain.take(
            [each for each in counts if isfinite(each[1])], end, span.chain_out_m
        )
        # Heaving breaks the anchor out on purpose.
        holds = span.phase != "heaving" and span.holding_kn is not None
        self.holding.add(end, span.holding_tension_kn if holds else None)
        self.estimate.add(end, span.tension_mean_kn if span.tension_basis == "estimated" else None)
        if span.tension_basis == "stale":
            self._unjudged = []
        each_s = _interval_s(self._unjudged + readings)
        loads = self._believed(span, end, readings, each_s, whole)
        for load in loads:
            self.tension.add(load.time, load.tension_kn)
        if span.tension_basis != "measured":
            self.tension.add(end, None)
        loads = self._while_out(loads, lengths, span)
        self.out_s += out_s
        self.unmeasured_s += 0 if span.tension_basis == "measured" else out_s
        if loads:
            highest = max(loads, key=lambda load: load.tension_kn)
            if not self.peak or highest.tension_kn > self.peak[0]:
                self.peak = highest.tension_kn, highest.time
            tensions = _borne(loads, each_s)
            if holds:
                self._judge_holding(span, end, tensions)
            self._judge(loads, tensions, highest.tension_kn)
            self._note_worst(highest, lengths, summary)
        self._before = span

    def _while_out(
        self, loads: list[Load], lengths: list[Length], span: AnchorSummary
    ) -> list[Load]:
        """The weight of a housed anchor is no load on the chain."""
        if "housed" not in (span.phase, (self._before or span).phase) and self._before:
            return loads
        if not lengths:
            return [] if span.phase == "housed" else loads
        out = [time for time, length_m in lengths if length_m >= HOUSED_M]
        since = -inf if lengths[0][1] >= HOUSED_M else min(out, default=inf)
        return [load for load in loads if since <= load.time] if span.phase != "housed" else []

    def _note_worst(self, load: Load, lengths: list[Length], summary: Summary) -> None:
        if lengths and (self.worst is None or load.tension_kn > self.worst.tension_kn):
            _, length_m = min(lengths, key=lambda length: abs(length[0] - load.time))
            self.worst = Worst(
                load.time, load.tension_kn, length_m, summary.depth_m, summary.draught_m
            )

    def _believed(
        self, span: AnchorSummary, end: float, readings: Readings, each_s: float, whole: bool
    ) -> list[Load]:
        """The summary bounds what the watch took for a real load."""
        if self._unjudged and not readings and not self._sparse:
            return []  # Between a slow logger's rows, the summary only repeats the last.
        # The watch judges a sample by the next, so the last of a span counts in the next span.
        readings, self._unjudged = self._unjudged + readings[:-1], readings[-1:]
        least_kn, most_kn = span.tension_min_kn, span.tension_max_kn
        if span.tension_basis != "measured" or least_kn is None or most_kn is None:
            return []
        share, loads = self.anchor.hawse_efficiency, []
        for time, reading in readings:
            cells = {"brake": reading.brake_load_kn or 0, "stopper": reading.stopper_load_kn or 0}
            carrier = max(cells, key=cells.__getitem__)
            for inboard_kn in ({carrier: cells[carrier]}, cells):
                tension_kn = sum(inboard_kn.values()) / share
                if least_kn - _ROUNDING_KN <= tension_kn <= most_kn + _ROUNDING_KN:
                    loads.append(Load(time, tension_kn, inboard_kn))
                    break
        if whole and not readings:
            self.coarse = True
            loads.append(Load(end - SUMMARY_S / 2, least_kn, {span.carried_by: least_kn * share}))
        repeated = each_s > SUMMARY_S and self._before and self._before.tension_max_kn == most_kn
        if whole and not repeated and all(n.tension_kn < most_kn - _ROUNDING_KN for n in loads):
            loads.append(Load(end, most_kn, {span.carried_by: most_kn * share}))
        return loads

    def _judge_holding(self, span: AnchorSummary, end: float, tensions: list[Borne]) -> None:
        before, level_kn = self._before or span, span.holding_tension_kn
        # Until it touched down, the cell bore the anchor's own weight, which is no pull.
        if before.phase in ("housed", "lowering") or not level_kn or not span.holding_kn:
            return
        # The holding grows as chain is veered.
        growth_kn_s = (level_kn - (before.holding_tension_kn or level_kn)) / SUMMARY_S
        self.holding_limit.count(
            [each for each in tensions if each.load_kn > level_kn - growth_kn_s * (end - each.time)]
        )
        pull_kn = span.horizontal_max_kn or 0
        self.holding_limit.note_peak(pull_kn, max(tensions).time, span.holding_kn)

    def _judge(self, loads: list[Load], tensions: list[Borne], highest_kn: float) -> None:
        for limit in self.limits[1:]:
            most_kn = highest_kn * (self.anchor.hawse_efficiency if limit.only_on else 1)
            if most_kn < min(limit.peak_kn or 0, limit.rating_kn or 0):
                continue  # As nearly every span of a long record is: no new peak, and not above.
            borne = tensions
            if part := limit.only_on:
                borne = [
                    each._replace(load_kn=load.inboard_kn[part])
                    for each, load in zip(tensions, loads, strict=True)
                    if load.inboard_kn.get(part)
                ]
            if borne and limit.rating_kn:
                limit.count([each for each in borne if each.load_kn > limit.rating_kn])
                limit.note_peak(*max(borne)[:2], limit.rating_kn)


def _borne(loads: list[Load], each_s: float) -> list[Borne]:
    """A load also stands for a lone sample after it that the watch refused."""
    skips = [1.5 < (later.time - load.time) / each_s < 2.5 for load, later in pairwise(loads)]
    return [
        Borne(load.tension_kn, load.time, each_s * (1 + skip))
        for load, skip in zip(loads, [*skips, False], strict=True)
    ]


def _interval_s(readings: Readings) -> float:
    """Between samples. With none, a span is its lowest load and its highest, for half each."""
    if len(readings) < 2:
        return SUMMARY_S / 2
    steps_s = sorted(later[0] - earlier[0] for earlier, later in pairwise(readings))
    # A logger may give several rows the same whole second.
    return steps_s[len(steps_s) // 2] or SUMMARY_S / len(readings)
