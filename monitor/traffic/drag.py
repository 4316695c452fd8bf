"""Whether a run of her bow is more than swinging and slack chain can explain.

Her anchor lies ahead of her bow, within her chain's reach. If she then turns through an angle, the
bow can go reach × (1 − cos) astern along her new heading, and reach × sin sideways, with the
anchor fast. What is left over is slack chain straightening, or a drag. Slack comes out slowly and
stops, and she has often been that far back before.
"""

import cmath
import math
from typing import NamedTuple

from monitor.physics.units import KNOT_M_S, SHACKLE_M
from monitor.traffic.berth import FIX_ERROR_M, Berth, Fix, dot, velocity_m_s

_QUICK_RUN_M = 3 * SHACKLE_M  # More than a crew commonly veers at one time.
_SLOW_RUN_M = 6 * SHACKLE_M  # Real ships fall back 120 m in half an hour as slack comes out.
_SLACK_M_S = 0.2 * KNOT_M_S  # Half as fast again as that.
_CHAIN_LAGS_S = 900  # After she swings, the bight on the bottom still leads the old way.
_LEAD_RAD = math.radians(20)  # Wind across the stream holds her head this far off the chain.
_STRAIGHT = 0.06  # An arc as long as its radius bows out by twice this share of its chord.


class Run(NamedTuple):
    start: Fix
    sure: bool
    """Her speed and course bear it out. If not, it may be one bad position."""


def unexplained_run(berth: Berth, now: Fix, since: float) -> Run | None:
    """The shortest run to `now`, begun no earlier than `since`, that looks like a drag."""
    fixes = [fix for fix in berth.recent if fix.time >= since - _CHAIN_LAGS_S]
    if not now.ahead:
        return _straight_run(berth, [fix for fix in fixes if fix.time >= since], now)
    fixes = [fix for fix in fixes if fix.ahead]
    cosine, seen = 1.0, len(fixes)
    for start in reversed(fixes):
        if start.time < since:
            break
        run = now.bow - start.bow
        if abs(run) < _QUICK_RUN_M:
            continue
        while seen and fixes[seen - 1].time >= start.time - _CHAIN_LAGS_S:
            seen -= 1
            cosine = min(cosine, dot(fixes[seen].ahead, now.ahead))
        going = still_going(fixes[-1], now, run)
        needed_m = _SLACK_M_S * (now.time - start.time) if going else math.inf
        if (
            _beyond_swing(berth, run / now.ahead, cosine, needed_m)
            and berth.new_ground_m(now, run / abs(run), start.time) > FIX_ERROR_M
        ):
            return Run(start, going)
    return None


def _beyond_swing(berth: Berth, run: complex, cosine: float, slack_m: float) -> bool:
    """`run` is in her own frame: ahead, and to port times j."""
    doubt_m = berth.bow_doubt_m * math.sqrt(max(2 - 2 * cosine, 0))
    off_stern = max(abs(cmath.phase(-run)) - _LEAD_RAD, 0)
    astern_m = abs(run) * math.cos(off_stern) - berth.reach_m * (1 - cosine) - doubt_m
    if astern_m > min(max(slack_m, _QUICK_RUN_M), _SLOW_RUN_M):
        return True
    # With the anchor broken out, her bow falls off and she goes broadside.
    sine = math.sqrt(1 - min(max(cosine, 0), 1) ** 2)
    sideways_m = abs(run.imag) - berth.reach_m * sine - doubt_m
    return sideways_m > _SLOW_RUN_M and run.real < abs(run.imag) / 2


def still_going(last: Fix, now: Fix, run: complex) -> bool:
    """Her last step and her reported speed both carry the run on, and agree with each other."""
    step_m_s, said_m_s = way_m_s(last, now, run)
    return min(step_m_s, said_m_s) > 0.8 * _SLACK_M_S and said_m_s > step_m_s / 2


def way_m_s(last: Fix, now: Fix, run: complex) -> tuple[float, float]:
    """Her speed along the run: by her last step, and by her own report."""
    toward = run / (abs(run) or 1)
    step_m_s = dot(now.bow - last.bow, toward) / (now.time - last.time)
    return step_m_s, dot(velocity_m_s(now.report) or 0j, toward)


def _straight_run(berth: Berth, fixes: list[Fix], now: Fix) -> Run | None:
    """With no heading: a swing takes her antenna round an arc, and a drag along a line."""
    needed_m = berth.reach_m + max(berth.reach_m, berth.lever_m)
    for index in reversed(range(len(fixes) - 2)):
        start = fixes[index]
        run = now.antenna - start.antenna
        if abs(run) > needed_m:
            shares = [(fix.antenna - start.antenna) / run for fix in fixes[index:]]
            midway = any(0.25 < share.real < 0.75 for share in shares)
            straight = all(abs(share.imag) < _STRAIGHT for share in shares)
            return Run(start, sure=False) if midway and straight else None
    return None
