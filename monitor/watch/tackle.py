"""One anchor's gear, and the figures that follow from the ship's papers and her loading alone."""

from dataclasses import dataclass

from monitor.physics.catenary import Cable
from monitor.physics.units import STEEL_IN_WATER, weight_kn
from monitor.rules import riding
from monitor.rules.limits import GearLimits, gear_limits, last_shackle_m
from monitor.rules.windlass import windlass_pull
from monitor.vessel import Anchor, Vessel
from monitor.watch.sensors.counter import HOUSED_M


@dataclass(frozen=True, slots=True, eq=False)
class Tackle:
    vessel: Vessel
    name: str
    anchor: Anchor
    limits: GearLimits
    cable: Cable
    aboard_m: float
    """The chain that can be paid out."""
    draught_m: float
    hawse_height_m: float
    """Above the waterline."""
    dry_kn: float
    """What the chain between hawse and water weighs for want of buoyancy. The catenary omits it."""
    anchor_kn: float
    """The anchor's weight in water."""
    windlass_kn: float
    """The tension that it can heave against for half an hour."""
    housed_m: float
    """A count under this is an anchor at home, given the counter's error over a whole chain."""
    last_shackle_m: float
    lever_m: complex
    """From the antenna to the hawse: to starboard + ahead · j."""
    unit_pulls_kn: tuple[float, float, float]
    """Of one knot of wind, of the same in a sheer, and of one knot of current."""


def tackle_of(vessel: Vessel, name: str) -> Tackle:
    anchor, limits, antenna = vessel.anchors[name], gear_limits(vessel, name), vessel.navigation
    return Tackle(
        vessel=vessel,
        name=name,
        anchor=anchor,
        limits=limits,
        cable=limits.cable,
        aboard_m=anchor.chain.length_m,
        draught_m=vessel.vessel.draught_m,
        hawse_height_m=anchor.hawse_above_waterline_m,
        dry_kn=limits.cable.weight_kn_m * (1 / STEEL_IN_WATER - 1) * anchor.hawse_above_waterline_m,
        anchor_kn=weight_kn(anchor.mass_kg) * STEEL_IN_WATER,
        windlass_kn=windlass_pull(vessel, name).value,
        housed_m=HOUSED_M + vessel.sensors.counter_share * anchor.chain.length_m,
        last_shackle_m=last_shackle_m(anchor.chain.length_m),
        lever_m=complex(
            anchor.hawse_to_starboard_m - antenna.antenna_to_starboard_m,
            antenna.antenna_aft_of_bow_m - anchor.hawse_aft_of_bow_m,
        ),
        unit_pulls_kn=(
            riding.mean_pull_kn(vessel, 1, 0),
            riding.peak_pull_kn(vessel, 1, 0),
            riding.mean_pull_kn(vessel, 0, 1),
        ),
    )
