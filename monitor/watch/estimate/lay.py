"""All that is known of one anchor while it lies on the seabed. It is discarded on weighing."""

import math

from msgspec import Struct

from monitor.physics import geo
from monitor.physics.floats import greater, lesser
from monitor.watch.estimate.collapse import CollapseDetector, Continuity
from monitor.watch.estimate.ground import GroundRecord
from monitor.watch.estimate.length import Scale
from monitor.watch.estimate.locator import AnchorLocator
from monitor.watch.estimate.pull import Peaks, Pull, pull_on_anchor
from monitor.watch.estimate.residual import RangeResidual
from monitor.watch.estimate.riding import Riding
from monitor.watch.estimate.running_median import WINDOW_S
from monitor.watch.estimate.towing import Towing
from monitor.watch.memory import FitMemory, Guard, Guess, LayMemory
from monitor.watch.state import Drag, Mark, PastDrag

USEFUL_M = 150.0
"""A watch that sees only a longer drag than this cannot say that there was none."""
_OUTSIDE_S = 20
"""Outlasts a glitch in the position."""
_GUARD_LAG_M = 10.0
_MOST_DRAGS = 50


class Lie(Struct, frozen=True, gc=False):
    """How the anchor lies, as of the last whole second."""

    mark: Mark | None = None
    residual: RangeResidual | None = None
    guard: Guard | None = None
    past_guard_m: float | None = None
    """How far the antenna is outside the guard circle. Negative is inside."""
    left_guard: bool = False
    drag: Drag | None = None
    """The one that goes on."""
    towed_to: geo.Place | None = None
    still_s: float = 0.0
    """For how long a dragging anchor has been seen not to move."""
    drags: tuple[PastDrag, ...] = ()
    pull: Pull | None = None
    peaks: Peaks = Peaks()
    continuity: Continuity | None = None
    just_held: bool = False
    """A drag was found to be over in this second."""
    first_mark: Mark | None = None
    """Where the anchor lay before it dragged."""

    @property
    def detectable_drag_m(self) -> float | None:
        if self.past_guard_m is None:
            return None
        by_guard_m = greater(-self.past_guard_m, 0.0) + _GUARD_LAG_M
        if self.residual is None:
            return by_guard_m
        return (
            self.residual.detectable_m
            if self.drag
            else lesser(self.residual.detectable_m, by_guard_m)
        )

    @property
    def alarm_radius_m(self) -> float | None:
        """Under a heavy pull, so that it does not move with the load."""
        by_guard_m = self.guard.radius_m if self.guard else None
        if (seen := self.residual) is None or by_guard_m is None:
            return by_guard_m
        return lesser(seen.reach.taut_m + seen.length_error_m + seen.detectable_m, by_guard_m)

    @property
    def dragged_m(self) -> float | None:
        if self.drags:
            return sum(drag.moved_m for drag in self.drags)
        return 0.0 if (self.detectable_drag_m or math.inf) <= USEFUL_M else None


class Lay:
    def __init__(self, memory: LayMemory, fit: FitMemory | None) -> None:
        self.let_go_at, self.by_crew = memory.let_go_at, memory.by_crew
        self.typed_chain_m = memory.typed_chain_m
        self.ground = GroundRecord(memory.held, memory.slid)
        self._locator = AnchorLocator(fit, saw_let_go=fit is None and memory.let_go_at is not None)
        self._collapse = CollapseDetector()
        self._towing: Towing | None = None
        self._drags = memory.drags
        self._in_place_at: float | None = None
        self._guard_plane: tuple[Guard, geo.Plane] | None = None
        self._outside_s = 0
        self.lie = Lie(self._locator.mark, drags=self._drags)

    @property
    def scale(self) -> Scale | None:
        return self._locator.scale

    def each_second(self, riding: Riding, utc: float, *, dragging: bool, parted: bool) -> None:
        """`dragging` and `parted` are the last second's verdicts."""
        was, now, held = self.lie, riding.now, self.ground.held
        adrift = dragging or parted or bool(was.continuity and was.continuity.collapse)
        seen = self._locator.each_second(riding, held.pull_kn if held else 0.0, learn=not adrift)
        if dragging and parted:  # It is the ship that drifts. The anchor stays where it was.
            self._end_drag(utc)
        elif dragging and seen:
            self._tow(riding, seen, utc)
            seen = seen if self._towing else None
        elif not dragging:
            self._end_drag(utc)
            self.ground.ride(now, seen if riding.should_hold else None, riding.length_m)
            if seen is None or seen.beyond_m < seen.error_m:
                self._in_place_at = now - WINDOW_S / 2  # The residual is that old.
        past_m, towing, pull = self._past_guard_m(riding), self._towing, pull_on_anchor(riding)
        mark = self._locator.mark
        self.lie = Lie(
            mark,
            seen,
            self._locator.guard,
            past_m,
            self._outside_s >= _OUTSIDE_S,
            towing.drag if towing else None,
            self._locator.place(towing.anchor_m) if towing else None,
            towing.still_s if towing else 0.0,
            self._drags,
            pull,
            was.peaks.with_pull(now, pull.peak_kn) if pull else was.peaks,
            self._collapse.each_second(riding, seen.distance_m if seen else None),
            bool(was.drag and not towing and not parted),
            was.first_mark if self._drags else mark,
        )

    def memory(self) -> tuple[LayMemory, FitMemory | None]:
        """A drag that goes on is kept to ten metres, so that the memory changes seldom."""
        drags = self._drags
        if drags and drags[-1].ended is None:
            drags = (
                *drags[:-1],
                drags[-1].model_copy(update={"moved_m": drags[-1].moved_m // 10 * 10}),
            )
        kept = LayMemory.model_construct(
            let_go_at=self.let_go_at,
            typed_chain_m=self.typed_chain_m,
            by_crew=self.by_crew,
            held=self.ground.held,
            slid=self.ground.slid,
            drags=drags,
        )
        return kept, self._locator.memory()

    def measure_afresh(self, wrong_since: float | None = None) -> None:
        """The length or the depth was wrong. What was made of it since then is forgotten."""
        if wrong_since is not None and any(drag.began >= wrong_since for drag in self._drags):
            self._drags = tuple(drag for drag in self._drags if drag.began < wrong_since)
            self._towing, self.ground = None, GroundRecord(None, None)
        self.ground.held = None
        self.lie = Lie(
            self._locator.mark, drags=self._drags, drag=self.lie.drag if self._towing else None
        )
        if self._towing is None:
            self._locator.measure_afresh()

    def start_from(self, guess: Guess | None, utc: float) -> None:
        """The crew says where the anchor is or, with None, that it holds wherever it now lies."""
        if self._towing and guess is None:
            self._locator.follow_drag(self._towing.anchor_m, self._towing.outward)
        else:
            self._locator.start_from(guess)
        self._end_drag(utc)
        self._collapse, self._outside_s = CollapseDetector(), 0
        self.lie = Lie(
            self._locator.mark,
            drags=self._drags,
            peaks=self.lie.peaks,
            first_mark=self.lie.first_mark,
        )

    def _tow(self, riding: Riding, seen: RangeResidual, utc: float) -> None:
        now = riding.now
        if self._towing is None:
            began = now if self._in_place_at is None else self._in_place_at
            self._towing = Towing(riding, began, seen)
            if not self._drags or self._drags[-1].ended is not None:  # Or it outlasted a restart.
                pull_kn = self.ground.slide(began) if not seen.reach.anchor_unloaded else None
                drag = PastDrag(began=utc - (now - began), ended=None, moved_m=0.0, pull_kn=pull_kn)
                self._drags = (*self._drags[1 - _MOST_DRAGS :], drag)
        towing = self._towing
        towing.follow(riding, seen)
        if towing.drag.moved_m > self._drags[-1].moved_m + 0.1:
            moved = {"moved_m": round(towing.drag.moved_m, 1)}
            self._drags = (*self._drags[:-1], self._drags[-1].model_copy(update=moved))
        if towing.holds_again:
            self._locator.follow_drag(towing.anchor_m, towing.outward)
            self._end_drag(utc - towing.still_s)

    def _end_drag(self, utc: float) -> None:
        self._towing = None
        if self._drags and self._drags[-1].ended is None:
            self._drags = (*self._drags[:-1], self._drags[-1].model_copy(update={"ended": utc}))

    def _past_guard_m(self, riding: Riding) -> float | None:
        guard, antenna = self._locator.guard, riding.ship.antenna
        if guard is None or antenna is None:
            self._outside_s = self._outside_s if guard else 0
            return None
        if self._guard_plane is None or self._guard_plane[0] is not guard:
            self._guard_plane = (guard, geo.Plane(geo.Place(guard.lat, guard.lon)))
        past_m = math.hypot(*self._guard_plane[1].metres(antenna)) - guard.radius_m
        past_m -= 4 * riding.ship.position_error_m + riding.ship.fail_over_m
        self._outside_s = self._outside_s + 1 if past_m > 0 else 0
        return past_m
