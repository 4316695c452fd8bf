"""The watch, as the state that others are shown."""

from collections.abc import Sequence

from monitor.alerts.board import Alert
from monitor.physics import geo
from monitor.rules.windlass import TWO_MINUTE_SHARE, weighing_s
from monitor.watch import loads
from monitor.watch.alerts.status import Judged, status
from monitor.watch.anchor import AnchorWatch
from monitor.watch.checks.answer import STILL_NEAR
from monitor.watch.checks.running import uncontrolled
from monitor.watch.estimate.bearings import turned_to
from monitor.watch.estimate.estimator import Estimate
from monitor.watch.estimate.lay import Lie
from monitor.watch.estimate.riding import Riding
from monitor.watch.estimate.run import bitter_end_in_s
from monitor.watch.ship import ShipWatch
from monitor.watch.state import AnchorState, Basis, Loading, NavigationState, Scale, State
from monitor.watch.trust.ship import Ship


def describe(watch: ShipWatch, now: float, alerts: Sequence[Alert]) -> State:
    ship, entries, leaving = watch.trusted(now), watch.anchoring.entries, watch.estimator.leaving
    judged = {
        name: Judged(anchor.glance(now, ship), anchor.alerts.answers)
        for name, anchor in watch.anchors.items()
    }
    ships_off = watch.alerts.checks_off()
    return State(
        time=now + watch.utc_offset_s,
        vessel_id=watch.vessel.vessel.id,
        seabed=entries.seabed or watch.vessel.anchorage.seabed,
        navigation=_navigation(watch.navigation.state(now), ship),
        anchors={
            name: _anchor(judged[name].estimate, anchor, ships_off)
            for name, anchor in watch.anchors.items()
        },
        status=status(judged, alerts, ais_lost=watch.lookout.has_lost_ships(now)),
        seabed_typed=entries.seabed is not None,
        loading=Loading(
            condition=watch.condition,
            draught_m=watch.loaded.vessel.draught_m,
            confirmed=entries.condition_confirmed,
        ),
        sea=entries.sea,
        orders=watch.orders,
        forecast=entries.forecast,
        start_weighing_by=max(leaving.time, 0) if leaving else None,
        yaw_deg=watch.estimator.yaw.yaw_deg,
        drill=watch.drill,
    )


def _navigation(received: NavigationState, ship: Ship) -> NavigationState:
    """A doubted figure is shown as received, and marked as stale."""
    basis, depth_m = dict(received.basis), received.depth_m
    for name in ("position", "heading"):
        if basis[name] == "measured" and ship.verdicts[name].failed:
            basis[name] = "stale"
    if ship.depth_basis != "measured":
        basis["depth"], depth_m = ship.depth_basis, ship.depth_m
    trust = {name: verdict.witness(name) for name, verdict in ship.verdicts.items()}
    return received.model_copy(update={"depth_m": depth_m, "basis": basis, "trust": trust})


def _anchor(estimate: Estimate, watch: AnchorWatch, ships_off: dict[str, str]) -> AnchorState:
    riding, lie, standing = estimate.riding, estimate.lie or Lie(), watch.alerts.standing
    now, tackle, gear, chain = riding.now, riding.tackle, riding.gear, riding.chain
    down, length_m, depth_m = riding.handling.down, riding.length_m, riding.ship.depth_m
    tension_kn, basis, shape = loads.present_load(riding)
    hawse, thresholds, seen = _hawse(riding), tackle.vessel.alerts, lie.residual
    limit = chain.at_dragging() if chain and down else None
    heaves = chain.shape_at(TWO_MINUTE_SHARE * tackle.windlass_kn) if chain and down else None
    safe_share = STILL_NEAR * thresholds.holding_overload.warning
    lies_at, lay = lie.towed_to or lie.mark, watch.lay
    return AnchorState(
        anchor=tackle.name,
        phase=riding.handling.phase,
        chain_out_m=length_m,
        chain_left_m=riding.left_m,
        chain_speed_m_s=gear.counter.speed.now_m_s if gear.counter.working else None,
        scope=length_m / depth_m if down and length_m and depth_m else None,
        carried_by=riding.carrier,
        inboard_kn=None if tension_kn is None else tension_kn * tackle.anchor.hawse_efficiency,
        tension_kn=tension_kn,
        peak_tension_kn=_estimated_peak_kn(riding, basis) or watch.trust.peak_kn(now),
        horizontal_kn=shape.horizontal_kn if shape else None,
        holding_kn=loads.holding_kn(riding, shape) or (limit.horizontal_kn if limit else None),
        scale=_scale(riding),
        used={} if tension_kn is None else loads.shares_used(riding, tension_kn, shape),
        regime=shape.regime if shape else None,
        hawse_height_m=riding.height_m,
        grounded_m=shape.grounded_m if shape else None,
        uplift_deg=shape.uplift_deg if shape else None,
        reach_m=shape.reach_m if shape and down else None,
        distance_m=seen.distance_m if seen else None,
        hawse_lat=hawse.lat if hawse else None,
        hawse_lon=hawse.lon if hawse else None,
        mark=lie.mark,
        drag=lie.drag,
        bitter_end_in_s=bitter_end_in_s(riding, estimate.run, uncontrolled=uncontrolled(standing)),
        holding_exceeded_in_s=lie.peaks.reaches_in_s(now, limit.horizontal_kn) if limit else None,
        veer_m=lie.peaks.veer_m(now - thresholds.hold_s, chain, safe_share)
        if chain and "anchor_towed" not in standing
        else None,
        basis={"chain_out": riding.length.basis if riding.length else "absent", "tension": basis},
        sensors={
            "counter": gear.counter.status,
            "brake_cell": gear.brake.status,
            "stopper_cell": gear.stopper.status,
        },
        checks_off=_checks_off(estimate, watch, ships_off),
        trust={name: verdict.witness(name) for name, verdict in gear.verdicts().items()},
        detectable_drag_m=lie.detectable_drag_m if riding.ship.antenna else None,
        alarm_radius_m=lie.alarm_radius_m,
        holding_basis=chain.holding_basis() if chain and down else None,
        anchor_lat=lies_at.lat if lies_at else None,
        anchor_lon=lies_at.lon if lies_at else None,
        dragged_m=lie.dragged_m,
        drags=lie.drags,
        let_go_at=lay.let_go_at if lay else None,
        weighing_s=weighing_s(tackle.vessel, tackle.name, length_m) if down and length_m else None,
        windlass_passed_in_s=lie.peaks.reaches_in_s(now, heaves.horizontal_kn) if heaves else None,
        lost=estimate.lost,
    )


def _checks_off(
    estimate: Estimate, watch: AnchorWatch, ships_off: dict[str, str]
) -> dict[str, str]:
    return watch.alerts.checks_off() | (ships_off if estimate.lie else {})


def _hawse(riding: Riding) -> geo.Place | None:
    ship = riding.ship
    if ship.antenna is None or ship.heading_deg is None:
        return None
    offset_m = riding.tackle.lever_m * turned_to(ship.heading_deg)
    return geo.Plane(ship.antenna).place(offset_m.real, offset_m.imag)


def _estimated_peak_kn(riding: Riding, basis: Basis) -> float | None:
    pull_kn = riding.sheer_pull_kn if basis == "estimated" else None
    if pull_kn is None or riding.chain is None:
        return None
    return riding.chain.shape_under(pull_kn).tension_kn + riding.tackle.dry_kn


def _scale(riding: Riding) -> Scale:
    limits, efficiency = riding.tackle.limits, riding.tackle.anchor.hawse_efficiency
    return Scale(
        holding_kn=loads.holding_tension_kn(riding),
        bitter_end_low_kn=limits.bitter_end_low_kn,
        bitter_end_high_kn=limits.bitter_end_high_kn,
        brake_kn=limits.brake_kn / efficiency,
        stopper_kn=limits.stopper_kn / efficiency if limits.stopper_kn else None,
        proof_kn=riding.proof_kn,
        breaking_kn=limits.breaking_kn,
        windlass_kn=riding.tackle.windlass_kn,
    )
