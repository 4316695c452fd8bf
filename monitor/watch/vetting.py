"""The crew is one more witness. An entry that the others contradict is refused, or asked again."""

import math

from edge.common.errors import InputError
from monitor.alerts.wording import phrase
from monitor.physics import geo
from monitor.physics.units import SHACKLE_M
from monitor.watch import inputs
from monitor.watch.estimate.estimator import Estimate
from monitor.watch.estimate.lay import Lie
from monitor.watch.estimate.whole_ship import WholeShip

_MARK_MARGIN_M = 200.0
_DEPTH_M, _DEPTH_SHARE = 3.0, 0.25
_STILL_DRAGGING_S = 120.0
_RECOUNTED_M = SHACKLE_M
_CLOCKS_DIFFER_S = 60.0


def vet_ship(action: inputs.ShipAction, seen: WholeShip, sounder_m: float | None) -> None:
    """`sounder_m` is from a sounder that is trusted."""
    draught_m = seen.vessel.vessel.draught_m
    if isinstance(action, inputs.SetDepth) and (depth_m := action.depth_m):
        if depth_m <= draught_m:
            words = "She would be aground. Her draught is {draught_m:1}. Give the full depth."
            raise _refusal(words, draught_m=draught_m)
        if sounder_m and abs(depth_m - sounder_m) > max(_DEPTH_M, _DEPTH_SHARE * sounder_m):
            words = "You typed {depth_m:1}. The echo sounder shows {sounder_m:1}."
            _doubt(action, words, depth_m=depth_m, sounder_m=sounder_m)
    elif isinstance(action, inputs.SetForecast) and action.hours:
        if max(hour.time for hour in action.hours) < seen.utc:
            raise _refusal("The whole forecast is in the past. Its times must be in UTC.")
    elif isinstance(action, inputs.Drill):
        dragging = any(anchor.lie and anchor.lie.drag for anchor in seen.down)
        if dragging and action.purpose in ("deck_work", "dredging"):
            _doubt(action, "An anchor is dragging. This ends the alarm.")


def vet_anchor(action: inputs.AnchorAction, anchor: Estimate, utc: float) -> None:
    riding, lie = anchor.riding, anchor.lie
    name, gear = riding.tackle.name, riding.tackle.anchor
    match action:
        case inputs.SetCounter() | inputs.LetGo():
            _vet_length(action, anchor, utc)
        case inputs.SetStopper() if not gear.stopper:
            raise _refusal("The vessel file gives the {name} anchor no stopper.", name=name)
        case inputs.MoveMark() | inputs.AcceptReset() if lie is None:
            raise _refusal("The {name} anchor is not on the seabed.", name=name)
        case inputs.MoveMark():
            _vet_mark(action, anchor)
        case inputs.AcceptReset() if lie and lie.drag and lie.still_s < _STILL_DRAGGING_S:
            words = "The anchor has moved {moved_m}. It was still moving {still_s} ago."
            _doubt(action, words, moved_m=lie.drag.moved_m, still_s=lie.still_s)
        case inputs.Weighed():
            _vet_weighed(action, anchor)
        case inputs.Gauging():
            _vet_gauging(action, anchor)


def _vet_length(action: inputs.SetCounter | inputs.LetGo, anchor: Estimate, utc: float) -> None:
    riding, length_m = anchor.riding, action.chain_out_m
    aboard_m, count = riding.tackle.aboard_m, riding.gear.counter
    if (length_m or 0) > aboard_m:
        raise _refusal(
            "The {name} anchor has only {chain_m} of chain.",
            name=riding.tackle.name,
            chain_m=aboard_m,
        )
    if isinstance(action, inputs.LetGo):
        if (action.at or 0) > utc + _CLOCKS_DIFFER_S:
            raise _refusal("That time has not come yet. Give the time in UTC.")
        if count.working and not riding.handling.down:
            _doubt(action, "The chain counter shows {chain_m} out.", chain_m=count.length_m)
    if length_m is None:
        return
    hint = " Did you mean shackles?" if 0 < length_m * SHACKLE_M <= aboard_m else ""
    lie = anchor.lie or Lie()
    if (seen := lie.residual) and lie.mark and lie.mark.origin != "found" and not lie.drag:
        least_m = seen.distance_m - 3 * math.hypot(seen.fix_error_m, lie.mark.error_m)
        if length_m < least_m:
            words = "You gave {chain_m} of chain. The anchor is {distance_m} away." + hint
            _doubt(action, words, chain_m=length_m, distance_m=seen.distance_m)
    anchoring = riding.handling.down or isinstance(action, inputs.LetGo)
    if anchoring and length_m < (riding.height_m or riding.tackle.draught_m):
        _doubt(action, "{chain_m} of chain does not reach the seabed." + hint, chain_m=length_m)
    counted_m = count.length_m
    if count.status == "ok" and anchoring and abs(length_m - (counted_m or 0)) > _RECOUNTED_M:
        words = "You gave {chain_m}. The chain counter shows {counted_chain_m}." + hint
        _doubt(action, words, chain_m=length_m, counted_chain_m=counted_m)


def _vet_mark(action: inputs.MoveMark, anchor: Estimate) -> None:
    riding, tackle = anchor.riding, anchor.riding.tackle
    if (antenna := riding.ship.antenna) is None:
        return
    off_m = math.hypot(*geo.Plane(antenna).metres(geo.Place(action.lat, action.lon)))
    if off_m > tackle.aboard_m + tackle.vessel.vessel.length_m + _MARK_MARGIN_M:
        raise _refusal("That place is {off_m} away, beyond the chain's reach.", off_m=off_m)
    if riding.length_m and off_m > 1.1 * riding.length_m + abs(tackle.lever_m) + 10:
        words = "That place is {off_m} from the antenna. {chain_m} of chain cannot reach it."
        _doubt(action, words, off_m=off_m, chain_m=riding.length_m)


def _vet_weighed(action: inputs.Weighed, anchor: Estimate) -> None:
    riding, gear = anchor.riding, anchor.riding.gear
    if gear.counter.status == "ok" and (gear.counter.length_m or 0) > riding.tackle.housed_m:
        _doubt(action, "The chain counter shows {chain_m} out.", chain_m=gear.counter.length_m)
    if riding.handling.down and gear.load_rides:
        _doubt(action, "The load cell shows that the ship rides to this anchor.")


def _vet_gauging(action: inputs.Gauging, anchor: Estimate) -> None:
    chain = anchor.riding.tackle.anchor.chain
    if (action.shackle - 1) * SHACKLE_M >= (chain.total_length_m or chain.length_m + SHACKLE_M):
        raise _refusal("The chain has no shackle {number}.", number=action.shackle)
    if not chain.diameter_mm / 2 <= action.diameter_mm <= 1.1 * chain.diameter_mm:
        raise _refusal("That is too far from this chain's {size:g} mm.", size=chain.diameter_mm)


def _refusal(words: str, **values: object) -> InputError:
    return inputs.Refusal(phrase(words, **values))


def _doubt(action: inputs.CrewAction, words: str, **values: object) -> None:
    if not action.confirmed:
        raise inputs.NeedsConfirmation(phrase(words, **values))
