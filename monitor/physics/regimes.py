"""The elastic catenary's equations, a function for each regime and each known quantity.

The seabed is flat and gives the chain no friction. Each function takes floats or numpy arrays,
with the matching `Maths`, and returns the forces at the hawse as (horizontal, vertical) in kN.
`length` is the unstretched chain outboard and `height` the hawse above the seabed, in metres.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

from monitor.physics.units import STEEL_IN_WATER, weight_kn

Number: TypeAlias = Any  # A float, or an array of them.
Forces: TypeAlias = tuple[Number, Number]

_MOST_STEPS = 60
_CLOSE_ENOUGH = 1e-4  # Newton's last step, in logarithms; what is left is about its square.
_TINY = 1e-12


@dataclass(frozen=True, slots=True)
class Cable:
    weight_kn_m: float
    """Submerged."""
    stiffness_kn: float
    """EA. Pass `math.inf` for a chain that does not stretch."""

    @classmethod
    def stud_link(cls, diameter_mm: float, submerged_kg_m: float | None = None) -> Self:
        mass_kg_m = submerged_kg_m or 0.0219 * diameter_mm**2 * STEEL_IN_WATER
        return cls(weight_kn(mass_kg_m), 101 * diameter_mm**2)


@dataclass(frozen=True, slots=True)
class Maths:
    """The operations that floats and arrays spell differently."""

    sqrt: Callable[[Number], Number]
    exp: Callable[[Number], Number]
    log: Callable[[Number], Number]
    asinh: Callable[[Number], Number]
    sinh: Callable[[Number], Number]
    lesser: Callable[[Number, Number], Number]
    greater: Callable[[Number, Number], Number]
    largest_size: Callable[[Number], float]


def hanging_weight(m: Maths, cable: Cable, height: Number) -> Number:
    """The tension with the chain up and down: the least that a chain on the seabed can show."""
    return grounded_by_pull(m, cable, height, 0.0)[1]


def lift_off_pull(m: Maths, cable: Cable, length: Number, height: Number) -> Number:
    """The horizontal pull that lifts the last link off the seabed."""
    weight = cable.weight_kn_m * length
    excess = m.greater(cable.weight_kn_m * height - weight**2 / (2 * cable.stiffness_kn), _TINY)
    return m.greater((weight**2 - excess**2) / (2 * excess), 0.0)


def grounded_by_pull(m: Maths, cable: Cable, height: Number, pull: Number) -> Forces:
    # T - H is w·h, less a little for stretch.
    rise = cable.weight_kn_m * height
    b = 1.0 + pull / cable.stiffness_kn
    excess = 2.0 * rise / (b + m.sqrt(b * b + 2.0 * rise / cable.stiffness_kn))
    return pull, m.sqrt(excess * (excess + 2.0 * pull))


def grounded_by_tension(m: Maths, cable: Cable, height: Number, tension: Number) -> Forces:
    rise = cable.weight_kn_m * height
    b = 1.0 + tension / cable.stiffness_kn
    excess = 2.0 * rise / (b + m.sqrt(b * b - 2.0 * rise / cable.stiffness_kn))
    pull = m.greater(tension - excess, 0.0)
    return pull, m.sqrt(excess * (excess + 2.0 * pull))


def grounded_by_reach(
    m: Maths, cable: Cable, length: Number, height: Number, reach: Number, most_pull: Number
) -> Forces:
    """Newton's method on the logarithm of the pull, which spans many decades."""
    w, give = cable.weight_kn_m, length / cable.stiffness_kn
    slack_reach = length - hanging_weight(m, cable, height) / w
    gain = m.greater(reach - slack_reach, _TINY)
    taken_up = m.lesser(gain / height, 0.99)
    pull = m.lesser(w * height * 0.22 * taken_up**1.1 / (1 - taken_up) ** 2, most_pull)
    for _ in range(_MOST_STEPS):
        vertical = grounded_by_pull(m, cable, height, pull)[1]
        angle = m.asinh(vertical / pull)
        gained = m.greater(
            length - slack_reach + (pull * angle - vertical) / w + pull * give, _TINY
        )
        slope = (angle - 2 * vertical / (pull + m.sqrt(pull**2 + vertical**2))) / w + give
        step = m.log(gain / gained) * gained / (slope * pull)
        step = m.greater(m.lesser(step, 2.0), -2.0)
        pull = pull * m.exp(step)
        if m.largest_size(step) < _CLOSE_ENOUGH:
            break
    return grounded_by_pull(m, cable, height, pull)


def lifted_by_pull(m: Maths, cable: Cable, length: Number, height: Number, pull: Number) -> Forces:
    """Newton's method on the vertical force at mid-length. From below, it cannot overshoot."""
    half, ea = cable.weight_kn_m * length / 2, cable.stiffness_kn
    middle = half
    for _ in range(_MOST_STEPS):
        top = m.sqrt(pull**2 + (middle + half) ** 2)
        foot = m.sqrt(pull**2 + (middle - half) ** 2) + _TINY
        short = height / length - 2 * middle / (top + foot) - middle / ea
        slope = ((middle + half) / top - (middle - half) / foot) / (2 * half) + 1 / ea
        step = short / m.greater(slope, _TINY)
        middle = middle + step
        if m.largest_size(step / middle) < _CLOSE_ENOUGH**2:
            break
    return pull, middle + half


def lifted_by_tension(
    m: Maths, cable: Cable, length: Number, height: Number, tension: Number
) -> Forces:
    weight, ea = cable.weight_kn_m * length, cable.stiffness_kn
    b = 1 + tension / ea
    sine = 2 * height / length / (b + m.sqrt(b * b - 2 * weight * height / length / ea))
    vertical = m.lesser(sine * (tension - weight * sine / 2) + weight / 2, tension)
    return m.sqrt(tension**2 - vertical**2), vertical


def lifted_by_reach(
    m: Maths, cable: Cable, length: Number, height: Number, reach: Number
) -> Forces:
    """Newton's method on the logarithm of u = w·x / 2H, which is half the curve's turn.

    With e = w·L / 2EA, the chain's length gives (x·sinh u / (u + e))² + (h / (1 + e·coth u))² = L².
    """
    w = cable.weight_kn_m
    e = w * length / (2 * cable.stiffness_kn)
    chord2 = reach**2 + height**2
    spare = length**2 / chord2 - 1
    sag = reach**2 / (3 * chord2)
    knee = (2 * e / sag) ** (1 / 3)
    u = m.lesser(knee, 2 * e / m.greater(-spare, _TINY)) + m.sqrt(m.greater(spare, 0.0) / sag)
    u = m.greater(m.lesser(u, 3.0), _TINY)
    for _ in range(_MOST_STEPS):
        sinh = m.sinh(u)
        coth = m.sqrt(1 + sinh * sinh) / sinh
        across, up = (reach * sinh / (u + e)) ** 2, (height / (1 + e * coth)) ** 2
        slope = 2 * u * (across * (coth - 1 / (u + e)) + up * e / (sinh * sinh * (1 + e * coth)))
        step = m.log(length**2 / (across + up)) * (across + up) / m.greater(slope, _TINY)
        step = m.greater(m.lesser(step, 0.7), -0.7)
        u = u * m.exp(step)
        if m.largest_size(step) < _CLOSE_ENOUGH:
            break
    sinh = m.sinh(u)
    tanh = sinh / m.sqrt(1 + sinh * sinh)
    return w * reach / (2 * (u + e)), w * (height / (tanh + e) + length) / 2


def reach_under(m: Maths, cable: Cable, length: Number, forces: Forces) -> Number:
    """The horizontal distance from the anchor to the hawse, grounded or lifted."""
    pull, vertical = forces
    w = cable.weight_kn_m
    uplift = m.greater(vertical - w * length, 0.0)
    turn = m.asinh(vertical / (pull + _TINY)) - m.asinh(uplift / (pull + _TINY))
    return length - (vertical - uplift) / w + pull * (turn / w + length / cable.stiffness_kn)
