"""First guesses at where the anchor lies, and how they are widened when the ranges disagree."""

import math
from dataclasses import replace

from monitor.physics import geo
from monitor.watch.estimate.bearings import bearing_deg, toward, turned_to
from monitor.watch.estimate.length import Length
from monitor.watch.estimate.reach import Reach
from monitor.watch.memory import Guard, Guess
from monitor.watch.state import Origin
from monitor.watch.tackle import Tackle

CREW_ERROR_M = 5.0
_FALL_DRIFT = 0.04
"""How far an anchor strays as it falls and bites, as a share of the height."""
_LYING_OFF = math.radians(30)
"""How far a ship's head commonly is from the line of her chain."""
_IN_LINE_DEG = 8.0
_GYRO_BIAS = math.radians(0.6)
_DIGS_IN_M = 15.0
"""How far an anchor commonly ploughs, if it does not bite where it fell."""


def at_let_go(
    tackle: Tackle, antenna: geo.Place, heading_deg: float | None, height_m: float, run_m: float
) -> Guess:
    """Under the hawse. She may have moved along `run_m` of chain that was already out."""
    error_m = _FALL_DRIFT * height_m + run_m / 2
    if heading_deg is None:
        return _guess(tackle, antenna, "let_go", error_m, error_m, unknown_m=abs(tackle.lever_m))
    hawse = _moved(antenna, tackle.lever_m * turned_to(heading_deg))
    return _guess(tackle, hawse, "let_go", error_m, error_m, heading_deg=heading_deg)


def by_crew(tackle: Tackle, place: geo.Place) -> Guess:
    return _guess(tackle, place, "crew", CREW_ERROR_M, CREW_ERROR_M)


def found(tackle: Tackle, antenna: geo.Place, lying_deg: float | None, reach: Reach) -> Guess:
    """She lies to her chain, so the anchor is about a reach ahead."""
    if lying_deg is None:
        return _guess(tackle, antenna, "found", 0, 0, unknown_m=abs(tackle.lever_m) + reach.taut_m)
    place = _moved(antenna, (tackle.lever_m + 1j * reach.likely_m) * turned_to(lying_deg))
    # Wide along the bearing too, as it stands for an arc; the first ranges narrow it.
    across_m = _LYING_OFF * reach.likely_m
    return _guess(tackle, place, "found", across_m / 2, across_m, toward_deg=lying_deg)


def after_falling_back(guess: Guess, antenna_m: complex) -> Guess:
    """Let go with no heading. She has gone astern from the anchor, so her bow was the other way."""
    lever_m, toward_deg = guess.unknown_m, bearing_deg(-antenna_m)
    lat, lon = _moved(geo.Place(guess.lat, guess.lon), lever_m * toward(toward_deg))
    along_m = math.hypot(guess.along_m, lever_m * (1 - math.cos(_LYING_OFF)))
    across_m = math.hypot(guess.across_m, lever_m * _LYING_OFF)
    return replace(
        guess,
        lat=lat,
        lon=lon,
        along_m=along_m,
        across_m=across_m,
        toward_deg=toward_deg,
        unknown_m=0.0,
    )


def after_moving(
    guess: Guess, place: geo.Place, moved_m: float, toward_deg: float, scale: float
) -> Guess:
    """An anchor that was towed is known better along the chain than across it."""
    return replace(
        guess,
        lat=place.lat,
        lon=place.lon,
        along_m=CREW_ERROR_M,
        across_m=math.hypot(CREW_ERROR_M, min(0.3 * moved_m, 50)),
        toward_deg=toward_deg,
        heading_deg=None,
        scale=scale,
    )


def with_length(guess: Guess, length: Length) -> Guess:
    return replace(guess, scale=0.0, scale_error=length.error_m / max(length.said_m, 1.0))


def lying_off(guess: Guess, lever_m: float, off_deg: float) -> Guess:
    """If she seems to lie off the line of her chain, it may be the compass that is off."""
    off = math.radians(off_deg) if abs(geo.turn_deg(off_deg)) > _IN_LINE_DEG else 0.0
    return replace(
        guess,
        ahead_error_m=max(guess.ahead_error_m, lever_m * (1 - math.cos(off))),
        abeam_error_m=max(guess.abeam_error_m, lever_m * abs(math.sin(off)) / 2),
    )


def widened(
    guess: Guess, by_m: float, length_m: float, toward_deg: float, *, farther: bool
) -> Guess:
    """The anchor bit somewhere else, or the length is wrong. Only a swing can tell which."""
    if guess.origin == "found":
        return replace(guess, along_m=max(guess.along_m, by_m), across_m=max(guess.across_m, by_m))
    ploughed_m = min(by_m, _DIGS_IN_M) if farther else 0.0
    return replace(
        guess,
        along_m=max(guess.along_m, ploughed_m),
        across_m=max(guess.across_m, ploughed_m / 2),
        toward_deg=guess.toward_deg if guess.across_m > guess.along_m else toward_deg,
        scale_error=max(guess.scale_error, by_m / max(length_m, 1.0)),
    )


def widened_all_round(guess: Guess, by_m: float, length_m: float) -> Guess:
    """She has swung, and the circle is not the one that the sensors gave."""
    return replace(
        guess,
        along_m=max(guess.along_m, by_m),
        across_m=max(guess.across_m, by_m),
        scale_error=max(guess.scale_error, by_m / max(length_m, 1.0)),
        ahead_error_m=max(guess.ahead_error_m, by_m),
        abeam_error_m=max(guess.abeam_error_m, by_m),
    )


def guard_round(tackle: Tackle, guess: Guess, antenna: geo.Place) -> Guard:
    """All the chain aboard and her length, about wherever the anchor can be."""
    chain_m, lever_m = tackle.aboard_m, abs(tackle.lever_m)
    if guess.origin == "found":
        return Guard(antenna.lat, antenna.lon, 2 * (chain_m + lever_m))
    length_m = max(tackle.vessel.vessel.length_m, lever_m + guess.unknown_m)
    return Guard(guess.lat, guess.lon, chain_m + length_m + 2 * guess.along_m + guess.ahead_error_m)


def _guess(
    tackle: Tackle,
    place: geo.Place,
    origin: Origin,
    along_m: float,
    across_m: float,
    *,
    toward_deg: float = 0.0,
    unknown_m: float = 0.0,
    heading_deg: float | None = None,
) -> Guess:
    antenna_m = min(tackle.vessel.sensors.antenna_m, tackle.vessel.vessel.length_m / 20)
    abeam_m = math.hypot(antenna_m / 2, abs(tackle.lever_m) * _GYRO_BIAS)
    return Guess(
        *place,
        origin,
        along_m,
        across_m,
        toward_deg,
        unknown_m,
        heading_deg,
        ahead_error_m=antenna_m,
        abeam_error_m=abeam_m,
    )


def _moved(place: geo.Place, by_m: complex) -> geo.Place:
    return geo.Plane(place).place(by_m.real, by_m.imag)
