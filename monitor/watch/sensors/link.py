"""Whether the sensors can be heard at all."""

from msgspec import Struct

from monitor.watch.sensors.freshness import Freshness

_FIRST_READING_S = 15.0
"""Time for the edge and its sources to connect after a start."""
_FEED_ALONE_S = 10.0
"""With no windlass there is no runaway to miss, and a ship's feed may pause for some seconds."""
_MOST_SOURCES = 64
_RETURN_S = 5.0
"""After an outage the sources do not all come back in the same second."""


class LinkState(Struct, frozen=True, gc=False):
    broken: str | None
    """`broker` or `edge`, if the monitor knows which is gone."""
    silent_s: float | None
    """Given once the silence is too long."""
    heard_more: bool
    """Something came since the last look."""
    settled: bool
    """It has been up for long enough that one sensor's silence is that sensor's own fault."""


class Link:
    def __init__(self, lost_after_s: float, now: float) -> None:
        self._after_s = lost_after_s
        self._sources: dict[str, Freshness] = {}
        self._heard_at = self._heard_by_last_look = now
        self._lost_at = now - _RETURN_S
        self._broken: str | None = None
        self._has_windlass = False

    def hear(self, time: float, source: str, *, windlass: bool) -> None:
        if windlass:
            self._has_windlass = True
        if freshness := self._sources.get(source):
            freshness.beat(time)
        elif len(self._sources) < _MOST_SOURCES:
            self._sources[source] = Freshness(self._after_s)
            self._sources[source].beat(time)
        if time > self._heard_at:
            self._heard_at = time

    def tell(self, broken: str | None) -> None:
        self._broken = broken

    def look(self, now: float) -> LinkState:
        age_s = now - self._heard_at
        heard_more = self._heard_at > self._heard_by_last_look
        self._heard_by_last_look = self._heard_at
        silent = age_s > self._after_s and age_s > self._patience_s()
        silent &= self._has_windlass or age_s > _FEED_ALONE_S
        if silent or self._broken:
            self._lost_at = now
        settled = now - self._lost_at >= _RETURN_S
        return LinkState(self._broken, age_s if silent else None, heard_more, settled)

    def _patience_s(self) -> float:
        """That of the briskest source that was still talking."""
        talking = [each for each in self._sources.values() if each.fresh(self._heard_at)]
        return min((each.slow_patience_s() for each in talking), default=_FIRST_READING_S)
