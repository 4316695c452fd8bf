"""Chooses the part of a record that the report covers."""

import math
from collections import deque
from collections.abc import Callable, Iterable

from monitor.alerts.board import AlertEvent
from monitor.history.anchoring import MARGIN_S
from monitor.review.anchorings import Anchorings
from monitor.review.report.digest import Digest
from monitor.review.report.spans import Span
from monitor.watch.summary import SUMMARY_S


class SpanSelector:
    """With no times, that is the latest anchoring or, if there is none, the whole record."""

    def __init__(
        self, new_digest: Callable[[], Digest], start: float | None, end: float | None
    ) -> None:
        self._new_digest = new_digest
        self.digest = new_digest()
        self.events: list[AlertEvent] = []
        self.anchorings = Anchorings()
        self.first, self.last = math.inf, -math.inf
        """Of the whole record."""
        self._whole = start is None and end is None
        self._start = -math.inf if start is None else start
        self._end = math.inf if end is None else end
        self._lead_in: deque[Span] = deque(maxlen=MARGIN_S // SUMMARY_S)

    def hear(self, outputs: Iterable[Span | AlertEvent]) -> None:
        for output in outputs:
            if isinstance(output, AlertEvent):
                if output.event != "repeated":
                    self.events.append(output)
                continue
            time = output.summary.time
            self.first = min(self.first, output.inputs[0].time if output.inputs else time)
            self.last = max(self.last, time)
            if self._whole:
                self._take_latest(output)
            elif self._start < time <= self._end + SUMMARY_S:
                self._take_between(output)

    def _take_between(self, span: Span) -> None:
        summary, inputs = span
        inside = [timed for timed in inputs if self._start <= timed.time <= self._end]
        if summary.time > self._end:
            if not inside:
                return
            summary = summary.model_copy(update={"time": self._end})
        self.anchorings.hear(summary)
        self.digest.take(summary, inside, whole=len(inside) == len(inputs), since=self._start)

    def _take_latest(self, span: Span) -> None:
        count = len(self.anchorings)
        belongs = self.anchorings.hear(span.summary)
        if len(self.anchorings) > count:
            self.digest.cleanup.close()
            self.digest = self._new_digest()
            for earlier in self._lead_in:
                if 0 <= span.summary.time - earlier.summary.time <= MARGIN_S:
                    self.digest.take(*earlier)
        if belongs or not count:
            self.digest.take(*span)
        self._lead_in.append(span)
