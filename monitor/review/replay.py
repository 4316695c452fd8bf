"""Inputs through the watch, as fast as it goes."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Literal

from edge.wire.messages import NavigationReading, WindlassReading
from monitor.alerts.board import AlertEvent
from monitor.review.states import StatesTable
from monitor.vessel import Vessel
from monitor.watch import Watch
from monitor.watch.inputs import Start, Tick, Timed
from monitor.watch.state import Witness
from monitor.watch.summary import SUMMARY_S, Summary

_NAVIGATION: dict[Literal["position", "heading", "depth", "wind"], tuple[str, ...]] = {
    "position": ("lat", "lon", "sog_kn"),
    "heading": ("heading_deg",),
    "depth": ("depth_m",),
    "wind": ("wind_kn", "wind_from_deg"),
}


class Replay:
    """`attended` and `vessel_at` are for a journal, to do just as the monitor did."""

    def __init__(
        self,
        vessel: Vessel,
        attended: bool = False,
        vessel_at: Callable[[float], Vessel] | None = None,
    ) -> None:
        self._attended, self._vessel_at = attended, vessel_at
        self._watch = Watch(vessel, attended=attended)
        self.readings = 0
        self.strangers: Counter[str] = Counter()
        """Inputs for anchors that the vessel file does not have."""
        self.first: float | None = None
        self.last: float | None = None

    def run(
        self, inputs: Iterable[Timed], states: StatesTable | None = None
    ) -> Iterator[AlertEvent | Summary]:
        latest: dict[str, Timed] = {}
        feed, anchors = self._watch.feed, self._watch.vessel.anchors
        for timed in inputs:
            time, given = timed
            if type(given) is WindlassReading:
                if (anchor := given.anchor) not in anchors:
                    self.strangers[anchor] += 1
                    continue
                latest[anchor] = timed
            if states:
                states.before(time, self._watch)
            if type(given) is WindlassReading or type(given) is NavigationReading:
                if not self.readings:
                    self.first = time
                self.readings += 1
                self.last = time
            elif type(given) is Start and self._vessel_at:
                self._watch = Watch(self._vessel_at(time), attended=self._attended)
                feed, anchors = self._watch.feed, self._watch.vessel.anchors
            if outputs := feed(time, given):
                yield from outputs
            if states:
                states.after(timed, self._watch)
        self._take_last_samples(latest, states)
        if self.readings:
            yield self._last_summary()

    def _take_last_samples(self, latest: dict[str, Timed], states: StatesTable | None) -> None:
        """No sample follows to bear them out, so they stand as they are, and raise nothing."""
        for anchor, timed in latest.items():
            if (
                0 <= self._watch.time - timed.time < SUMMARY_S
                and anchor in self._watch.vessel.anchors
            ):
                self._watch.feed(*timed)
                if states:
                    states.settle(anchor, self._watch)
        if states:
            states.close(self._watch)

    def _last_summary(self) -> Summary:
        """The last few seconds may hold the peak. Time runs on only to get their loads."""
        state = self._watch.state()
        outputs = self._watch.feed(state.time + SUMMARY_S, Tick())
        ahead = next(output for output in outputs if isinstance(output, Summary))
        anchors = dict(ahead.anchors)
        for name, anchor in state.anchors.items():
            doubted = _still(anchors[name].doubted, anchor.trust)
            anchors[name] = anchors[name].model_copy(update={"doubted": doubted})
            if anchor.basis["chain_out"] not in ("stale", "absent"):
                anchors[name] = anchors[name].model_copy(update={"chain_out_m": anchor.chain_out_m})
        navigation = {
            field: getattr(state.navigation, field)
            for sense, fields in _NAVIGATION.items()
            if state.navigation.basis[sense] in ("measured", "typed")
            for field in fields
        }
        doubted = _still(ahead.doubted, state.navigation.trust)
        at_the_end = {"time": state.time, "anchors": anchors, "doubted": doubted}
        return ahead.model_copy(update=navigation | at_the_end)


def _still(doubted: dict[str, str] | None, trust: dict[str, Witness]) -> dict[str, str] | None:
    """Without the sensors that fell silent only because the record had ended."""
    trusted = {name for name, witness in trust.items() if witness.trust == "trusted"}
    return {name: why for name, why in (doubted or {}).items() if name not in trusted} or None
