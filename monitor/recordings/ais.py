"""AIS logs and tables, told apart by content, as one stream of ships' messages."""

import heapq
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from itertools import islice
from operator import attrgetter
from pathlib import Path

from monitor.recordings import capture, workbook
from monitor.recordings.ais_log import AisLog
from monitor.recordings.ais_table import AisTable, find_header
from monitor.recordings.folders import Files
from monitor.recordings.hints import Hints
from monitor.recordings.nmea_log import holds_sentence
from monitor.recordings.source import NoRecordingError, Source
from monitor.recordings.tally import quoted
from monitor.traffic.reports import Particulars, Report

_TOLD_WITHIN_LINES = 200


class AisRecordings(Files):
    def __init__(
        self, paths: Iterable[Path], hints: Hints, left_out: Counter[str], cleanup: ExitStack
    ) -> None:
        self._hints, self._left_out = hints, left_out
        self._readers: list[AisLog | AisTable] = []
        super().__init__(paths, cleanup)

    def messages(self) -> Iterator[Report | Particulars]:
        """The files are merged by time."""
        streams = [reader.messages() for reader in self._readers]
        return streams[0] if len(streams) == 1 else heapq.merge(*streams, key=attrgetter("time"))

    def _take(self, source: Source) -> None:
        self._readers.append(self._reader(source))
        self._sources.append(source)

    def _reader(self, source: Source) -> AisLog | AisTable:
        given = self._hints, self.tally, self._left_out
        if source.head.startswith(workbook.MAGIC):  # Any zip file.
            raise NoRecordingError(f"{source.name}: is packed; unpack it, or use gzip")
        if source.head[:4] in capture.MAGIC:
            return AisLog(source.name, partial(capture.capture_lines, source), *given)
        top = list(islice(source.lines(), _TOLD_WITHIN_LINES))
        if header := find_header(top):
            return AisTable(source, header, *given)
        if any(map(holds_sentence, top)):
            return AisLog(source.name, source.lines, *given)
        if not (first := next(filter(str.strip, top), "")):
            raise NoRecordingError(f"{source.name}: is empty")
        raise NoRecordingError(
            f"{source.name}: neither an NMEA log nor a table with time, mmsi, lat and lon columns "
            f"(it begins {quoted(first)})"
        )
