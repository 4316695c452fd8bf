"""What each of the crew's entries does to one anchor's watch."""

import math

from msgspec.structs import replace

from monitor.physics import geo
from monitor.physics.units import SHACKLE_M
from monitor.watch import inputs
from monitor.watch.anchor import AnchorWatch
from monitor.watch.estimate import guesses
from monitor.watch.estimate.whole_ship import ShipEstimator
from monitor.watch.sensors.counter import OUT_M

_OF_THE_MARK = ("anchor_dragging", "catenary_mismatch")


def obey(now: float, action: inputs.AnchorAction, anchor: AnchorWatch, ship: ShipEstimator) -> None:
    tackle, lay, utc = anchor.estimator.tackle, anchor.lay, now + anchor.context.utc_offset_s
    gaugings_mm = anchor.estimator.gaugings_mm
    match action:
        case inputs.SetStopper():
            anchor.trust.hear_of_stopper(on=action.on)
        case inputs.SetCounter():
            _set_length(now, action.chain_out_m, anchor)
        case inputs.LetGo():
            _let_go(now, action, anchor, ship)
        case inputs.Weighed():
            _weigh(now, anchor)
            ship.stay.dismiss()
        case inputs.MoveMark() if lay:
            lay.start_from(guesses.by_crew(tackle, geo.Place(action.lat, action.lon)), utc)
            anchor.alerts.end(now, _OF_THE_MARK)
        case inputs.AcceptReset() if lay:
            lay.start_from(None, utc)
            anchor.alerts.end(now, (*_OF_THE_MARK, "chain_parted", "anchor_towed"))
        case inputs.Gauging():
            anchor.rig(tackle, gaugings_mm | {action.shackle: action.diameter_mm})
        case inputs.EndForEnd():
            chain = tackle.anchor.chain
            last = max(
                math.ceil((chain.total_length_m or chain.length_m) / SHACKLE_M), *gaugings_mm, 1
            )
            anchor.rig(tackle, {last + 1 - shackle: mm for shackle, mm in gaugings_mm.items()})
    anchor.estimate = anchor.settle(now)


def _set_length(now: float, length_m: float, anchor: AnchorWatch) -> None:
    if anchor.estimate.riding.gear.counter.status not in ("absent", "short"):
        anchor.sensors.set_count(length_m)
    elif length_m < anchor.estimator.tackle.housed_m:
        _weigh(now, anchor)
    elif anchor.lay or length_m >= OUT_M:
        anchor.phases.take(now, "found_down")
        anchor.settle(now)
        if lay := anchor.lay:
            lay.typed_chain_m, lay.by_crew = length_m, True
    if lay := anchor.lay:
        lay.measure_afresh(anchor.take_back_entry(now, "length"))


def _let_go(now: float, action: inputs.LetGo, anchor: AnchorWatch, ship: ShipEstimator) -> None:
    riding, offset_s = anchor.estimate.riding, anchor.context.utc_offset_s
    was_down, count = riding.handling.down, riding.gear.counter
    if not was_down and count.status != "absent":
        anchor.trust.hear_of_let_go()
    anchor.phases.take(now, "landed")
    anchor.trust.expect(replace(anchor.estimator.expected(riding, None), down=True))
    anchor.settle(now)
    if (lay := anchor.lay) is None:
        return
    counted = was_down and count.working
    lay.by_crew = not counted
    if action.at is not None:
        lay.let_go_at, guess = action.at, None
        if then := ship.was_at(action.at - offset_s):
            # The time is given to the minute, and she may have been moving.
            height_m = riding.height_m or riding.tackle.draught_m
            guess = guesses.at_let_go(riding.tackle, *then, height_m, 4 * guesses.CREW_ERROR_M)
        if guess or not was_down:
            lay.start_from(guess, now + offset_s)
            anchor.alerts.end(now, _OF_THE_MARK)
    if action.chain_out_m and not counted:
        lay.typed_chain_m = action.chain_out_m
        if was_down:
            lay.measure_afresh(anchor.take_back_entry(now, "length"))


def _weigh(now: float, anchor: AnchorWatch) -> None:
    anchor.trust.forget_riding()
    if anchor.estimate.riding.gear.counter.status != "absent":
        anchor.sensors.set_count(0.0)
    anchor.phases.take(now, "weighed")
    anchor.lost = None
    anchor.alerts.end(now, ("anchor_lost", "anchor_towed"))
