"""The time by a log's own sentences, where several instruments each tell it."""

from collections.abc import Iterable

from edge.common.clock import YEAR_2200_S
from edge.nmea import Decoded
from monitor.recordings.sequence import GPS_ERA_S, LATE_S, eras_between
from monitor.recordings.stamps import DAY_S, midnight

_RECEIVERS = ("GP", "GN", "GL", "GA", "GB", "GQ", "GI", "BD")
_ZONE_STEP_S = 900


def receiver_among(addresses: Iterable[str]) -> str:
    """The talker and type, such as `GPRMC`, that is likeliest to give true UTC."""
    best = ""
    for address in addresses:
        best = max(best or address, address, key=_rank)
        if all(_rank(best)[:3]):
            break
    return best


def _rank(address: str) -> tuple[bool, ...]:
    # Repeaters and the ship's master clock send GLL and ZDA, and some send them in ship's time.
    talker, kind = address[:2], address[2:]
    return kind in ("RMC", "GGA", "GNS"), talker in _RECEIVERS, kind == "RMC", kind != "ZDA"


class LogClock:
    """Keeps the receiver's time. Any other clock only carries it on, less what it is ahead by."""

    def __init__(self, receiver: str) -> None:
        self.receiver = receiver
        self.ahead_s: dict[str, float] = {}
        self.jumped_eras = False

    def time(self, now: float, address: str, decoded: Decoded, dated: bool = True) -> float:
        """The time after a sentence that gives one."""
        ahead_s = self.ahead_s.get(address, 0)
        day = now - now % DAY_S
        said = day + (decoded.time_of_day_s or 0)
        in_step = not ahead_s and (address == self.receiver or address in self.ahead_s)
        if (
            in_step
            and 0 <= said - now < LATE_S
            and (not decoded.date or midnight(decoded.date) == day)
        ):
            return said
        said = self._said(now + ahead_s, decoded, dated)
        leap_s = said - ahead_s - now
        if address == self.receiver:
            if leap_s < -LATE_S:
                self.ahead_s.clear()
        elif address not in self.ahead_s or leap_s <= -LATE_S or zone_in(leap_s):
            # It fell behind or changed its zone. Any other leap is a gap in the log.
            ahead_s = self.ahead_s[address] = said - now if abs(said - now) > LATE_S else 0
        said -= ahead_s
        # Two receivers on one feed are a second or so apart.
        return now if 0 < now - said < LATE_S or (dated and not 0 <= said < YEAR_2200_S) else said

    def _said(self, near: float, decoded: Decoded, dated: bool) -> float:
        of_day_s = decoded.time_of_day_s or 0
        said = of_day_s + round((near - of_day_s) / DAY_S) * DAY_S
        # Some receivers turn the date a moment before or after the time.
        at_midnight = not LATE_S < of_day_s < DAY_S - LATE_S and abs(said - near) < LATE_S
        if dated and decoded.date and not at_midnight:
            said = midnight(decoded.date) + of_day_s
            if eras := eras_between(near, said):
                said -= eras * GPS_ERA_S
                self.jumped_eras = True
        return said


def zone_in(leap_s: float) -> float:
    """The whole quarters of an hour in a leap, if that is all that there is to it, and else 0."""
    zone_s = round(leap_s / _ZONE_STEP_S) * _ZONE_STEP_S
    return zone_s if abs(leap_s - zone_s) < LATE_S else 0
