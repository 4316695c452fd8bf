"""How one anchor's chain stands at a moment, before anything is known of where the anchor lies."""

from msgspec import Struct

from monitor.physics.catenary import Shape
from monitor.vessel import Seabed
from monitor.watch.estimate.chain import Chain, Ground
from monitor.watch.estimate.length import Length
from monitor.watch.estimate.phases import Handling
from monitor.watch.state import Carrier, Orders
from monitor.watch.tackle import Tackle
from monitor.watch.trust.gear import Gear
from monitor.watch.trust.ship import Ship

RUNNING_M_S = 1.5
"""Faster than a windlass walks out, or than chain is veered to a ship's sternway."""
UNDER_WAY_KNOTS = 4.0
"""Faster than a ship is meant to anchor at, or can drag."""


class Setting(Struct, frozen=True, gc=False):
    """What the crew has set, and what the other anchors did in the last second."""

    seabed: Seabed
    orders: Orders | None = None
    rides_to_another: bool = False
    """To a longer chain."""
    another_down: bool = False
    should_be_heard: bool = False
    """Its windlass has had sensors, or another's has."""


class Riding(Struct, frozen=True, gc=False):
    now: float
    tackle: Tackle
    ship: Ship
    gear: Gear
    setting: Setting
    handling: Handling
    worked_at: float
    """When the chain last moved."""
    length: Length | None
    length_m: float | None
    """None unless it is known well enough to judge by."""
    ground: Ground
    height_m: float | None
    """Of the hawse above the seabed."""
    hanging_kn: float
    """The least tension that there can be with this much chain out."""
    chain: Chain | None
    """None without a length or a depth."""
    peak_shape: Shape | None
    """The catenary at the highest tension measured in the last second."""
    proof_kn: float
    """Of the thinnest shackle that is out."""
    left_m: float | None
    at_short_stay: bool
    underfoot: bool
    """At short stay beside a longer chain, to check her sheering. It is meant to drag."""
    should_hold: bool
    under_way: bool
    weather_pull_kn: float | None
    """The mean horizontal pull that wind and current should give."""
    sheer_pull_kn: float | None
    """The same, at the end of a sheer."""

    @property
    def carrier(self) -> Carrier:
        gear, left_m = self.gear, self.left_m
        brake, stopper = gear.brake, gear.stopper
        if left_m is not None and left_m < self.tackle.vessel.sensors.counter_step_m:
            return "bitter_end"
        if stopper.bears:
            more_on_brake = brake.bears and (brake.load_kn or 0) > (stopper.load_kn or 0)
            return "brake" if more_on_brake else "stopper"
        if brake.bears and not (gear.on_stopper or gear.switches.clutch_in):
            return "brake"
        if gear.on_stopper:
            return "stopper"
        if gear.switches.clutch_in:
            return "windlass"
        if gear.switches.brake_on is False or gear.counter.speed.now_m_s > RUNNING_M_S:
            return "nothing"
        faulty = brake.status not in ("ok", "absent", "stale")
        return "brake" if gear.measured or (gear.switches.brake_on and faulty) else "unknown"
