"""An estimate's load, and its shares of the limits, as state and summary both give them."""

from monitor.physics.catenary import Shape
from monitor.watch.estimate.riding import Riding
from monitor.watch.state import Basis, Limit


def present_load(riding: Riding) -> tuple[float | None, Basis, Shape | None]:
    """The tension, how it is known, and the catenary under it. Never a calm zero."""
    gear, chain = riding.gear, riding.chain
    borne_kn = gear.measured_kn
    if borne_kn is not None and not gear.partly_unseen:
        return borne_kn, "measured", chain.shape_at(borne_kn) if chain else None
    if chain and (pull_kn := riding.weather_pull_kn) is not None:
        tension_kn = max(chain.shape_under(pull_kn).tension_kn + chain.tackle.dry_kn, borne_kn or 0)
        return tension_kn, "estimated", chain.shape_at(tension_kn)
    if borne_kn is not None and "saturated" in (gear.brake.status, gear.stopper.status):
        return borne_kn, "estimated", chain.shape_at(borne_kn) if chain else None
    if gear.tension_kn is not None and gear.brake.status == "stale":
        return gear.tension_kn, "stale", None
    return None, "absent", None


def holding_kn(riding: Riding, shape: Shape | None) -> float | None:
    return (
        riding.chain.holding(shape)[0] if riding.chain and shape and riding.handling.down else None
    )


def shares_used(riding: Riding, tension_kn: float, shape: Shape | None) -> dict[Limit, float]:
    tackle, carrier = riding.tackle, riding.carrier
    limits, inboard_kn = tackle.limits, tension_kn * tackle.anchor.hawse_efficiency
    used: dict[Limit, float] = {"chain": tension_kn / riding.proof_kn}
    if shape and not riding.underfoot and (holds_kn := holding_kn(riding, shape)):
        used["holding"] = shape.horizontal_kn / holds_kn
    if carrier == "stopper" and limits.stopper_kn:
        used["stopper"] = inboard_kn / limits.stopper_kn
    elif carrier == "brake":
        used["brake"] = inboard_kn / limits.brake_kn
    if riding.left_m is not None and riding.left_m <= tackle.last_shackle_m:
        used["bitter_end"] = tension_kn / limits.bitter_end_low_kn
    return used


def holding_tension_kn(riding: Riding) -> float | None:
    limit = riding.chain.at_dragging() if riding.chain and riding.handling.down else None
    return limit.tension_kn + riding.tackle.dry_kn if limit else None
