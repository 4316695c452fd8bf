"""A record cut into anchorings: from the first anchor out until all are home."""

import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace
from pathlib import Path

from monitor.alerts.board import AlertEvent
from monitor.history.anchoring import LONGEST_SILENCE_S, MARGIN_S
from monitor.history.stretch import is_out
from monitor.review.view import Piece, View, dated, on_clock_of
from monitor.store import eras
from monitor.store.journal import Journal
from monitor.watch.summary import SUMMARY_S, AnchorSummary, Summary


@dataclass(frozen=True, slots=True)
class Anchoring:
    start: float
    end: float
    anchors: tuple[str, ...] = ()
    ongoing: bool = True
    """The record does not show the anchor home."""
    peak_tension_kn: float | None = None
    most_chain_m: float = 0.0
    warnings: int = 0
    alarms: int = 0


def measured_peak_kn(anchor: AnchorSummary) -> float | None:
    return None if anchor.tension_basis == "estimated" else anchor.tension_max_kn


class Anchorings:
    """Hears summaries and alert events in order."""

    def __init__(self) -> None:
        self._found: list[Anchoring] = []
        self._raised: dict[str, list[float]] = {"warning": [], "alarm": [], "caution": []}
        self._first: float | None = None
        self._last_out = 0.0

    def __len__(self) -> int:
        return len(self._found)

    def hear(self, output: Summary | AlertEvent) -> bool:
        """Whether `output` belongs to the latest anchoring."""
        if isinstance(output, AlertEvent):
            if output.event == "raised":
                self._raised[output.alert.priority].append(output.time)
            return False
        time = output.time
        self._first = min(self._first or time, time - SUMMARY_S)
        out = {name: anchor for name, anchor in output.anchors.items() if is_out(anchor)}
        latest = self._found[-1] if self._found else None
        if latest and abs(time - self._last_out) > (
            LONGEST_SILENCE_S if latest.ongoing else MARGIN_S
        ):
            latest = None
        if not out:
            if latest:
                home = any(
                    output.anchors[n].phase == "housed"
                    for n in output.anchors.keys() & latest.anchors
                )
                self._found[-1] = replace(latest, end=time, ongoing=latest.ongoing and not home)
            return latest is not None
        if latest is None:
            latest = Anchoring(max(time - SUMMARY_S - MARGIN_S, self._first), time)
            self._found.append(latest)
        self._found[-1] = _extended(latest, time, out)
        self._last_out = time
        return True

    def end_record(self, time: float) -> None:
        """The readings run on after the last summary. On a full disk, alarms do so for long."""
        for place, each in reversed(list(enumerate(self._found))):
            if each.start <= time:
                if 0 < time - each.end <= (LONGEST_SILENCE_S if each.ongoing else SUMMARY_S):
                    self._found[place] = replace(each, end=time)
                return

    def listed(self) -> list[Anchoring]:
        """Oldest first."""
        warnings, alarms = sorted(self._raised["warning"]), sorted(self._raised["alarm"])
        return [
            replace(each, warnings=_count(warnings, each), alarms=_count(alarms, each))
            for each in self._found
        ]


def _extended(anchoring: Anchoring, time: float, out: dict[str, AnchorSummary]) -> Anchoring:
    peaks_kn = [anchoring.peak_tension_kn, *map(measured_peak_kn, out.values())]
    return Anchoring(
        start=min(anchoring.start, time),
        end=max(anchoring.end, time),
        anchors=tuple(dict.fromkeys((*anchoring.anchors, *out))),
        peak_tension_kn=max((kn for kn in peaks_kn if kn is not None), default=None),
        most_chain_m=max(anchoring.most_chain_m, *(each.chain_out_m or 0 for each in out.values())),
    )


def _count(times: list[float], anchoring: Anchoring) -> int:
    return bisect_right(times, anchoring.end) - bisect_left(times, anchoring.start)


def list_anchorings(data_dir: Path) -> list[Anchoring]:
    """In the order recorded, each by the clock that the monitor had at its end."""
    with Journal(data_dir, salvage=True) as journal:
        return [
            _on_own_clock(anchoring, view)[0]
            for view in _unbroken(journal)
            for anchoring in _recorded(view, -math.inf)
        ]


def latest_anchoring(journal: Journal) -> tuple[Anchoring, View] | None:
    """The last recorded, whatever its date. Looks back only as far as it must."""
    views = _unbroken(journal)
    while views:
        view, back_s = views.pop(), 86_400
        while True:
            since = view.pieces[-1].end - back_s
            found, is_all = _recorded(view, since), since <= view.pieces[0].begin
            if found and (is_all or found[-1].start > since + LONGEST_SILENCE_S):
                return _on_own_clock(found[-1], view)
            if is_all:
                break
            back_s *= 16
    return None


def _unbroken(journal: Journal) -> list[View]:
    """The runs, in groups through which time goes forward."""
    groups: list[list[list[Piece]]] = []
    for run in eras.runs(journal):
        pieces = on_clock_of(run, run[-1])
        if not groups or pieces[0].begin < groups[-1][-1][-1].end - MARGIN_S:
            groups.append([])
        groups[-1].append(pieces)
    return [View(journal, group) for group in groups]


def _recorded(view: View, start: float) -> list[Anchoring]:
    anchorings = Anchorings()
    for kind in ("summary", "event"):
        for output in view.read(kind, start):
            anchorings.hear(output)
    for run in view.runs:
        anchorings.end_record(run[-1].end)
    return anchorings.listed()


def _on_own_clock(anchoring: Anchoring, view: View) -> tuple[Anchoring, View]:
    """A step of the clock after its end changes none of its times."""
    begun = [piece for piece in view.pieces if piece.begin <= anchoring.end - SUMMARY_S]
    last = (begun or view.pieces)[-1]
    runs = [
        on_clock_of([piece.era for piece in run], last.era) if last in run else run
        for run in view.runs
    ]
    first = next((piece for piece in view.pieces if anchoring.start <= piece.end), last)
    own = View(view.journal, runs)
    start = dated(anchoring.start, own.shift_s(first.era.first_id) - first.shift_s)
    return replace(anchoring, start=start, end=dated(anchoring.end, -last.shift_s)), own
