"""What each type of sentence says, as the fields of a `NavigationReading`.

Each function takes as many fields as its layout has, and gives None for whatever was not said.
"""

import math
import re
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, NamedTuple

from edge.nmea.sentence import Damaged, integer, number, signed

Said = dict[str, Any]

_KN_PER_UNIT = {"N": 1.0, "M": 3600 / 1852, "K": 1 / 1.852, "S": 1.609344 / 1.852}
_M_PER_FOOT = 0.3048
_M_PER_FATHOM = 1.8288

# Not valid, dead reckoning, typed in, simulated: none of them would show a ship dragging.
_UNMEASURED_MODES = frozenset("NVEMS")
_MEASURED_QUALITIES = (1, 2, 3, 4, 5, 9)
_WORST_HDOP = 100.0

_ANGLE = re.compile(r"([0-9]{1,3})([0-5][0-9](?:\.[0-9]*)?)")
_NO_POSITION = re.compile(r"(9100|18100|9{4,5})(\.[09]*)?|")


def _knots(knots: str, metres_a_second: str = "", km_an_hour: str = "") -> float | None:
    """The first that is given."""
    for text, unit in ((knots, "N"), (metres_a_second, "M"), (km_an_hour, "K")):
        if (speed := number(text, _KN_PER_UNIT[unit])) is not None:
            return speed
    return None


def _degrees(text: str, side: str, sides: tuple[str, str]) -> float:
    """NaN if it is garbled, which the reading then refuses."""
    match = _ANGLE.fullmatch(text)
    if not match or side not in sides:
        return math.nan
    degrees = round(int(match[1]) + float(match[2]) / 60, 9)
    return -degrees if side == sides[1] and degrees else degrees


@lru_cache(maxsize=16)  # Several sentences give each fix.
def _lat_lon(lat: str, north_south: str, lon: str, east_west: str) -> tuple[float, float] | None:
    if _NO_POSITION.fullmatch(lat) or _NO_POSITION.fullmatch(lon):
        return None
    return _degrees(lat, north_south, ("N", "S")), _degrees(lon, east_west, ("E", "W"))


def _position(fields: list[str], vouched_for: bool) -> Said:
    place = _lat_lon(*fields)
    # Zeros are how some receivers say that they have no fix.
    return {"lat": place[0], "lon": place[1]} if place and (vouched_for or any(place)) else {}


def _rmc(fields: list[str]) -> Said:
    _, status, *place, knots, course, _, variation, side, mode = fields
    if status not in ("A", "D") or mode in _UNMEASURED_MODES:
        return {}
    return _position(place, vouched_for=True) | {
        "sog_kn": number(knots),
        "cog_deg": number(course),
        "variation_deg": signed(variation, side),
    }


def _fix(fields: list[str]) -> Said:
    _, *place, _, satellites, hdop = fields
    position = _position(place, vouched_for=bool(integer(satellites)))
    # Left out for being beyond the range, the worst HDOP of all would pass for a sound fix.
    return position and position | {"hdop": min(number(hdop) or 0, _WORST_HDOP) or None}


def _gga(fields: list[str]) -> Said:
    return _fix(fields) if integer(fields[5]) in _MEASURED_QUALITIES else {}


def _gns(fields: list[str]) -> Said:
    return _fix(fields) if set(fields[5]) - _UNMEASURED_MODES else {}  # A mode a constellation.


def _gll(fields: list[str]) -> Said:
    *place, _, status, mode = fields
    if status == "V" or mode in _UNMEASURED_MODES:
        return {}
    return _position(place, vouched_for=status == "A")


def _vtg(fields: list[str]) -> Said:
    course, *_, knots, _, km_an_hour, _, mode = fields
    if mode in _UNMEASURED_MODES:
        return {}
    return {"cog_deg": number(course), "sog_kn": _knots(knots, km_an_hour=km_an_hour)}


def _ths(fields: list[str]) -> Said:
    heading, mode = fields
    return {} if mode in _UNMEASURED_MODES else {"heading_deg": number(heading)}


def _hdg(fields: list[str]) -> Said:
    heading_deg, deviation_deg = number(fields[0]), signed(fields[1], fields[2])
    if heading_deg is not None and deviation_deg and 0 <= heading_deg <= 360:
        heading_deg = round(heading_deg + deviation_deg, 6) % 360
    return {"magnetic_heading_deg": heading_deg, "variation_deg": signed(fields[3], fields[4])}


def _depth_from(datum: str, fields: list[str]) -> Said:
    feet, _, metres, _, fathoms = fields
    # A sounder that has lost the bottom may send zero.
    depth_m = number(metres) or number(feet, _M_PER_FOOT) or number(fathoms, _M_PER_FATHOM)
    return {"depth_m": depth_m, "depth_from": datum} if depth_m else {}


def _dpt(fields: list[str]) -> Said:
    depth_m, offset_m = map(number, fields)
    if not depth_m:
        return {}
    # A positive offset is up to the waterline. A negative one is down to the keel: of no use here.
    if offset_m and offset_m > 0 and depth_m > 0:
        return {"depth_m": round(depth_m + offset_m, 6), "depth_from": "surface"}
    return {"depth_m": depth_m, "depth_from": "transducer"}


def _wind(knots: float | None, from_deg: float | None, kind: str) -> Said:
    return {} if knots is None else {"wind_kn": knots, "wind_deg": from_deg, "wind_kind": kind}


def _mwv(fields: list[str]) -> Said:
    angle, reference, speed, unit, status = fields
    if status == "V" or (size := number(speed)) is None:
        return {}
    if unit not in _KN_PER_UNIT or reference not in ("R", "T"):
        raise Damaged("the wind's unit or reference is unknown")
    from_deg = number(angle)
    if from_deg is not None and -180 <= from_deg < 0:  # To port, on some instruments.
        from_deg += 360
    return _wind(size * _KN_PER_UNIT[unit], from_deg, "apparent" if reference == "R" else "true")


def _mwd(fields: list[str]) -> Said:
    direction, *_, knots, _, metres_a_second = fields
    return _wind(_knots(knots, metres_a_second), number(direction), "ground")


def _wind_off_the_bow(kind: str, fields: list[str]) -> Said:
    angle, side, *speeds_and_units = fields
    from_deg = number(angle) if side in ("L", "R") else None
    if from_deg and side == "L":
        from_deg = 360 - from_deg
    return _wind(_knots(*speeds_and_units[::2]), from_deg, kind)


def _vhw(fields: list[str]) -> Said:
    # Its heading is left alone: a log has no compass, and many fill the field with zero.
    *_, knots, _, km_an_hour = fields
    return {"stw_kn": _knots(knots, km_an_hour=km_an_hour)}


def _vbw(fields: list[str]) -> Said:
    ahead, _, status = fields
    return {"stw_kn": number(ahead)} if status == "A" else {}


class Meaning(NamedTuple):
    layout: str
    """A letter for each field that is used: `n` a number, `i` an integer, `t` the time."""
    fewest_fields: int
    """As the oldest instruments send it. With fewer, it was cut short."""
    read: Callable[[list[str]], Said]

    def is_garbled(self, fields: list[str]) -> bool:
        """Whether there is text where a number belongs."""
        return any(
            text and (number(text) if form == "n" else integer(text)) is None
            for form, text in zip(self.layout, fields, strict=True)
            if form in "ni"
        )


MEANINGS = {
    "RMC": Meaning("t.....nn.n..", 9, _rmc),
    "GGA": Meaning("t....iin", 8, _gga),
    "GNS": Meaning("t.....in", 8, _gns),
    "GLL": Meaning("....t..", 4, _gll),
    "VTG": Meaning("n.n.n.n..", 6, _vtg),
    "ZDA": Meaning("t...", 4, lambda _: {}),
    "DTM": Meaning("........", 1, lambda _: {}),
    "HDT": Meaning("n", 2, lambda fields: {"heading_deg": number(fields[0])}),
    "THS": Meaning("n.", 2, _ths),
    "HDG": Meaning("nn.n.", 3, _hdg),
    "HDM": Meaning("n", 2, lambda fields: {"magnetic_heading_deg": number(fields[0])}),
    "DBT": Meaning("n.n.n", 4, partial(_depth_from, "transducer")),
    "DBS": Meaning("n.n.n", 4, partial(_depth_from, "surface")),
    "DBK": Meaning("n.n.n", 4, partial(_depth_from, "keel")),
    "DPT": Meaning("nn", 2, _dpt),
    "MWV": Meaning("n.n..", 4, _mwv),
    "MWD": Meaning("n.n.n.n", 6, _mwd),
    "VWR": Meaning("n.n.n.n", 4, partial(_wind_off_the_bow, "apparent")),
    "VWT": Meaning("n.n.n.n", 4, partial(_wind_off_the_bow, "true")),
    "VHW": Meaning("n.n.n.n", 6, _vhw),
    "VBW": Meaning("nn.", 3, _vbw),
}
