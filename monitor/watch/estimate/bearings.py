"""Places in metres are complex numbers, east + north · j; aboard, to starboard + ahead · j."""

import cmath
import math


def turned_to(heading_deg: float) -> complex:
    """Times this, a place aboard is a place over the ground."""
    return cmath.rect(1.0, -math.radians(heading_deg))


def toward(bearing_deg: float) -> complex:
    return 1j * turned_to(bearing_deg)


def bearing_deg(of_m: complex) -> float:
    return math.degrees(math.atan2(of_m.real, of_m.imag)) % 360.0


def along(part_m: complex, unit: complex) -> float:
    return (part_m * unit.conjugate()).real
