"""The horizontal pull against the holding: now, and where its peaks are heading."""

from statistics import StatisticsError, correlation, linear_regression

from msgspec import Struct

from monitor.watch.estimate.chain import Chain
from monitor.watch.estimate.riding import Riding
from monitor.watch.state import HoldingBasis

_SHEER_S = 300.0
_TREND_SHEERS = 8
_FEWEST_SHEERS = 4
_CLEAR_TREND = 0.8
_FARTHEST_FORECAST_S = 7200.0


class Pull(Struct, frozen=True, gc=False):
    peak_kn: float
    """Of the last second if it is `measured`, and otherwise of a sheer in this wind."""
    holding_kn: float | None
    basis: HoldingBasis | None
    """Of that holding."""
    measured: bool


def pull_on_anchor(riding: Riding) -> Pull | None:
    """None if it is not known, or if the anchor is not yet, or no longer, meant to hold."""
    chain, handling = riding.chain, riding.handling
    if chain is None or chain.length_m <= chain.height_m or riding.underfoot:
        return None
    if not handling.brought_up and (handling.phase == "heaving" or riding.at_short_stay):
        return None
    weather_kn = None if riding.gear.whole_load_measured else riding.sheer_pull_kn
    shape, measured = riding.peak_shape, True
    if shape is None or shape.horizontal_kn < (weather_kn or 0):
        if weather_kn is None or not handling.brought_up:
            return None
        shape, measured = chain.shape_under(weather_kn), False
    holding_kn, basis = chain.holding(shape)
    return Pull(shape.horizontal_kn, holding_kn, basis, measured)


class Peaks(Struct, frozen=True, gc=False):
    """The time and the pull of each of the last sheers' peaks."""

    sheers: tuple[tuple[float, float], ...] = ()

    def with_pull(self, now: float, pull_kn: float) -> "Peaks":
        sheers = self.sheers
        if not sheers or sheers[-1][0] // _SHEER_S != now // _SHEER_S:
            return Peaks((*sheers[1 - _TREND_SHEERS :], (now, pull_kn)))
        return Peaks((*sheers[:-1], (now, pull_kn))) if pull_kn > sheers[-1][1] else self

    def reaches_in_s(self, now: float, limit_kn: float) -> float | None:
        """When a clear rise meets the limit."""
        finished = self.sheers[:-1]
        if len(finished) < _FEWEST_SHEERS or now - self.sheers[-1][0] > _SHEER_S:
            return None
        times, pulls = [at - now for at, _ in finished], [pull for _, pull in finished]
        try:
            if correlation(times, pulls) < _CLEAR_TREND:
                return None
        except StatisticsError:  # The peaks are all the same.
            return None
        rise_kn_s, now_kn = linear_regression(times, pulls)
        left_s = max(limit_kn - max(now_kn, self.sheers[-1][1]), 0) / rise_kn_s
        return left_s if left_s <= _FARTHEST_FORECAST_S else None

    def veer_m(self, since: float, chain: Chain, share: float) -> float | None:
        """The further chain that would put the peak since then at this share of the holding."""
        recent = [pull for at, pull in self.sheers if at >= since]
        if not recent:
            return None
        wanted_m = chain.length_to_hold_m(max(recent), share) or 0.0
        return wanted_m - chain.length_m if wanted_m > chain.length_m else None
