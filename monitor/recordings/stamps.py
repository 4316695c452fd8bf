"""Dates and times as people and loggers write them, into UTC seconds."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from datetime import UTC, date, datetime, timedelta, tzinfo
from functools import lru_cache
from itertools import groupby, islice

from edge.common.clock import YEAR_2200_S
from edge.common.errors import InputError
from monitor.recordings import days
from monitor.recordings.hints import Hints, fixed_zone
from monitor.recordings.tally import quoted

DAY_S = 86_400

_STAMP = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(?:(?P<a>\d{1,4}|[a-z]{3,9})[-/. ]+(?P<b>\d\d?|[a-z]{3,9})[-/., ]+"
    r"(?P<c>\d{1,4})\.?[t ,_:-]+)?"
    r"(?P<hour>\d\d?)[:.](?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,:]\d+)?))?"
    r" ?(?:(?P<half>[ap])\.?m\.?)? ?(?P<zone>[-+a-z][-+:a-z\d ]*)?",
    re.ASCII,
)
_CLOCK = r"\d\d?:\d\d(?::[\d.,]*\d)?(?: ?[ap]m)?"
_RESPELLINGS = [
    (re.compile(pattern), plainer)
    for pattern, plainer in (
        (r"\b[a-z_]+#|^[='\"\[]+|['\"\]]+$", ""),  # A PLC's DT#, or kept as text by a spreadsheet.
        (r"(?<=[+-]\d{4}) \(.*\)$|[()]", ""),
        (r"(?<=\d)[年月년월] ?", "-"),
        (r"(?<=\d)[日일] ?", " "),
        (r"^(20\d\d[01]\d{3}|\d{6}(?=\d{6}$))(\d{6}|\d{4})(?!\d)", r"\1 \2"),
        (r"^(20\d{6})(\d{6})(\d{3})$", r"\1 \2.\3"),
        (r"^((?:19|20)\d\d)([01]\d)(\d\d)(?=[t _-])", r"\1-\2-\3"),
        (r"^(\d\d)(\d\d|[a-z]{3})(\d{4}|\d\d)(?=[t _:-])", r"\1-\2-\3"),
        (r"^(\d+[-/.]\w+[-/.]\d+)[t _-](\d\d)[-_h]?(\d\d)[-_m]?(\d\d)s?(?!\d)", r"\1 \2:\3:\4"),
        (r"^(\d+[-/.]\w+[-/.]\d+)[t _-](\d\d)(\d\d)(?![\d:])", r"\1 \2:\3"),
        (
            rf"^(.*[a-z]{{3}} \d\d?) ({_CLOCK}(?: \S+)?) (\d{{4}})$",
            r"\1 \3 \2",
        ),  # As `date` prints.
        (rf"^({_CLOCK}),? (\d+[-/. ]\w+[-/. ]\d+)", r"\2 \1"),
    )
]
_COUNT = re.compile(r"\d{1,11}(?:[.,]\d*)?|\d{13}")
_SECOND = re.compile(r"(?<=\d:\d\d:)\d\d(?:[.,]\d+)?(?![:\d])")
_UNITS_S = {"ms": 0.001, "min": 60, "h": 3600}
SPREADSHEET_EPOCH = datetime(1899, 12, 30, tzinfo=UTC)
_SERIALS = (32_874, 73_051)  # 1990 to 2100, in a spreadsheet's days.
_EPOCH_S = (315_532_800, YEAR_2200_S)


class UnsettledError(Exception):
    """The stamp is sound, but leaves open something that only a flag can say."""

    def at(self, name: str, line: int, stamp: str) -> InputError:
        return InputError(f"{name}, line {line}: {quoted(stamp)} {self}")


class StampReader:
    """Reads one file's stamps in turn, for a time of day or a repeated hour depends on the last.

    `rescan` gives all of them again, and is called only if day and month could be swapped.
    """

    def __init__(
        self,
        hints: Hints,
        rescan: Callable[[], Iterable[str]] = tuple,
        zone: tzinfo | None = None,
        unit: str = "",
    ) -> None:
        self._hints = hints
        self._rescan = rescan
        self._zone = zone or hints.timezone
        self._unit = unit
        self._order = hints.date_order
        self._text = ""
        self._last: float | None = None
        self._minute = ("\n", "", slice(0), 0.0)
        """The last stamp's text on each side of its seconds, their place, and its minute."""
        self._elapses: bool | None = None
        self.zone: tzinfo | None = None
        """Of the last stamp that was written in one."""

    def seconds(self, text: str) -> float:
        """Raises ValueError for what is no time."""
        if text == self._text and self._last is not None:  # One for each anchor, tag or sentence.
            return self._last
        before, after, digits, minute = self._minute
        # Most stamps differ from the last only in their seconds.
        same_minute = text.startswith(before) and text.endswith(after)
        if same_minute and (second := _second_in(text[digits])) is not None:
            self._text, self._last = text, minute + second
            return self._last
        seconds = self._afresh(text)
        self._text, self._last = text, seconds
        if found := _SECOND.search(text):
            minute = round(seconds - float(found[0].replace(",", ".")), 6)
            start, end = found.span()
            self._minute = text[:start], text[end:], slice(start, end - len(text) or None), minute
        return seconds

    def _afresh(self, text: str) -> float:
        try:
            moment = datetime.fromisoformat(text) if ":" in text else None
        except ValueError:
            moment = None
        try:
            if moment and moment.tzinfo:
                seconds, self.zone = moment.timestamp(), moment.tzinfo
            elif moment:
                seconds = self._in_zone(moment, None)
            else:
                seconds = self._spelt(_tidy(text))
        except OverflowError as error:
            raise ValueError(text) from error
        if not 0 <= seconds < YEAR_2200_S:
            raise ValueError(text)
        return seconds

    def _spelt(self, text: str) -> float:
        found = _STAMP.fullmatch(text)
        if not found or not (found["a"] or ":" in text):
            return self._counted(float(text.replace(",", ".")), self._unit)
        hour, minute = int(found["hour"]), int(found["minute"])
        second = float(re.sub("[,:]", ".", found["second"] or "0"))
        if found["half"]:
            hour = hour % 12 + 12 * (found["half"] == "p")
        if self._elapses is None:
            self._elapses = self._hints.start is not None and not (found["a"] or hour or minute)
        if self._elapses and not found["a"]:
            return self._counted(hour * 3600 + minute * 60 + second, unit="s")
        if hour > 24 or minute > 59 or second >= 61:
            raise ValueError(text)
        zone = fixed_zone(found["zone"]) if found["zone"] else None
        if found["a"]:
            day = self._day(_parts(found))
        elif self._last is not None:
            last = datetime.fromtimestamp(self._last, zone or self._zone or UTC)
            day = (last + timedelta(hours=12 - hour, minutes=-minute)).date()
        elif self._hints.first_day:
            day = self._hints.first_day
        else:
            raise UnsettledError("has no date; give the first day with --date YYYY-MM-DD")
        moment = datetime.combine(day, datetime.min.time())
        return self._in_zone(moment + timedelta(hours=hour, minutes=minute, seconds=second), zone)

    def _counted(self, count: float, unit: str) -> float:
        for per_second in (1, 1e3, 1e6, 1e9):
            if _EPOCH_S[0] <= count / per_second < _EPOCH_S[1]:
                return count / per_second
        if self._hints.start is not None and count >= 0:
            return self._hints.start + count * _UNITS_S.get(unit, 1)
        if _SERIALS[0] <= count < _SERIALS[1] and not unit.startswith(("s", "ms")):
            moment = SPREADSHEET_EPOCH + timedelta(seconds=round(count * DAY_S, 3))
            return self._in_zone(moment.replace(tzinfo=None), None)
        if self._last is None and 0 <= count < _EPOCH_S[0]:
            raise UnsettledError(
                "is no date; if it counts seconds, say from when with --start TIME"
            )
        raise ValueError(count)

    def _in_zone(self, moment: datetime, zone: tzinfo | None) -> float:
        self.zone = zone = zone or self._zone
        if zone is None:
            raise UnsettledError(
                "has no time zone; give it with --timezone, such as UTC, +08:00 or Europe/Oslo"
            )
        early = moment.replace(tzinfo=zone).timestamp()
        if self._last is None or early >= self._last - 60:
            return early
        # When summer time ends an hour comes twice.
        return moment.replace(tzinfo=zone, fold=1).timestamp()

    def _day(self, day: days.Day) -> date:
        dates = days.readings(day)
        if len(set(dates.values())) > 1 and self._order is None:
            # One stamp in each minute is enough, and three are needed to rule an order out.
            minutes = groupby(self._rescan(), lambda text: _SECOND.sub("", text))
            found = (_STAMP.fullmatch(_tidy(t)) for _, texts in minutes for t in islice(texts, 3))
            self._order = days.settled_order(_parts(each) for each in found if each and each["a"])
            if self._order is None:
                orders = " or ".join(dates)
                raise UnsettledError(
                    f"could be several dates; say which with --date-order {orders}"
                )
        if self._order in dates:
            return dates[self._order]
        if len(set(dates.values())) != 1:
            raise ValueError(day)
        return next(iter(dates.values()))


@lru_cache(1024)
def _second_in(digits: str) -> float | None:
    try:
        second = float(digits.replace(",", "."))
    except ValueError:
        return None
    return second if 0 <= second < 60 and len(digits) > 1 else None


def _parts(stamp: re.Match[str]) -> days.Day:
    return stamp["a"], stamp["b"], stamp["c"]


@lru_cache(8)
def midnight(day: date) -> float:
    return (day - date(1970, 1, 1)).days * DAY_S


def flag_time(flag: str, text: str, zone: tzinfo | None = None) -> float:
    """A time typed on the command line, where UTC is understood and a day means its start."""
    try:
        moment = datetime.fromisoformat(text.strip().upper().removesuffix("UTC").strip())
        seconds = moment.replace(tzinfo=moment.tzinfo or zone or UTC).timestamp()
        if not 0 <= seconds < YEAR_2200_S:
            raise ValueError(text)
    except (ValueError, OverflowError) as error:
        raise InputError(
            f"{flag} {quoted(text)}: not a time; write it like 2025-04-01T04:25:00Z"
        ) from error
    return seconds


def _tidy(text: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", text[:100]).lower().split())
    for pattern, plainer in () if _COUNT.fullmatch(text) else _RESPELLINGS:
        text = pattern.sub(plainer, text)
    return text
