"""What can be trusted of the ship's navigation feed."""

import math
from collections import deque

from msgspec import Struct

from monitor.physics.geo import Place, Plane
from monitor.physics.units import KNOT_M_S
from monitor.vessel import Vessel
from monitor.watch.sensors.navigation import NavigationSignals
from monitor.watch.state import Basis
from monitor.watch.trust.stillness import StillHeading, StillPosition
from monitor.watch.trust.verdict import ABSENT, TRUSTED, Verdict

_UNSOUNDED_ERROR_M = 2.0
"""The tide moves a depth that was typed, or that has stopped coming."""
_USELESS_HDOP = 15.0
_WAY_OVER_S = 20


class Ship(Struct, frozen=True, gc=False):
    """A figure that cannot be trusted is None."""

    antenna: Place | None
    wander_m: complex | None
    """What smoothing took out of the position, east + north · j. None if it is not smoothed."""
    position_error_m: float
    """One standard deviation, on each axis."""
    fail_over_m: float
    heading_deg: float | None
    heading_error_deg: float
    speed_knots: float | None
    """Over the ground, as the receiver gives it."""
    way_knots: float | None
    """The same, over some seconds, and no more than the positions bear out."""
    depth_m: float | None
    """From the surface."""
    depth_error_m: float
    depth_basis: Basis
    wind_knots: float | None
    wind_from_deg: float | None
    current_knots: float | None
    """The speeds of wind and current are means over about a minute."""
    verdicts: dict[str, Verdict]
    """By `position`, `heading`, `depth`, `wind` and `speed`."""
    awaited: bool
    """A sensor that was heard before a restart has not been heard since."""
    current_stale: bool
    datum: str | None
    other_depth_m: float | None
    """From a sentence that disagrees with the one in use."""
    linked: bool
    """False in an outage, when a sensor's silence is not its own fault."""


class ShipTrust:
    def __init__(self, vessel: Vessel) -> None:
        self._errors, self._usual_depth_m = vessel.sensors, vessel.anchorage.depth_m
        lever_m = max(vessel.navigation.antenna_aft_of_bow_m, vessel.vessel.length_m / 4)
        self._position, self._heading = StillPosition(lever_m), StillHeading(lever_m)
        self._doubts: dict[str, tuple[str, float]] = {}
        """What is held against each sensor, and since when."""
        self._track: deque[Place] = deque(maxlen=_WAY_OVER_S + 1)
        self._way_knots: float | None = None

    def each_second(
        self, now: float, heard: NavigationSignals, *, anchored: bool, reach_m: float | None
    ) -> None:
        """`anchored` and `reach_m` are from the last second's estimate."""
        position, heading, sounding = heard.position, heard.heading, heard.sounding
        found: dict[str, str] = {}
        frozen = self._position.is_frozen(heard, reach_m)
        if position:
            if position.leap_m:
                found["position"] = "leapt"
            elif (position.hdop or 0) >= _USELESS_HDOP:
                found["position"] = "diluted"
            elif frozen:
                found["position"] = "frozen"
            elif position.speed_astray:
                found["speed"] = "astray"
        fix = position if "position" not in found else None
        if heading and anchored:
            if heading.unsteady or heading.step_deg:
                found["heading"] = "unsteady" if heading.unsteady else "stepped"
            elif self._heading.is_frozen(
                heard, *((fix.antenna, fix.error_m) if fix else (None, 0))
            ):
                found["heading"] = "frozen"
        if sounding and anchored and sounding.before_step_m:
            found["depth"] = "stepped"
        if found or self._doubts:
            since = {name: at for name, (_, at) in self._doubts.items()}
            self._doubts = {name: (why, since.get(name, now)) for name, why in found.items()}
        self._follow_way(heard.speed_knots, fix.antenna if fix else None)

    def ship(
        self, now: float, heard: NavigationSignals, typed_depth_m: float | None, *, linked: bool
    ) -> Ship:
        verdicts, awaited = self._verdicts(now, heard)
        position = heard.position if verdicts["position"].status == "ok" else None
        heading = heard.heading if verdicts["heading"].status == "ok" else None
        sounded_m, other_m = None, None
        if sounding := heard.sounding:
            doubted = verdicts["depth"].status == "stepped" and sounding.before_step_m
            sounded_m, other_m = doubted or sounding.depth_m, sounding.other_m
        depth_m = typed_depth_m or sounded_m or self._usual_depth_m
        basis: Basis = "typed" if depth_m else "absent"
        if sounded_m and not typed_depth_m:
            basis = "measured" if verdicts["depth"].status == "ok" else "stale"
        return Ship(
            position.antenna if position else None,
            position.wander_m if position else None,
            position.error_m if position else self._errors.position_m,
            heard.fail_over_m,
            heading.true_deg if heading else None,
            heading.error_deg if heading else 0.0,
            heard.speed_knots,
            self._way_knots,
            depth_m,
            self._errors.depth_m + (0 if basis == "measured" else _UNSOUNDED_ERROR_M),
            basis,
            heard.wind_knots,
            heard.wind_from_deg,
            heard.current_knots,
            verdicts,
            awaited,
            heard.hearing["current"].status == "stale",
            position.datum if position else None,
            other_m,
            linked,
        )

    def _verdicts(self, now: float, heard: NavigationSignals) -> tuple[dict[str, Verdict], bool]:
        verdicts, awaited = {}, False
        for name in ("position", "heading", "depth", "wind"):
            hearing = heard.hearing[name]
            if hearing.status in ("stale", "awaited"):
                verdicts[name] = Verdict("stale", hearing.silent_s)
                awaited |= hearing.status == "awaited"
            else:
                verdicts[name] = TRUSTED if hearing.status == "ok" else ABSENT
        for name, (why, since) in self._doubts.items():
            if name == "speed" or verdicts[name].status == "ok":
                verdicts[name] = Verdict(why, now - since)
        return verdicts, awaited

    def _follow_way(self, speed_knots: float | None, antenna: Place | None) -> None:
        track = self._track
        if antenna is None:
            track.clear()
            self._way_knots = None if "position" in self._doubts else speed_knots
            return
        track.append(antenna)
        if speed_knots is not None and (speed_knots < 1 or len(track) < 6):
            self._way_knots = speed_knots
        elif len(track) >= (_WAY_OVER_S if speed_knots is None else 6):
            moved_m = math.hypot(*Plane(track[0]).metres(antenna))
            made_knots = moved_m / (len(track) - 1) / KNOT_M_S
            self._way_knots = made_knots if speed_knots is None else min(made_knots, speed_knots)
        else:
            self._way_knots = None
