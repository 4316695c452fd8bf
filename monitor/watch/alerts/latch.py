"""Between a check and the board: a delay before raising, and a longer one before clearing."""

import math

from monitor.alerts.board import Board, Condition
from monitor.alerts.catalogue import RANK, Priority
from monitor.physics.floats import greater, lesser
from monitor.watch.checks.answer import Absent, Delays, Present

_LONGEST_LOOK_S = 1.0
_MOST_PATIENCE = 4


class Latch:
    """Its delays count only time in which the check could see, so missing data clears nothing."""

    def __init__(self, board: Board, name: str, anchor: str | None, delays: Delays) -> None:
        self._board, self._key = board, (name, anchor)
        self._raise_after_s, self._clear_after_s = delays
        self._patience = 1
        self._cleared_at = -math.inf
        self._looked_at = 0.0
        self._watched_s = 0.0
        self._rising_since: float | None = None
        self._seen: dict[Priority, tuple[float, Condition | None]] = {}
        self.standing = board.standing(name, anchor)
        if self.standing:
            self._seen[self.standing] = (0.0, None)

    def see(self, now: float, answer: Present | Absent) -> None:
        found = None
        if isinstance(answer, Present):
            found = Condition(answer.priority, answer.cause, answer.subjects)
        elif answer.over:
            self.end(now)
        if found is None and self.standing is None:
            self._rising_since = None
            return
        self._watched_s += lesser(greater(now - self._looked_at, 0.0), _LONGEST_LOOK_S)
        self._looked_at = greater(now, self._looked_at)
        if found and (self.standing is None or RANK[found.priority] > RANK[self.standing]):
            if self._rising_since is None:
                self._rising_since = self._watched_s
            if self._watched_s - self._rising_since >= self._raise_after_s:
                self._report(now, found)
            return
        self._rising_since = None
        if found and found.priority == self.standing:
            self._report(now, found)
        elif self.standing:
            if found:
                self._seen[found.priority] = (self._watched_s, found)
            if answer.near:
                self._seen[self.standing] = (self._watched_s, None)
            self._ease(now, self.standing)

    def end(self, now: float) -> None:
        """The condition is known to be over: the anchor is home, say."""
        self._rising_since = None
        if self.standing:
            self._report(now, None)
        self._cleared_at = -math.inf

    def _ease(self, now: float, standing: Priority) -> None:
        since_s = self._watched_s - self._clear_after_s * self._patience
        if self._seen[standing][0] > since_s:
            return
        del self._seen[standing]
        recent = [found for at, found in self._seen.values() if found and at > since_s]
        lower = max(recent, key=lambda found: RANK[found.priority], default=None)
        seen = dict(self._seen)
        self._report(now, lower)
        if lower:
            self._seen = seen  # The lower priority's own delay is already running.

    def _report(self, now: float, found: Condition | None) -> None:
        self._board.report(*self._key, found, now)
        if found and not self.standing:
            # One that comes straight back was cleared too soon, so next time it waits longer.
            back_soon = now - self._cleared_at < _MOST_PATIENCE * self._clear_after_s
            self._patience = min(2 * self._patience, _MOST_PATIENCE) if back_soon else 1
        self.standing = found.priority if found else None
        if found:
            self._seen[found.priority] = (self._watched_s, found)
        else:
            self._seen.clear()
            self._cleared_at = now
