"""A run of chain, from when it passes a windlass's speed until the brake has checked it."""

from msgspec import Struct
from msgspec.structs import replace

from monitor.physics.units import KNOT_M_S
from monitor.rules import riding as rules
from monitor.watch.estimate.riding import RUNNING_M_S, Riding

CHECKED_M_S = 0.5
"""A run is over when the brake has slowed it to this."""
GOING_OUT_M_S = 0.05
_LEAST_WAY_KNOTS = 1.0
_DROP_SHARE = 0.5
"""In deep water, a let-go runs this much of the depth past touchdown before it is checked."""


class Run(Struct, frozen=True, gc=False):
    from_m: float
    let_go: bool
    most_m: float
    """The longest that it should be."""
    most_way_knots: float
    """The speed from which the anchor can stop her."""
    braked: tuple[float, float] | None = None
    """When the brake went on, and the chain's speed then."""


def follow_run(run: Run | None, riding: Riding) -> Run | None:
    count = riding.gear.counter
    speed_m_s = count.speed.now_m_s
    if count.length_m is None or not count.working:
        return run
    if speed_m_s < CHECKED_M_S or (run is None and speed_m_s <= RUNNING_M_S):
        return None
    run = run or _begin(riding, count.length_m - speed_m_s)
    braked = (run.braked or (riding.now, speed_m_s)) if riding.gear.switches.brake_on else None
    return replace(run, braked=braked)


def bitter_end_in_s(riding: Riding, run: Run | None, *, uncontrolled: bool) -> float | None:
    """A normal let-go has no countdown."""
    count, left_m = riding.gear.counter, riding.left_m
    if left_m is None or not count.working:
        return None
    if uncontrolled:
        speed_m_s = count.speed.over_3_s_m_s
        if run:  # It may lag while there is slack, and then must keep up with the ship.
            speed_m_s = max(speed_m_s, (riding.ship.speed_knots or 0) * KNOT_M_S)
    elif run and run.let_go:
        return None
    else:
        speed_m_s = min(count.speed.now_m_s, count.speed.over_10_s_m_s)
    return left_m / speed_m_s if speed_m_s > GOING_OUT_M_S else None


def _begin(riding: Riding, from_m: float) -> Run:
    vessel, let_go = riding.tackle.vessel, not riding.handling.down
    thresholds = vessel.alerts.chain_runaway
    most_m = thresholds.run_m
    if let_go or riding.height_m is None:
        height_m = riding.height_m or vessel.alerts.design_envelope.depth_m
        most_m = max(height_m - from_m, 0) + max(most_m, _DROP_SHARE * height_m)
    depth_m = riding.ship.depth_m or 2 * vessel.vessel.draught_m
    way_knots = thresholds.way_kn or rules.stoppable_speed_kn(
        vessel, riding.tackle.name, depth_m, riding.setting.seabed
    )
    return Run(from_m, let_go, most_m, max(way_knots, _LEAST_WAY_KNOTS))
