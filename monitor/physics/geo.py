"""Short distances on the WGS 84 ellipsoid, good across 180° of longitude."""

import math
from typing import NamedTuple

from monitor.physics.floats import greater, lesser

_EQUATOR_M = 6_378_137.0
_ECCENTRICITY2 = 0.00669438


class Place(NamedTuple):
    lat: float
    lon: float


def turn_deg(angle_deg: float) -> float:
    """The same angle, between -180° and 180°."""
    return (angle_deg + 180.0) % 360.0 - 180.0


def bearing_deg(east: float, north: float) -> float:
    return math.degrees(math.atan2(east, north)) % 360


def along(distance: float, toward_deg: float) -> tuple[float, float]:
    """East and north."""
    angle = math.radians(toward_deg)
    return distance * math.sin(angle), distance * math.cos(angle)


class Plane:
    """Metres east and north of an origin. Within a few miles it is out by centimetres."""

    def __init__(self, origin: Place) -> None:
        self.origin = origin
        lat = math.radians(origin.lat)
        squash = 1 - _ECCENTRICITY2 * math.sin(lat) ** 2
        self._east_m_deg = max(math.radians(_EQUATOR_M * math.cos(lat) / math.sqrt(squash)), 1.0)
        self._north_m_deg = math.radians(_EQUATOR_M * (1 - _ECCENTRICITY2) / squash**1.5)

    def metres(self, place: Place) -> tuple[float, float]:
        return (
            turn_deg(place.lon - self.origin.lon) * self._east_m_deg,
            (place.lat - self.origin.lat) * self._north_m_deg,
        )

    def place(self, east_m: float, north_m: float) -> Place:
        return Place(
            greater(-90.0, lesser(90.0, self.origin.lat + north_m / self._north_m_deg)),
            turn_deg(self.origin.lon + east_m / self._east_m_deg),
        )
