"""A forecast table, from a file or as it was pasted."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from datetime import UTC
from itertools import islice
from pathlib import Path

from pydantic import ValidationError

from edge.common.clock import iso
from edge.common.errors import InputError
from monitor.physics.units import KNOT_M_S
from monitor.recordings import workbook
from monitor.recordings.cells import figure
from monitor.recordings.columns import LENGTHS, Quantity, Vocabulary, spelt
from monitor.recordings.header import Column
from monitor.recordings.hints import DecimalMark, Hints
from monitor.recordings.preamble import read_preamble
from monitor.recordings.source import Source
from monitor.recordings.table import Table
from monitor.recordings.tally import Tally, listed
from monitor.recordings.top import find_top
from monitor.rules.forecast import MOST_HOURS, ForecastHour

LARGEST_BYTES = 1_000_000
_EXAMPLE = "write it with a header like time,wind_kn and rows like 2025-04-01T06:00Z,25.5"
_KMH = 1 / 1.852
_SPEEDS = {"m_s": 1 / KNOT_M_S, "km_h": _KMH, "cm_s": 0.01 / KNOT_M_S} | spelt(
    kn_kt_kts_knot_knots=1,
    ms_mps=1 / KNOT_M_S,
    cms_cmps=0.01 / KNOT_M_S,
    kmh_kmph_kph=_KMH,
    mph=1.609344 * _KMH,
)
_USUAL = "kn, m/s, km/h or mph"
_AT_HEIGHT = "(?:_?10_?m(?!ps|_s))?"
_QUANTITIES = {
    "wind_kn": Quantity(f"(?:wind(?!_?gust|_wave)(?:_?speed)?|wspd){_AT_HEIGHT}", _SPEEDS, _USUAL),
    "gust_kn": Quantity(f"(?:wind_?)?gusts?(?:_speed)?{_AT_HEIGHT}", _SPEEDS, _USUAL),
    "current_kn": Quantity("current(?:_?speed|_velocity|_rate)?", _SPEEDS, _USUAL),
    "wave_m": Quantity("waves?(?:_?height)?|hs|swh", LENGTHS, "m or ft"),
}


def read_forecast(path: Path, tally: Tally | None = None) -> list[ForecastHour]:
    """In time order. `tally.remarks()` then says how it was understood."""
    with ExitStack() as cleanup:
        return _forecast(Source(path, cleanup), cleanup, tally or Tally())


def parse_forecast(text: str, tally: Tally | None = None) -> list[ForecastHour]:
    """The same, for a table that was pasted."""
    with ExitStack() as cleanup:
        path = Path(cleanup.enter_context(tempfile.TemporaryDirectory())) / "forecast"
        path.write_text(text[: LARGEST_BYTES + 1], "utf-8", "replace")
        return _forecast(Source(path, cleanup, "the forecast"), cleanup, tally or Tally())


def _forecast(source: Source, cleanup: ExitStack, tally: Tally) -> list[ForecastHour]:
    try:
        table = _table(source, cleanup, tally)
        table.describe()
        hours = list(islice(_hours(table, tally), MOST_HOURS + 1))
    except InputError as error:
        # The flags that settle a recording are not there for a forecast.
        raise InputError(re.sub("; [^;]*--[a-z][^;]*$", f"; {_EXAMPLE}", str(error))) from None
    # The row that is damaged may be the gale's.
    if tally.rejected:
        raise InputError(tally.shown[0])
    if not 0 < len(hours) <= MOST_HOURS:
        raise InputError(f"{source.name}: must have from 1 to {MOST_HOURS} times with a wind")
    if table.unused:
        tally.note(f"{table.name}: columns not used: {listed(table.unused)}")
    tally.understand(table.name, f"from {iso(hours[0].time)} to {iso(hours[-1].time)}")
    return hours


def _table(source: Source, cleanup: ExitStack, tally: Tally) -> Table:
    with source.open() as file:
        if len(file.read(LARGEST_BYTES + 1)) > LARGEST_BYTES:
            raise InputError(
                f"{source.name}: is over {LARGEST_BYTES:,} bytes, so it is no forecast"
            )
    vocabulary = Vocabulary(_QUANTITIES, [], Hints(sort=True))
    is_workbook = source.head.startswith(workbook.MAGIC)
    pages = workbook.sheets(source, cleanup, tally) if is_workbook else [source]
    if not (top := next(filter(None, (find_top(page, vocabulary) for page in pages)), None)):
        raise InputError(f"{source.name}: has no time and wind_kn columns; {_EXAMPLE}")
    hints = Hints(sort=True, timezone=read_preamble(top.above).zone or UTC)
    return Table(top, Vocabulary(_QUANTITIES, [], hints), tally)


def _hours(table: Table, tally: Tally) -> Iterator[ForecastHour]:
    columns, last = table.quantities[""], None
    for time, line, row in table.rows():
        place = f"{table.name}, line {line}"
        figures = {ours: _figure(place, row, each, table.mark) for ours, each in columns.items()}
        if figures["wind_kn"] is None:
            tally.note(f"{table.name}: a row with no wind was left out")
            continue
        try:
            hour = ForecastHour.model_validate({"time": time, **figures})
        except ValidationError as error:
            column = columns[str(error.errors()[0]["loc"][0])]
            cell = column.quoting(row)
            raise InputError(f"{place}: {cell} cannot be right; check it and its unit") from None
        if last and hour.time == last.time and hour != last:
            raise InputError(f"{place}: {iso(time)} comes twice, with different figures")
        if hour != last:
            yield (last := hour)


def _figure(place: str, row: list[str], column: Column, mark: DecimalMark) -> float | None:
    # Of a range such as 25-30, the higher.
    cells = re.split(r"(?<=\d) ?(?:-|–|to) ?(?=\d)", row[column.place], maxsplit=1)
    try:
        values = [figure(cell, mark, column.meaning.unit) for cell in cells]
    except ValueError:
        raise InputError(f"{place}: {column.quoting(row)} is not a figure") from None
    return max((each * (column.factor or 1) for each in values if each is not None), default=None)
