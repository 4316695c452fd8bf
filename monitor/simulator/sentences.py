"""Simulated readings and AIS messages, as the NMEA 0183 sentences that real equipment sends."""

from datetime import UTC, datetime
from typing import Any

from edge.nmea import build
from edge.wire.messages import NavigationReading
from monitor.vessel import Vessel


def sentence(reading: NavigationReading, time: float, vessel: Vessel) -> str:
    if reading.lat is not None and reading.lon is not None:
        moment = datetime.fromtimestamp(round(time, 2), UTC)
        clock, day = f"{moment:%H%M%S.%f}"[:9], f"{moment:%d%m%y}"
        place = *_angle(reading.lat, 2, "NS"), *_angle(reading.lon, 3, "EW")
        if reading.hdop:
            return build("GPGGA", clock, *place, 1, "04", reading.hdop, 20, "M", 0, "M", None, None)
        way = reading.sog_kn, reading.cog_deg
        return build("GPRMC", clock, "A", *place, *way, day, None, None, "A")
    if reading.heading_deg is not None:
        return build("HEHDT", reading.heading_deg, "T")
    if reading.depth_m is not None:
        offset_m = vessel.navigation.transducer_below_waterline_m
        return build("SDDPT", f"{max(reading.depth_m - offset_m, 0):.2f}", offset_m, None)
    if reading.wind_kn is not None:
        return build("WIMWV", reading.wind_deg, "R", reading.wind_kn, "N", "A")
    return build("VDVHW", None, "T", None, "M", reading.stw_kn, "N", None, "K")


def ais_sentences(message: dict[str, Any]) -> list[str]:
    """`message` has pyais's names for the fields."""
    from pyais import encode_dict  # It takes 0.4 s to import, and most stories have no AIS.

    return encode_dict(message, talker_id="AI", sentence_type="VDM")


def _angle(degrees: float, digits: int, sides: str) -> tuple[str, str]:
    # Rounded first, so that 59.999999 minutes carries into the degrees.
    whole, minutes = divmod(round(abs(degrees) * 6_000_000), 6_000_000)
    return f"{whole:0{digits}}{minutes / 100_000:08.5f}", sides[degrees < 0]
