"""A load that collapses at once, and stays down though the ship has not ridden up to her anchor."""

from collections import deque
from statistics import median

from msgspec import Struct

from monitor.watch.estimate.riding import Riding

_FALL_S = 3
"""A whole chain sags only as the ship moves, which takes far longer."""
_LOADED, _COLLAPSED, _RECOVERED = 1.5, 1.2, 1.35
"""Tensions, as multiples of the hanging chain's weight."""
_LEAST_FALL = 1.35
"""Friction that lets go in the hawse pipe drops the load by less."""
_PULLED_S = 11
"""The load before must be a pull, not a jolt or one wave."""
_MEAN_S = 5


class Collapse(Struct, frozen=True, gc=False):
    at: float
    before_kn: float
    closing_to_m: float | None
    """Were the chain whole, the hawse would have to come this near the anchor to ease it so."""


class Continuity(Struct, frozen=True, gc=False):
    """What the load shows of whether the chain is whole."""

    tension_kn: float
    loaded: bool
    """There is more on it than a parted chain would weigh."""
    collapse: Collapse | None


class CollapseDetector:
    def __init__(self) -> None:
        self._recent_kn: deque[float] = deque(maxlen=_PULLED_S + _FALL_S + 1)
        self._distances_m: deque[float | None] = deque(maxlen=_FALL_S + 1)
        self._collapse: Collapse | None = None

    def each_second(self, riding: Riding, distance_m: float | None) -> Continuity | None:
        """None if the load cannot show it."""
        tension_kn, collapse = _tension_kn(riding), self._collapse
        # Veering eases the load too, but then the chain goes on moving after the fall.
        veered = collapse and riding.worked_at > collapse.at + 1
        if tension_kn is None or veered or riding.chain is None or riding.at_short_stay:
            self._recent_kn.clear()
            self._collapse = None
            return None
        recent_kn, hanging_kn = self._recent_kn, riding.hanging_kn
        recent_kn.append(tension_kn)
        self._distances_m.append(distance_m)
        if collapse:
            tension_kn = sum(list(recent_kn)[-_MEAN_S:]) / _MEAN_S
            recovered = riding.now - collapse.at >= _MEAN_S and tension_kn > min(
                _RECOVERED * hanging_kn, collapse.before_kn / _LEAST_FALL
            )
            near_m = collapse.closing_to_m
            if recovered or (distance_m is not None and near_m is not None and distance_m < near_m):
                self._collapse = None
        elif tension_kn < _COLLAPSED * hanging_kn and len(recent_kn) == recent_kn.maxlen:
            pulled_kn = list(recent_kn)[:_PULLED_S]
            before_kn = min(median(pulled_kn), pulled_kn[-1])
            # With a wrong zero, friction's small fall looks like much of a light load.
            by_friction_kn = _LEAST_FALL * tension_kn + riding.gear.zero_error_kn
            if before_kn > max(_LOADED * hanging_kn, by_friction_kn):
                closing_to_m = self._closing_to_m(riding, before_kn)
                self._collapse = Collapse(riding.now, before_kn, closing_to_m)
        return Continuity(tension_kn, tension_kn >= _LOADED * hanging_kn, self._collapse)

    def _closing_to_m(self, riding: Riding, before_kn: float) -> float | None:
        chain, distance_m = riding.chain, self._distances_m[0]
        if distance_m is None or chain is None:
            return None
        taut, eased = chain.shape_at(before_kn), chain.shape_at(_RECOVERED * riding.hanging_kn)
        noise_m = 3 * riding.ship.position_error_m
        return distance_m - max(0.7 * (taut.reach_m - eased.reach_m), noise_m)


def _tension_kn(riding: Riding) -> float | None:
    """Parted at the hawse, it unloads the cell as a stopper does. Only switches can tell."""
    gear = riding.gear
    brake_on, stopper_on, clutch_in = gear.switches
    if brake_on is False and not gear.on_stopper:
        return None
    if gear.whole_load_measured:
        return gear.recent[-1].mean_kn
    if gear.on_stopper:
        cell = gear.stopper
    elif brake_on and (stopper_on is False or not riding.tackle.anchor.stopper):
        cell = gear.brake
    else:
        return None
    return cell.load_kn if clutch_in is False else None
