"""Every check, in the order in which they rest on each other's alerts."""

from monitor.watch.checks import (
    at_sea,
    dragging,
    gear,
    ground,
    master,
    parted,
    running,
    seamanship,
    sensors,
    ship,
    slipping,
    surroundings,
)
from monitor.watch.checks.answer import Check
from monitor.watch.estimate.estimator import Estimate
from monitor.watch.estimate.whole_ship import WholeShip
from monitor.watch.state import DrillPurpose

AnchorChecks = tuple[type[Check[Estimate]], ...]

# These two are asked at each sample that could matter, so the clock need ask them only seldom.
ON_MOVEMENT: AnchorChecks = (running.Runaway, running.BitterEndNear)
ON_LOAD: AnchorChecks = (
    gear.BrakeOverload,
    gear.StopperOverload,
    gear.ChainOverload,
    gear.BitterEndLoad,
)

ALWAYS: AnchorChecks = (
    sensors.WindlassFault,
    slipping.Slipping,
    *ON_MOVEMENT,
    *ON_LOAD,
    at_sea.Towed,
    at_sea.NotSecured,
    at_sea.AnchorLost,
)
ON_THE_SEABED: AnchorChecks = (
    sensors.LoadUnmeasured,
    parted.Parted,
    dragging.Dragging,
    dragging.Moved,
    dragging.Mismatch,
    ground.HoldingOverload,
    ground.Uplift,
    ground.ShortScope,
    master.WindlassLimit,
    seamanship.RidingInGear,
    seamanship.WalkingOutFast,
)
WHOLE_SHIP: tuple[type[Check[WholeShip]], ...] = (
    ship.PositionLost,
    ship.NavigationFault,
    master.StandingOrder,
    master.LeaveSoon,
    master.DesignEnvelope,
    surroundings.NeighbourDragging,
    surroundings.CirclesOverlap,
    surroundings.HazardNear,
    surroundings.HazardAhead,
    seamanship.HeavyYaw,
    seamanship.Unwatched,
    seamanship.ConditionUnconfirmed,
    seamanship.Drill,
)

_GROUND = frozenset(check.alert for check in ON_THE_SEABED) | {"anchor_towed", "heavy_yaw"}
MUTED: dict[DrillPurpose, frozenset[str]] = {
    "test": frozenset(),
    "dredging": _GROUND - {"chain_parted", "load_unmeasured", "anchor_towed"},
    "deck_work": _GROUND
    | {"sensor_fault", "position_lost", "brake_slipping", "bitter_end_near", "anchor_unwatched"},
}
"""What each drill holds back. While the chain runs away, it holds back nothing."""
