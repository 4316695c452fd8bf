"""The hawse's distance from the mark, less the chain's reach, and how much that can mean."""

import math

from msgspec import Struct

from monitor.physics.floats import greater, lesser
from monitor.physics.geo import Place
from monitor.watch.estimate.bearings import along, bearing_deg, turned_to
from monitor.watch.estimate.fit import Fit
from monitor.watch.estimate.length import Length
from monitor.watch.estimate.reach import Reach
from monitor.watch.estimate.riding import Riding
from monitor.watch.estimate.running_median import WINDOW_S, RunningMedian
from monitor.watch.estimate.slow_error import SlowErrorEstimate
from monitor.watch.memory import Range

_RISE_SIGMAS = 1.5
_WANDER_SIGMAS = 4.0
"""A hawse farther out of place than this is there for a reason: a bight, or a foul."""
_BIGHT = {"let_go": 0.01, "crew": 0.03, "found": 0.04}
"""Slack that may hide in lightly pulled chain on the seabed, as a share of its length."""
_UNCOUNTED_BIGHT = 0.2
_USUAL_OFF, _STRAINED_OFF, _HEAVY_OFF = (1 - math.cos(math.radians(deg)) for deg in (20, 30, 50))
"""Of a ship's head from the line of her chain: commonly, at a new peak, and under a heavy pull."""
_LAG_M = 4.0
"""What a dragging anchor covers while the residual is being smoothed."""
_STUCK = 1.4
"""Times the reach's error: a load that is not rising may be one that friction has kept."""
_LEAST_SIGMAS = 3.3
"""Of the receiver's stated error, however well its track is smoothed."""
_NEW_PULL = 0.8
NEAR_HOLDING = 0.8
_FIXED, _FIXED_NEAR_HOLDING = 0.65, 0.5
"""The receiver's error is drawn anew every minute, so its rare values will come. An installation's
is drawn once, and needs only this share of the standard errors for the same risk. Near the
holding a drag is the likelier cause, and it needs fewer still."""


class RangeResidual(Struct, frozen=True, gc=False):
    hawse_m: complex
    outward: complex
    distance_m: float
    """Of the hawse from the mark. Without a heading, the least that it can be."""
    reach: Reach
    length_error_m: float
    """What the fit has found to add to the reach."""
    off_m: float
    """Beyond the likely reach, smoothed over some seconds. Negative is short of it."""
    beyond_m: float
    """Beyond all that a holding anchor explains, by every witness."""
    error_m: float
    """In those two, as one standard deviation."""
    fit_error_m: float
    fix_error_m: float
    model_error_m: float
    tolerance_m: float
    detectable_m: float
    strained: bool
    """The pull is near the holding, or near the most that it has been."""
    lying_off_deg: float | None
    surprise_m: float
    ranged: tuple[float, float, float, float, float, float | None]

    @property
    def sample(self) -> Range:
        """This second's, unsmoothed, for the fit to learn from."""
        return Range(*self.ranged)


class Ranging:
    def __init__(self) -> None:
        self._median = RunningMedian()
        self._slow_error = SlowErrorEstimate()
        self._unmeasured_at, self._unmeasured_m = -math.inf, 0.0

    def break_track(self) -> None:
        self._median = RunningMedian()
        self._slow_error.break_track()

    def residual(
        self, riding: Riding, antenna: Place, fit: Fit, length: Length, reach: Reach, held_kn: float
    ) -> RangeResidual | None:
        """`held_kn` is the most that the anchor has held."""
        ship, lever_m, guess = riding.ship, riding.tackle.lever_m, fit.guess
        antenna_m = complex(*fit.plane.metres(antenna))
        turn = None if ship.heading_deg is None else turned_to(ship.heading_deg)
        point_m = antenna_m if turn is None else antenna_m + lever_m * turn
        measure, arm_m = fit.measure(point_m, turn, length.said_m), abs(lever_m)
        distance_m, outward, fit_error_m = measure.distance_m, measure.outward, measure.error_m
        # Lying off the line of her chain brings the antenna nearer, by this times 1 - cos.
        bend_m = arm_m * reach.likely_m / greater(arm_m + reach.likely_m, 1e-3)
        bight = _BIGHT[guess.origin] if length.counted else _UNCOUNTED_BIGHT
        bight_m = reach.grounded_m * greater(1 - reach.straightening, 0) * bight
        fix_error_m = greater(ship.position_error_m, self._slow_error.error_m)
        if turn is None:
            extra_m, off_deg, shortfall_m = arm_m - _USUAL_OFF * bend_m, None, 0.0
            bight_m = math.hypot(bight_m, _USUAL_OFF * bend_m)
            allowance_m = _USUAL_OFF * bend_m
        else:
            extra_m, off_deg, allowance_m = 0.0, bearing_deg(-outward / turn), 0.0
            shortfall_m = distance_m - abs(antenna_m - fit.mark_m) + abs(lever_m + fit.lever_m)
            swing_m = arm_m * math.radians(ship.heading_error_deg)
            fix_error_m = math.hypot(fix_error_m, swing_m * along(turn, outward))

        length_error_m = length.said_m * (1 + fit.scale) - length.best_m
        surprise_m = distance_m - extra_m - reach.likely_m - length_error_m
        off_m = self._median.add(
            surprise_m,
            _RISE_SIGMAS * fix_error_m,
            smooth=ship.wander_m is not None and not reach.seaway_m,
        )
        if off_m is None:
            return None
        if not (measured := riding.gear.whole_load_measured):
            self._unmeasured_at, self._unmeasured_m = riding.now, reach.allowed_m - reach.likely_m
        elif riding.now - self._unmeasured_at < WINDOW_S:
            # The median is still of surprises against a guessed load, and keeps their allowance.
            off_m -= lesser(greater(off_m - surprise_m, 0.0), self._unmeasured_m)
        model_error_m = math.hypot(reach.error_m, bight_m)
        fixed = _FIXED_NEAR_HOLDING if reach.holding_used > NEAR_HOLDING else _FIXED
        error_m = math.hypot(fixed * fit_error_m, fix_error_m)
        sharp_m = math.hypot(_FIXED * fit_error_m, fix_error_m)
        if measured and reach.allowed_m == reach.likely_m:
            error_m = math.hypot(error_m, fixed * reach.error_m)
        error_m = math.hypot(error_m, reach.seaway_m)
        if measured and turn is not None and abs(off_m) < _WANDER_SIGMAS * error_m:
            self._slow_error.add(riding.now, off_m, model_error_m)

        # The lighter the pull, and the more often it has been held, the more proof a drag takes.
        vessel = riding.tackle.vessel
        thresholds = vessel.alerts.anchor_dragging
        sigmas, margin_m = thresholds.sigmas, thresholds.margin_m
        strained = (
            not measured
            or reach.peak_kn >= _NEW_PULL * held_kn
            or reach.holding_used > NEAR_HOLDING
        )
        doubt = 2 * (1 - lesser(reach.holding_used, 1.0)) + (not strained) if measured else 0.0
        doubt = 2.0 if measured and reach.anchor_unloaded else doubt
        tolerance_m = (sigmas + doubt) * error_m
        tolerance_m = greater(tolerance_m, _LEAST_SIGMAS * vessel.sensors.position_m)
        tolerance_m += margin_m

        allowance_m += guess.unknown_m + ship.fail_over_m
        # A wrong heading can only put the hawse too far off, and a wrong velocity can only spoil
        # the smoothing. So the antenna, and the position as received, must go along with it.
        excused = _HEAVY_OFF if reach.holding_used > 0.5 else _STRAINED_OFF
        excused_m = excused * bend_m if strained and not reach.anchor_unloaded else 0.0
        unsupported_m = greater(shortfall_m - excused_m, -along(ship.wander_m or 0j, outward))
        unsupported_m = greater(unsupported_m - 0.6 * tolerance_m, 0.0)
        beyond_m = off_m - (reach.allowed_m - reach.likely_m) - allowance_m - unsupported_m

        detectable_m = (sigmas + 3.5) * sharp_m + margin_m + _LAG_M
        detectable_m += 2 * allowance_m + (0.0 if measured else reach.taut_m - reach.allowed_m)
        if not measured or reach.pull_kn is None:
            detectable_m += (reach.taut_m - reach.likely_m) / 2
        if reach.straightening >= 1:
            detectable_m += greater(-off_m - sharp_m - model_error_m, 0.0)
        # Slack, hawse friction and a cell that reads high all put her nearer than the load says.
        excuse = greater(1 - reach.straightening, 0.0) + (0.0 if reach.rising else 0.7)
        excuse += 2 * reach.unexplained
        nearer_m = excuse * greater(-surprise_m, 0.0)
        stuck_m = _STUCK * reach.error_m if measured and not reach.rising else 0.0
        said_reach_m = reach.likely_m + extra_m + length.said_m - length.best_m
        return RangeResidual(
            measure.hawse_m + (0j if turn is not None else -arm_m * outward),
            outward,
            greater(distance_m - (arm_m if turn is None else 0.0), 0.0),
            reach,
            length_error_m,
            off_m,
            beyond_m,
            error_m,
            fit_error_m,
            fix_error_m,
            model_error_m,
            tolerance_m,
            detectable_m,
            strained and reach.straightening >= 1,
            off_deg,
            surprise_m,
            (
                point_m.real,
                point_m.imag,
                said_reach_m,
                length.said_m,
                math.hypot(model_error_m, nearer_m, stuck_m),
                ship.heading_deg,
            ),
        )
