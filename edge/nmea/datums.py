"""The datum that a receiver names in DTM, and the way back from it to WGS 84."""

from typing import NamedTuple

from edge.nmea.sentence import signed
from edge.wire.messages import NavigationReading

_WGS_84 = ("W84", "WGS84", "WGE", "")  # WGE is the IHO's code for it.
_LARGEST_OFFSET_MINUTES = 60  # No real datum is out by more than two or three.


class Datum(NamedTuple):
    code: str
    offset_deg: tuple[float, float] | None = None
    """North and east of WGS 84. None if the receiver did not say."""

    @classmethod
    def of(cls, fields: list[str]) -> "Datum":
        """From a DTM."""
        name, _, lat, north_south, lon, east_west, _, reference = fields
        code = "".join(filter(str.isalnum, name.upper()))[:8]
        north, east = signed(lat, north_south, ("N", "S")), signed(lon, east_west)
        if north is None or east is None or reference.upper() not in _WGS_84:
            return cls(code)
        # A receiver that does not work the offsets out sends zeros.
        given = 0 < max(abs(north), abs(east)) <= _LARGEST_OFFSET_MINUTES
        return cls(code, (north / 60, east / 60) if given else None)

    @property
    def is_wgs_84(self) -> bool:
        return self.code in _WGS_84

    def applied_to(self, fix: NavigationReading) -> NavigationReading:
        """The fix on WGS 84, or else marked with this datum."""
        if self.is_wgs_84 or fix.lat is None or fix.lon is None:
            return fix
        # Under a name of its own, the step from the fixes before the first DTM is no drag.
        changes: dict[str, object] = {"sensor": f"{fix.sensor} {self.code}"}
        if self.offset_deg is None:
            changes["datum"] = self.code
        else:
            north_deg, east_deg = self.offset_deg
            changes["lat"] = round(max(-90, min(fix.lat - north_deg, 90)), 9)
            changes["lon"] = round((fix.lon - east_deg + 180) % 360 - 180, 9)
        return fix.model_copy(update=changes)
