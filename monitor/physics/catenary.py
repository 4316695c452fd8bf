"""The chain's shape for one reading: from the pull, from the tension, or from the reach."""

import math
from typing import Literal, NamedTuple

from monitor.physics import regimes
from monitor.physics.floats import greater, lesser
from monitor.physics.regimes import Cable, Forces, Maths

__all__ = ["Cable", "Regime", "Shape", "from_pull", "from_reach", "from_tension", "profile"]

Regime = Literal["hanging", "up_and_down", "grounded", "lifted"]
"""The anchor clear of the seabed; no pull; chain on the seabed; none on it."""

_FLOATS = Maths(math.sqrt, math.exp, math.log, math.asinh, math.sinh, lesser, greater, abs)


class Shape(NamedTuple):
    """Forces are at the hawse, outboard, and never negative."""

    regime: Regime
    tension_kn: float
    horizontal_kn: float
    vertical_kn: float
    reach_m: float
    """From the anchor to the hawse, horizontally. Up and down, the most that it can be."""
    hanging_m: float
    grounded_m: float
    uplift_deg: float
    """The chain's angle above the seabed at the anchor."""


def from_pull(
    cable: Cable, length_m: float, height_m: float, horizontal_kn: float, anchor_kn: float = 0.0
) -> Shape:
    """`height_m` is the hawse above the seabed; `anchor_kn` is the anchor's submerged weight."""
    _require(length_m, height_m, horizontal_kn)
    if length_m <= height_m:
        return _hanging(length_m, cable.weight_kn_m * length_m + anchor_kn)
    forces = regimes.grounded_by_pull(_FLOATS, cable, height_m, horizontal_kn)
    if forces[1] > cable.weight_kn_m * length_m:
        forces = regimes.lifted_by_pull(_FLOATS, cable, length_m, height_m, horizontal_kn)
    return _shape(cable, length_m, forces)


def from_tension(cable: Cable, length_m: float, height_m: float, tension_kn: float) -> Shape:
    """A tension under the hanging chain's own weight is read as that weight."""
    _require(length_m, height_m, tension_kn)
    if length_m <= height_m:
        return _hanging(length_m, tension_kn)
    return _shape(cable, length_m, _by_tension(cable, length_m, height_m, tension_kn))


def reach_at_tension(cable: Cable, length_m: float, height_m: float, tension_kn: float) -> float:
    """`from_tension`'s reach alone, for a chain that is known to be longer than the height."""
    forces = _by_tension(cable, length_m, height_m, tension_kn)
    reach_m: float = regimes.reach_under(_FLOATS, cable, length_m, forces)
    return reach_m


def from_reach(
    cable: Cable, length_m: float, height_m: float, reach_m: float, anchor_kn: float = 0.0
) -> Shape:
    """The load that holds the hawse `reach_m` from the anchor."""
    _require(length_m, height_m, reach_m)
    if length_m <= height_m or reach_m <= length_m - height_m:
        return from_pull(cable, length_m, height_m, 0.0, anchor_kn)
    slack = _shape(cable, length_m, regimes.grounded_by_pull(_FLOATS, cable, height_m, 0.0))
    if reach_m <= slack.reach_m:
        return slack
    most_kn = regimes.lift_off_pull(_FLOATS, cable, length_m, height_m)
    lift_off = (most_kn, cable.weight_kn_m * length_m)
    if reach_m <= regimes.reach_under(_FLOATS, cable, length_m, lift_off):
        forces = regimes.grounded_by_reach(_FLOATS, cable, length_m, height_m, reach_m, most_kn)
    elif math.isinf(cable.stiffness_kn) and math.hypot(reach_m, height_m) >= length_m:
        raise ValueError(f"{length_m} m of chain that does not stretch cannot reach {reach_m} m")
    else:
        forces = regimes.lifted_by_reach(_FLOATS, cable, length_m, height_m, reach_m)
    return _shape(cable, length_m, forces)


def profile(cable: Cable, shape: Shape, points: int = 24) -> list[tuple[float, float]]:
    """The hanging part, hawse first, as metres (out from the hawse, down from it)."""
    w, pull, top = cable.weight_kn_m, shape.horizontal_kn, shape.vertical_kn
    curve = []
    for index in range(points + 1):
        along_m = shape.hanging_m * index / points
        if pull <= 0:
            curve.append((0.0, along_m))
            continue
        here = top - w * along_m
        out_m = pull * (math.asinh(top / pull) - math.asinh(here / pull)) / w
        down_m = (math.hypot(pull, top) - math.hypot(pull, here)) / w
        strain = along_m / cable.stiffness_kn
        curve.append((out_m + pull * strain, down_m + (top + here) / 2 * strain))
    return curve


def _require(length_m: float, height_m: float, known: float) -> None:
    if not (0.0 <= length_m < math.inf and 0.0 < height_m < math.inf and 0.0 <= known < math.inf):
        raise ValueError(
            "the catenary needs a height above 0, and a length and a load or reach of 0 or more; "
            f"got height {height_m}, length {length_m} and {known}"
        )


def _by_tension(cable: Cable, length_m: float, height_m: float, tension_kn: float) -> Forces:
    forces = regimes.grounded_by_tension(_FLOATS, cable, height_m, tension_kn)
    if forces[1] > cable.weight_kn_m * length_m:
        return regimes.lifted_by_tension(_FLOATS, cable, length_m, height_m, tension_kn)
    return forces


def _hanging(length_m: float, tension_kn: float) -> Shape:
    return Shape("hanging", tension_kn, 0.0, tension_kn, 0.0, length_m, 0.0, 0.0)


def _shape(cable: Cable, length_m: float, forces: Forces) -> Shape:
    pull, vertical = forces
    tension_kn = math.hypot(pull, vertical)
    reach_m = regimes.reach_under(_FLOATS, cable, length_m, forces)
    if (uplift_kn := vertical - cable.weight_kn_m * length_m) > 0.0:
        uplift_deg = math.degrees(math.atan2(uplift_kn, pull))
        return Shape("lifted", tension_kn, pull, vertical, reach_m, length_m, 0.0, uplift_deg)
    regime: Regime = "grounded" if pull > 0.0 else "up_and_down"
    hanging_m = lesser(vertical / cable.weight_kn_m, length_m)
    return Shape(regime, tension_kn, pull, vertical, reach_m, hanging_m, length_m - hanging_m, 0.0)
