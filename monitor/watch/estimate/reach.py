"""How far from the anchor the load says the hawse should be, and how sure that is."""

import math
from collections import deque

from msgspec import Struct
from msgspec.structs import replace

from monitor.physics.floats import greater, lesser
from monitor.physics.holding import CHAIN_FRICTION
from monitor.watch.estimate.chain import Chain
from monitor.watch.estimate.length import Length
from monitor.watch.estimate.riding import Riding

_TIDE_M = 3.0
_PEAK_S = 180.0
"""An anchor moves at the peak of a sheer, and the position shows it some time after."""
_MEAN_S = 5
_HEAVIEST = 1.6
"""Times what a cell shows, for an installation that reads low."""
_SNATCH, _SEAWAY_SHARE = 1.6, 0.0057
"""A rise within five seconds; and how far out the reach of a measured, driven chain was."""
_EXPLAINED = 1.3
_TAUT = 0.6
"""Of the holding: even from a cell that reads double, such a pull means a straight chain."""
_RISE, _RISE_S = 1.02, 20
_DOUBT = 2.0
"""The holding, and an estimate from the wind, may each be out by this factor."""
_INSTALLED_SHARE = 0.25
"""What friction in the hawse pipe and an unmeasured brake lever do to a load."""
_EVEN = math.sqrt(12)
"""A span over this is the deviation of an error spread evenly across it."""
_FRICTION_DOUBT = 0.5


class Reach(Struct, frozen=True, gc=False):
    likely_m: float
    error_m: float
    allowed_m: float
    """The most that a holding anchor explains, but for `error_m` if the load is measured."""
    taut_m: float
    """Under twice the pull that should drag the anchor: the limit if the cell is wrong."""
    grounded_m: float
    pull_kn: float | None
    """None unless it is measured."""
    peak_kn: float
    """The highest pull of the last minutes or, if that is not measured, the weather's."""
    holding_used: float
    """That peak as a share of the holding."""
    straightening: float
    """The pull as a share of the friction on the grounded chain. From 1 it lies straight."""
    anchor_unloaded: bool
    """The chain's friction alone has held the ship for minutes, even on a slippery seabed."""
    rising: bool = False
    """Friction in the hawse pipe keeps a falling load on the cell, but not a rising one."""
    unexplained: bool = False
    """The weather does not account for this pull. A stream does, or else the cell reads high."""
    seaway_m: float = 0.0
    """The static catenary's further error, while waves snatch at the chain."""


class ReachModel:
    def __init__(self) -> None:
        self.too_deep_m = 0.0
        """How much deeper the sounder reads than the load allows."""
        self._height_at_mark_m: float | None = None
        self._peaks: deque[tuple[float, float]] = deque()
        self._earlier_kn: deque[float] = deque(maxlen=_RISE_S)
        self._snatched_until = -math.inf
        self._limits: tuple[tuple[object, ...], float, float] | None = None

    def forget_height(self) -> None:
        self._height_at_mark_m = None

    def reach(self, riding: Riding, length: Length) -> Reach:
        tackle, height_m = riding.tackle, riding.height_m
        if height_m is None:
            return self._unsounded(riding, length.best_m)
        # Deeper water under the ship does not shorten the chain's reach.
        self._height_at_mark_m = self._height_at_mark_m or height_m
        height_m = lesser(height_m, self._height_at_mark_m + _TIDE_M)
        # A cell bears at least the hanging chain, so a light load shows a sounder to read high.
        if borne_kn := riding.gear.least_borne_kn:
            hangs_m = _HEAVIEST * borne_kn / tackle.cable.weight_kn_m
            self.too_deep_m = greater(height_m - greater(hangs_m, tackle.draught_m), 0.0)
            height_m -= self.too_deep_m
        chain = Chain(tackle, greater(length.best_m, height_m + 0.1), height_m, riding.ground)
        if riding.gear.whole_load_measured:
            return self._measured(riding, chain)
        return self._estimated(riding, chain)

    def _measured(self, riding: Riding, chain: Chain) -> Reach:
        recent, tackle = riding.gear.recent[-_MEAN_S:], chain.tackle
        mean_kn = sum([second.mean_kn for second in recent]) / len(recent)
        self._earlier_kn.append(mean_kn)
        if recent[-1].most_kn > _SNATCH * greater(recent[0].least_kn, 2 * riding.hanging_kn):
            self._snatched_until = riding.now + _PEAK_S
        weight_kn_m = tackle.cable.weight_kn_m
        doubt_kn = mean_kn * greater(tackle.vessel.sensors.load_share, _INSTALLED_SHARE)
        doubt_kn += riding.gear.zero_error_kn + weight_kn_m * riding.ship.depth_error_m
        likely = chain.shape_at(mean_kn)
        span_m = chain.reach_at_m(mean_kn + doubt_kn) - chain.reach_at_m(mean_kn - doubt_kn)
        holding_kn, taut_m = self._holding(chain)
        taut_m = greater(taut_m, likely.reach_m)
        peak_kn = self._recent_peak_kn(riding.now, likely.horizontal_kn)
        friction_kn = greater(CHAIN_FRICTION * weight_kn_m * likely.grounded_m, 1e-3)
        # A cell may read low, so a wind that would load the anchor is believed too.
        felt_kn = greater(peak_kn, (riding.weather_pull_kn or 0.0) / _DOUBT)
        sheer_kn = riding.sheer_pull_kn
        unloaded = felt_kn < _FRICTION_DOUBT * friction_kn
        return Reach(
            likely.reach_m,
            span_m / _EVEN,
            taut_m if unloaded else likely.reach_m,
            taut_m,
            likely.grounded_m,
            likely.horizontal_kn,
            peak_kn,
            peak_kn / holding_kn,
            likely.horizontal_kn / friction_kn,
            unloaded,
            mean_kn > _RISE * self._earlier_kn[0],
            sheer_kn is not None
            and _EXPLAINED * sheer_kn < likely.horizontal_kn < _TAUT * holding_kn,
            _SEAWAY_SHARE * chain.length_m if riding.now < self._snatched_until else 0.0,
        )

    def _estimated(self, riding: Riding, chain: Chain) -> Reach:
        """With no cell, allow the pull that would drag her, or more if the wind says so."""
        holding_kn, taut_m = self._holding(chain)
        pull_kn, peak_kn = riding.weather_pull_kn, riding.sheer_pull_kn
        if pull_kn is None or peak_kn is None:
            low_kn, high_kn, allowed_m = 0.0, holding_kn, taut_m
        else:
            low_kn, high_kn = pull_kn / _DOUBT, peak_kn
            allowed_m = chain.shape_under(greater(holding_kn, peak_kn)).reach_m
        low, high = chain.shape_under(low_kn), chain.shape_under(high_kn)
        friction_kn = greater(
            CHAIN_FRICTION * chain.tackle.cable.weight_kn_m * low.grounded_m, 1e-3
        )
        return Reach(
            (low.reach_m + high.reach_m) / 2,
            (high.reach_m - low.reach_m) / _EVEN,
            allowed_m,
            greater(taut_m, allowed_m),
            low.grounded_m,
            None,
            high_kn,
            high_kn / holding_kn,
            (pull_kn or 0.0) / friction_kn,
            False,  # Only a cell can say so: a stream that nobody measures may be loading it.
        )

    def _unsounded(self, riding: Riding, length_m: float) -> Reach:
        """The water is somewhere between her draught and what the usual scope would be for."""
        tackle = riding.tackle
        dry_m = tackle.hawse_height_m
        least_m = lesser(tackle.draught_m + dry_m, length_m / 2)
        usual_m = greater(length_m / 7 + dry_m, least_m)
        chain = Chain(tackle, greater(length_m, usual_m + 0.1), usual_m, riding.ground)
        measured = riding.gear.whole_load_measured
        usual = self._measured(riding, chain) if measured else self._estimated(riding, chain)
        error_m = math.hypot(usual.error_m, (chain.length_m - usual.likely_m) / 3)
        allowed_m = usual.allowed_m if measured and not usual.anchor_unloaded else length_m
        return replace(usual, error_m=error_m, allowed_m=allowed_m, taut_m=length_m, pull_kn=None)

    def _holding(self, chain: Chain) -> tuple[float, float]:
        """The pull that should drag the anchor, and the reach under twice that."""
        key = (round(10 * chain.length_m), round(chain.height_m), chain.ground)
        if self._limits is None or self._limits[0] != key:
            paper, learnt = chain.on_paper(), chain.learnt()
            paper_kn = paper.horizontal_kn if paper else 1e-3
            holding_kn = learnt[1] if learnt else paper_kn
            taut = chain.shape_under(_DOUBT * greater(holding_kn, paper_kn))
            self._limits = (key, greater(holding_kn, 1e-3), taut.reach_m)
        return self._limits[1:]

    def _recent_peak_kn(self, now: float, pull_kn: float) -> float:
        peaks = self._peaks
        while peaks and peaks[-1][1] <= pull_kn:
            peaks.pop()
        peaks.append((now, pull_kn))
        while peaks[0][0] < now - _PEAK_S:
            peaks.popleft()
        return peaks[0][1]
