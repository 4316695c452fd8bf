"""Tells files apart by their content, and merges them by time."""

import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from pathlib import Path

from edge.common.clock import iso
from edge.common.errors import InputError
from monitor.recordings import capture, exported, workbook
from monitor.recordings.columns import GEAR, Vocabulary
from monitor.recordings.folders import Files
from monitor.recordings.grids import HEADER_WITHIN_LINES
from monitor.recordings.hints import Hints
from monitor.recordings.line_stamps import Lines
from monitor.recordings.names import anchor_named
from monitor.recordings.nmea_log import NmeaLog, holds_sentence
from monitor.recordings.sequence import GPS_ERA_S, eras_between, merged, shifted
from monitor.recordings.source import NoRecordingError, Source, batches
from monitor.recordings.table import Table
from monitor.recordings.tally import quoted
from monitor.recordings.top import find_top
from monitor.recordings.windlass import WindlassTable
from monitor.watch.inputs import Timed

_READ_AHEAD = 400
"""Inputs, from all files together. Readers that take turns line by line are much slower."""
_LIKELY_S = (946_684_800, 3_155_760_000)  # The years 2000 to 2070.


class Recordings(Files):
    def __init__(
        self, paths: Iterable[Path], anchors: list[str], hints: Hints, cleanup: ExitStack
    ) -> None:
        self.alert_log: Source | None = None
        """The one that `export` wrote, if it is among the files."""
        self._hints = _checked(hints, anchors)
        self._vocabulary = Vocabulary(GEAR, anchors, self._hints)
        self._streams: list[tuple[str, Iterator[Timed]]] = []
        self._ends: dict[str, tuple[float, float]] = {}
        super().__init__(paths, cleanup)

    def inputs(self) -> Iterator[Timed]:
        return chain.from_iterable(self._merged())

    def _merged(self) -> Iterator[Iterator[Timed]]:
        begun = [(name, first, rest) for name, rest in self._streams if (first := next(rest, None))]
        latest = max((first.time for _, first, _ in begun), default=0)
        streams: list[Iterator[Timed]] = []
        for name, first, rest in begun:
            stream: Iterator[Timed] = chain([first], rest)
            if eras := eras_between(first.time, latest, within_days=30):
                self.tally.note(f"{name}: its dates are 1,024 weeks behind, and were moved on")
                stream = shifted(stream, eras * GPS_ERA_S)
            size = _READ_AHEAD // len(begun) + 1
            streams.append(chain.from_iterable(self._batches(name, stream, size)))
        yield merged(streams)
        self._note_strangers()

    def _batches(self, name: str, stream: Iterator[Timed], size: int) -> Iterator[list[Timed]]:
        first = last = next(stream)
        yield [first]
        for batch in batches(stream, size):
            last = batch[-1]
            yield batch
        self._ends[name] = first.time, last.time
        if name in self.tally.understood:  # An export is in our own form.
            self.tally.understand(name, f"from {iso(first.time)} to {iso(last.time)}")
        if not _LIKELY_S[0] < first.time < _LIKELY_S[1]:
            self.tally.note(f"{name}: begins at {iso(first.time)}; is its date right?")

    def _note_strangers(self) -> None:
        """A wrong zone or date shows as a file that shares no time with any other."""
        for name, (first, last) in self._ends.items():
            others = [ends for other, ends in self._ends.items() if other != name]
            if others and not any(a - 60 <= last and first <= b + 60 for a, b in others):
                self.tally.note(
                    f"{name}: runs from {iso(first)} to {iso(last)}, and shares no time with "
                    "the other files; is its zone or date right?"
                )

    def _take(self, source: Source) -> None:
        if source.head[:4] in capture.MAGIC:
            self._add_log(source, partial(capture.capture_lines, source))
        elif source.head.startswith(workbook.MAGIC):
            self._open_workbook(source)
        elif b'"chainwatch_export"' not in source.head:  # An export's manifest.
            self._open_text(source)

    def _open_workbook(self, source: Source) -> None:
        sheets, known = workbook.sheets(source, self._cleanup, self.tally), False
        for sheet in sheets:
            try:
                known |= self._add_table(sheet)
            except NoRecordingError as error:
                known = True
                self.tally.note(f"left out {error}")
        if not known:
            lines = (line for sheet in sheets for line in islice(filter(None, sheet.lines()), 20))
            raise _no_recording(source, [line.replace(workbook.SEPARATOR, ",") for line in lines])

    def _open_text(self, source: Source) -> None:
        top = list(islice(filter(str.strip, source.lines()), HEADER_WITHIN_LINES))
        if not top:
            raise NoRecordingError(f"{source.name}: is empty")
        sentences = sum(map(holds_sentence, top))
        if sentences * 2 < len(top) and self._add_table(source):
            return
        if sentences:
            self._add_log(source, source.lines)
        elif top[0] == ",".join(exported.ALERT_LOG):
            self.alert_log = source
        # An export's folder also holds these, and its readings say all that they do.
        elif top[0] != ",".join(exported.CREW_LOG) and not any("[vessel]" in line for line in top):
            raise _no_recording(source, top[:20])

    def _add_log(self, source: Source, lines: Lines) -> None:
        feed = f"log {len(self._sources) + 1}"
        log = NmeaLog(source.name, lines, feed, self._hints, self.tally)
        self._sources.append(source)
        self._streams.append((source.name, log.stream()))

    def _add_table(self, source: Source) -> bool:
        if not (top := find_top(source, self._vocabulary)):
            return False
        table = Table(top, self._vocabulary, self.tally)
        if exported.is_export(top.titles):
            stream = exported.readings(table, top.titles, self._hints.backlog, self.tally)
        else:
            stream = WindlassTable(table, source.labels, self._vocabulary, self.tally).stream()
        self._sources.append(source)
        self._streams.append((source.name, stream))
        return True


def _no_recording(source: Source, top: list[str]) -> InputError:
    if any(re.match(r"(?i)\W*chain.?out[^,;\t]*(?:[,;\t][-\d.]+){3}", line) for line in top):
        return NoRecordingError(
            f"{source.name}: its times run across the page; transpose it to a row for each time"
        )
    if top and top[0].strip()[:2] in ("[", "{", "[{"):
        return NoRecordingError(f"{source.name}: JSON is read only with one record on each line")
    likeliest = max(top, key=lambda line: sum(map(str.isalpha, line[:200])), default="")
    return NoRecordingError(
        f"{source.name}: neither an NMEA log nor a table with time and chain_out_m columns "
        f"(it has {quoted(likeliest)}); name a logger's own columns like this: "
        '--column "chain_out_m=Cable length", or with no header, --column chain_out_m=2'
    )


def _checked(hints: Hints, anchors: list[str]) -> Hints:
    aliases = {}
    for theirs, ours in hints.anchors.items():
        if not (anchor := anchor_named(ours, anchors, {})):
            raise InputError(f"--anchor {ours}: the vessel file has only {', '.join(anchors)}")
        aliases[theirs] = anchor
    return replace(hints, anchors=aliases)
