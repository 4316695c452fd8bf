"""One sentence to one reading. `decode` remembers nothing, so its results can be cached."""

import datetime
import math
import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from pydantic import TypeAdapter, ValidationError

from edge.nmea.datums import Datum
from edge.nmea.meanings import MEANINGS, Said
from edge.nmea.own_ship import own_report
from edge.nmea.sentence import Damaged, fields_of
from edge.wire.messages import NavigationReading

_LONGEST_FEED_NAME = 48  # Leaves room for the talker in a `Name`.
_MOST_DATUMS = 256
_GPS_EPOCH_YEAR = 1980
_validated: Callable[[Said], NavigationReading]
_validated = TypeAdapter(NavigationReading).validator.validate_python  # Without `__init__`'s cost.
_TIME = re.compile(r"([01][0-9]|2[0-3])([0-5][0-9])([0-5][0-9](?:\.[0-9]*)?)")

# What means nothing once the value that it goes with has been refused.
_DEPENDANTS = {
    "lat": ("lon", "hdop"),
    "lon": ("lat", "hdop"),
    "depth_m": ("depth_from",),
    "wind_kn": ("wind_deg", "wind_kind"),
}


class Transducer(NamedTuple):
    """One measurement in an XDR sentence. `value` is None if empty, and NaN if it is no number."""

    name: str
    value: float | None
    unit: str


class Decoded(NamedTuple):
    reading: NavigationReading | None = None
    """With no time. None if the sentence was empty or void, or was not about navigation."""
    time_of_day_s: float | None = None
    """Since midnight, UTC."""
    date: datetime.date | None = None
    transducers: tuple[Transducer, ...] = ()
    datum: Datum | None = None
    """Of the positions that follow from this talker."""


class Decoder:
    """`decode` for sentences in their order: a position is on the datum of the last DTM."""

    def __init__(self) -> None:
        self._datums: dict[tuple[str, str], Datum] = {}

    def decode(self, sentence: str, feed: str) -> Decoded | None:
        decoded = decode(sentence, feed)
        if decoded is None or not (decoded.datum or self._datums):
            return decoded
        talker, fix = sentence[1:3], decoded.reading
        if decoded.datum:
            self._remember((feed, talker), decoded.datum)
        elif fix and fix.lat is not None and not fix.relayed:  # AIS is always on WGS 84.
            datum = self._datums.get((feed, talker)) or self._datum_of_others(feed)
            if datum and not datum.is_wgs_84:
                return decoded._replace(reading=datum.applied_to(fix))
        return decoded

    def _remember(self, receiver: tuple[str, str], datum: Datum) -> None:
        known = self._datums.pop(receiver, datum)
        if len(self._datums) >= _MOST_DATUMS:
            del self._datums[next(iter(self._datums))]
        # One DTM with a garbled offset must not move the ship.
        offsets_lost = known.code == datum.code and not datum.offset_deg
        self._datums[receiver] = known if offsets_lost else datum

    def _datum_of_others(self, feed: str) -> Datum | None:
        """A talker with no DTM may be repeating one that has, or may not: mark it, unmoved."""
        others = (datum for (its_feed, _), datum in self._datums.items() if its_feed == feed)
        return next((Datum(datum.code) for datum in others if not datum.is_wgs_84), None)


def decode(sentence: str, feed: str) -> Decoded | None:
    """None for a type that is not wanted.

    A value that is garbled or out of range is left out. If that leaves none, it raises `Damaged`.
    """
    decoder = _DECODERS.get(sentence[3:6])
    if not decoder or sentence[1] == "P" or sentence[6:7] not in ",*":
        return None
    return decoder(sentence, feed)


def _decode(sentence: str, feed: str) -> Decoded | None:
    fields = fields_of(sentence)
    address = fields.pop(0)
    kind, sensor = address[2:], f"{feed[-_LONGEST_FEED_NAME:]}/{address[:2]}"
    if kind == "XDR":
        return Decoded(transducers=_transducers(fields))
    if kind == "VDO":
        report = own_report(fields)
        return None if report is None else Decoded(_reading(report, sensor))
    layout, fewest_fields, read = meaning = MEANINGS[kind]
    if len(fields) < fewest_fields and any(fields):
        raise Damaged(f"{kind} has only {len(fields)} fields")
    used = len(layout)
    fields = [*map(str.strip, fields[:used])] + [""] * (used - len(fields))
    if kind == "DTM":
        return Decoded(datum=Datum.of(fields) if fields[0] else None)
    said = {key: value for key, value in read(fields).items() if value is not None}
    if not said and meaning.is_garbled(fields):
        raise Damaged(f"{kind} has text where a number belongs")
    if kind == "HDG" and "variation_deg" not in said:
        # Two compasses on a multiplexer share a talker. Often this is all that tells them apart.
        sensor += " no variation"
    elif "depth_m" in said:
        sensor += f" {kind}"  # One sounder's sentences can disagree, and the watch compares them.
    if "t" not in layout:
        return Decoded(_reading(said, sensor))
    time_of_day_s, date = _when(kind, fields[layout.index("t") :], void=not said and kind != "ZDA")
    return Decoded(_reading(said, sensor), time_of_day_s, date)


# At anchor most sentences come again and again, but not those that have a time in them.
_DECODERS: dict[str, Callable[[str, str], Decoded | None]] = dict.fromkeys(
    (*MEANINGS, "XDR", "VDO"), lru_cache(maxsize=1024)(_decode)
) | {kind: _decode for kind, meaning in MEANINGS.items() if "t" in meaning.layout}


def _reading(said: Said, sensor: str) -> NavigationReading | None:
    if not said:
        return None
    try:
        return _validated({"sensor": sensor, **said})
    except ValidationError as error:
        wrong = [str(detail["loc"][0]) for detail in error.errors()]
    refused = {key for cause in wrong for key in (cause, *_DEPENDANTS.get(cause, ()))}
    if rest := {key: value for key, value in said.items() if key not in refused}:
        return NavigationReading(sensor=sensor, **rest)
    if math.isnan(value := said[wrong[0]]):
        raise Damaged(f"its {wrong[0]} is not a position")
    raise Damaged(f"{wrong[0]} is out of range: {value:g}")


def _when(kind: str, fields: list[str], void: bool) -> tuple[float | None, datetime.date | None]:
    """`fields` begin with the time."""
    # At a line's end, a time with too few digits was cut short.
    is_whole = kind != "GLL" or bool(fields[1])
    if (time_of_day_s := _time_of_day_s(fields[0], is_whole)) is None:
        return None, None
    date = _rmc_date(fields[8]) if kind == "RMC" else _date(*fields[1:]) if kind == "ZDA" else None
    # A receiver that has lost its fix still keeps time. One that never had a fix counts from zero.
    if (void and not time_of_day_s) or (date and date.year <= _GPS_EPOCH_YEAR):
        return None, None
    return time_of_day_s, date


@lru_cache(maxsize=8)
def _time_of_day_s(text: str, is_whole: bool) -> float | None:
    whole, point, fraction = text.partition(".")
    if whole and is_whole:
        whole = whole.zfill(6)  # Some print the time as a number, with no leading zeros.
    time = _TIME.fullmatch(whole + point + fraction)
    return int(time[1]) * 3600 + int(time[2]) * 60 + float(time[3]) if time else None


@lru_cache(maxsize=8)
def _rmc_date(text: str) -> datetime.date | None:
    try:
        return datetime.datetime.strptime(text.zfill(6), "%d%m%y").date()  # noqa: DTZ007
    except ValueError:
        return None


def _date(day: str, month: str, year: str) -> datetime.date | None:
    try:
        return datetime.date(int(year) + 2000 * (int(year) < 100), int(month), int(day))
    except (ValueError, OverflowError):
        return None


def _transducers(fields: list[str]) -> tuple[Transducer, ...]:
    return tuple(
        Transducer(name.strip(), _measurement(value.strip()), unit.strip())
        for value, unit, name in zip(fields[1::4], fields[2::4], fields[3::4], strict=False)
    )


def _measurement(text: str) -> float | None:
    try:
        return float(text) if text else None
    except ValueError:
        return float("nan")
