"""Keeping the anchor's mark: made at touchdown, found on a late start, or given by the crew.

A surprise in the distance is laid to the length or the mark only while the anchor cannot be its
cause: before she has first ridden to it, or when she has swung with no load on it.
"""

import math
from dataclasses import replace

from msgspec import structs

from monitor.physics import geo
from monitor.watch.estimate import guesses
from monitor.watch.estimate.bearings import bearing_deg
from monitor.watch.estimate.fit import Fit
from monitor.watch.estimate.length import Length, Scale
from monitor.watch.estimate.reach import Reach, ReachModel
from monitor.watch.estimate.residual import NEAR_HOLDING, RangeResidual, Ranging
from monitor.watch.estimate.riding import Riding
from monitor.watch.memory import FitMemory, Guard, Guess, Range
from monitor.watch.state import Mark

_SURPRISE_SIGMAS = 3.0
_MOST_SLACK_M = 55.0
"""That a late start can have hidden on the seabed."""
_SURE = 4.0
"""Of the receiver's error: a fit that is any worse must go on learning, or it would see nothing."""
_MAY_HAVE_SLID_S = 900.0
_AGREED_RANGES = 3
_NEW_BEARING_DEG = 15.0
_MOST_SWING_SURPRISES = 3
_FALLING_BACK_S, _VEERING_PAUSE_S = 900.0, 120.0
_SURELY_LOADED = 0.8
_ELSEWHERE_M = 20_000.0
"""No drag explains this: she has anchored anew while the watch was off."""


class AnchorLocator:
    def __init__(self, memory: FitMemory | None, *, saw_let_go: bool) -> None:
        self._reach, self._ranging = ReachModel(), Ranging()
        self._marks_touchdown, self._restored = saw_let_go, memory is not None
        self._fit: Fit | None = None
        self._receiver_error_m = 1.6
        self._length: Length | None = None
        self._begun_at: float | None = -math.inf if memory else None
        self._slack_m, self._swing_surprises = 0.0, 0
        self._stale_length = False
        self._idle_at = self._near_holding_at = -math.inf
        self.guard: Guard | None = memory.guard if memory else None
        self.established = bool(memory and memory.established)
        """She has ridden to this mark under load, so a later surprise is the anchor's doing."""
        if memory:
            self._begin(memory.guess, memory.ranges)

    @property
    def mark(self) -> Mark | None:
        return self._fit.mark if self._fit else None

    @property
    def scale(self) -> Scale | None:
        fit = self._fit
        return Scale(fit.scale, fit.scale_error) if fit and not self._stale_length else None

    def place(self, at_m: complex) -> geo.Place | None:
        return self._fit.plane.place(at_m.real, at_m.imag) if self._fit else None

    def memory(self) -> FitMemory | None:
        if (fit := self._fit) is None:
            return None
        return FitMemory.model_construct(
            guess=fit.guess, ranges=fit.ranges, established=self.established, guard=self.guard
        )

    def start_from(self, guess: Guess | None) -> None:
        """With None, the anchor is found again from where she rides."""
        self._fit, self.guard, self._marks_touchdown = None, None, False
        self.established, self._stale_length, self._slack_m = False, True, 0.0
        if guess:
            self._begin(guess)

    def follow_drag(self, to_m: complex, outward: complex) -> None:
        """It was towed to this place, and is watched from there."""
        if (fit := self._fit) and (place := self.place(to_m)):
            moved_m, toward_deg = abs(to_m - fit.mark_m), bearing_deg(outward)
            self._begin(guesses.after_moving(fit.guess, place, moved_m, toward_deg, fit.scale))
            self.guard, self.established = None, True

    def measure_afresh(self) -> None:
        """Ranges taken with the wrong length or depth are wrong."""
        self._reach.forget_height()
        self.established, self._stale_length = False, True
        if self._fit and self._fit.guess.origin == "found":
            self._fit = None

    def each_second(self, riding: Riding, held_kn: float, *, learn: bool) -> RangeResidual | None:
        """The mark learns nothing while the anchor drags, say."""
        antenna, length = riding.ship.antenna, riding.length
        if self._begun_at is None:
            self._begun_at = riding.now
        gear = riding.gear
        if gear.brake.status == "ok" and not (gear.brake.bears or gear.on_stopper):
            self._idle_at = riding.now
        if antenna is None or length is None:
            return None
        self._receiver_error_m = riding.ship.position_error_m
        reach = self._reach.reach(riding, length)
        if (fit := self._fit_for(riding, antenna, length, reach)) is None:
            return None
        self.guard = self.guard or guesses.guard_round(riding.tackle, fit.guess, antenna)
        seen = self._ranging.residual(riding, antenna, fit, length, reach, held_kn)
        if length.basis == "typed" and fit.guess.heading_deg is not None:
            self.established = True  # The crew's word, and its error, are all there is to go by.
        if seen and not self.established:  # The first surprise would be laid to the length.
            seen = structs.replace(
                seen, detectable_m=seen.detectable_m + (_SURPRISE_SIGMAS + 2) * seen.fix_error_m
            )
        if seen is None or not learn or riding.under_way:
            return seen
        if not riding.should_hold:
            self._let_anchor_move(riding, fit, seen)
        elif fit.guess.unknown_m:
            self._find_direction(riding, fit, antenna, reach)
        elif not riding.ship.fail_over_m:
            self._learn(riding, fit, seen, length)
        return seen if self._fit is fit else None

    def _fit_for(
        self, riding: Riding, antenna: geo.Place, length: Length, reach: Reach
    ) -> Fit | None:
        was, self._length = self._length, length
        if was and was.counted != length.counted:
            self.measure_afresh()
        if self._restored and self._fit:
            self._restored = False
            if math.hypot(*self._fit.plane.metres(antenna)) > _ELSEWHERE_M:
                self.start_from(None)
        guess = self._fit.guess if self._fit else self._first_guess(riding, antenna, length, reach)
        if guess and (self._fit is None or self._stale_length):
            self._stale_length = False
            self._begin(guesses.with_length(guess, length))
        elif guess and guess.origin == "let_go" and self._reach.too_deep_m > 3 * guess.along_m:
            # It landed sooner than that depth said, and she had moved on when it was marked.
            self._begin(guesses.widened_all_round(guess, self._reach.too_deep_m, length.said_m))
        return self._fit

    def _begin(self, guess: Guess, ranges: tuple[Range, ...] = ()) -> None:
        self._fit = Fit(guess, ranges, self._receiver_error_m)
        self._ranging.break_track()

    def _first_guess(
        self, riding: Riding, antenna: geo.Place, length: Length, reach: Reach
    ) -> Guess | None:
        ship = riding.ship
        if self._marks_touchdown and not riding.should_hold:
            height_m = riding.height_m or riding.tackle.draught_m
            run_m = max(length.said_m - height_m - 5, 0) if length.counted else 0.0
            return guesses.at_let_go(riding.tackle, antenna, ship.heading_deg, height_m, run_m)
        if not riding.should_hold or 0 < len(riding.gear.recent) < 5:
            return None
        return guesses.found(riding.tackle, antenna, _lying_deg(riding, reach), reach)

    def _find_direction(self, riding: Riding, fit: Fit, antenna: geo.Place, reach: Reach) -> None:
        """The mark was made with no heading, and is known only as a circle."""
        antenna_m = complex(*fit.plane.metres(antenna))
        if fit.guess.origin == "let_go" and abs(antenna_m) > reach.likely_m / 2:
            self._begin(guesses.after_falling_back(fit.guess, antenna_m))
        elif fit.guess.origin == "found" and _lying_deg(riding, reach) is not None:
            self._fit = None

    def _let_anchor_move(self, riding: Riding, fit: Fit, seen: RangeResidual) -> None:
        """An anchor that is being hove on, or is underfoot, may move. Its mark goes with it."""
        self.established = False
        past_m = seen.off_m - (seen.reach.taut_m - seen.reach.likely_m) - fit.guess.unknown_m
        meant = riding.underfoot or riding.handling.phase == "heaving"
        if meant and past_m > 2 * seen.error_m:
            guard = self.guard
            self.follow_drag(fit.mark_m + past_m * seen.outward, seen.outward)
            self.guard, self.established = None if riding.underfoot else guard, False

    def _learn(self, riding: Riding, fit: Fit, seen: RangeResidual, length: Length) -> None:
        reach, measured = seen.reach, riding.gear.whole_load_measured
        if reach.holding_used > NEAR_HOLDING:
            self._near_holding_at = riding.now
        if not (self.established and seen.beyond_m < 2 * seen.error_m) and self._explain(
            riding, fit, seen, length
        ):
            return
        if riding.handling.phase != "riding" or not fit.due(riding.now, seen.fix_error_m):
            return
        if not (measured or length.counted) and self._falling_back(riding):
            return
        # Near the most that it has held, an anchor that seems farther off has likely moved.
        sure = self.established and seen.fit_error_m < _SURE * seen.fix_error_m
        farther = max(seen.off_m, seen.surprise_m) > seen.fix_error_m
        may_slide = seen.strained or riding.now - self._near_holding_at < _MAY_HAVE_SLID_S
        straining = sure and may_slide and (farther or (not measured and reach.holding_used > 1))
        glitch = abs(seen.surprise_m - seen.off_m) > 3 * max(seen.fix_error_m, reach.error_m)
        if straining or glitch or (length.basis == "absent" and not reach.peak_kn):
            return
        if not fit.ranges and seen.lying_off_deg is not None and fit.guess.origin == "let_go":
            wider = guesses.lying_off(fit.guess, abs(riding.tackle.lever_m), seen.lying_off_deg)
            if wider != fit.guess:
                fit = self._fit = Fit(wider, (), seen.fix_error_m)
                self.guard = None
        fit.offer(riding.now, seen.sample, seen.surprise_m, seen.fit_error_m, seen.fix_error_m)
        if self._loaded(riding, reach) and abs(seen.off_m) < _SURPRISE_SIGMAS * seen.error_m:
            self.established = True

    def _explain(self, riding: Riding, fit: Fit, seen: RangeResidual, length: Length) -> bool:
        """Whether a surprise was laid to the mark or the length."""
        reach, guess = seen.reach, fit.guess
        surprise_m = _SURPRISE_SIGMAS * math.hypot(seen.error_m, seen.model_error_m)
        too_far = seen.beyond_m > _SURPRISE_SIGMAS * seen.error_m
        too_near = (
            reach.pull_kn is not None and reach.straightening >= 1 and -seen.off_m > surprise_m
        )
        too_near &= not reach.unexplained or -seen.off_m > (riding.height_m or 0)
        too_near &= len(fit.ranges) < _AGREED_RANGES  # If it once agreed, the chain is now foul.
        if not (too_far or too_near):
            return False
        loaded = self._loaded(riding, reach)
        if self.established:
            swung = fit.nearest_range_deg(seen.outward) > _NEW_BEARING_DEG
            if not (
                swung and reach.anchor_unloaded and self._swing_surprises < _MOST_SWING_SURPRISES
            ):
                return False
            self._swing_surprises += 1
            self._begin(guesses.widened_all_round(guess, 3 * seen.off_m, length.said_m), fit.ranges)
            return True
        self._slack_m += max(seen.off_m, 0.0)
        if guess.origin == "found" and length.counted and self._slack_m > _MOST_SLACK_M:
            self.established = True
            return False
        by_m = abs(seen.off_m) + abs(fit.mark_m) + abs(fit.scale) * length.said_m
        wider = guesses.widened(
            guess, by_m, length.said_m, bearing_deg(seen.outward), farther=too_far
        )
        self._begin(wider, (replace(seen.sample, model_error_m=seen.model_error_m),))
        self.established = loaded
        return True

    def _loaded(self, riding: Riding, reach: Reach) -> bool:
        """While a cell keeps falling idle after the let-go, chain may be going out uncounted."""
        gear = riding.gear
        veering = self._falling_back(riding) and riding.now - self._idle_at < _VEERING_PAUSE_S
        if gear.whole_load_measured:
            return not (reach.anchor_unloaded or veering)
        return not veering or reach.holding_used > _SURELY_LOADED

    def _falling_back(self, riding: Riding) -> bool:
        return self._marks_touchdown and riding.now - (self._begun_at or 0) < _FALLING_BACK_S


def _lying_deg(riding: Riding, reach: Reach) -> float | None:
    """Without a heading, a ship that the wind has hold of lies to it."""
    ship = riding.ship
    if ship.heading_deg is None and reach.straightening >= 1:
        return ship.wind_from_deg
    return ship.heading_deg
