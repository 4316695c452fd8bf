"""Constants and the seaman's units."""

GRAVITY_M_S2 = 9.81
MILE_M = 1852
KNOT_M_S = MILE_M / 3600
SHACKLE_M = 27.5
FATHOM_M = 1.8288
FOOT_M = 0.3048
TONNE_KN = 9.80665
STEEL_IN_WATER = 0.869
"""Steel's weight in sea water, as a share of its weight in air."""


def weight_kn(mass_kg: float) -> float:
    return mass_kg * GRAVITY_M_S2 / 1000
