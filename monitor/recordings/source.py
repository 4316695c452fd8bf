"""One file's bytes and lines, whatever its compression, encoding and line ends."""

import codecs
import gzip
import io
import shutil
import tempfile
import zlib
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path
from typing import IO, TypeVar, cast

from edge.common.errors import InputError
from monitor.recordings.tally import Tally

LONGEST_LINE = 65_536
MOST_BLANK_LINES = 2_000_000
"""In a run. A spreadsheet may save all of its million rows."""
MOST_PACKING = 200
"""Real recordings pack to between a fifth and a fiftieth."""
_ALWAYS_UNPACKED_BYTES = 32_000_000
CUT_SHORT = (EOFError, zlib.error, gzip.BadGzipFile)
_CHUNK = 16_384
_TOP_LINES = 400
_ONE_LOOK_IN_LINES = 500

T = TypeVar("T")
Line = tuple[int, str]
"""With its number."""


class NoRecordingError(InputError):
    """The file holds nothing to replay. One that was found in a folder is only left out."""


class Source:
    """It can be read several times over, so that a format is settled before any row is used."""

    def __init__(
        self, path: Path, cleanup: ExitStack, name: str = "", labels: tuple[str, ...] = ()
    ) -> None:
        self.name = name or str(path)
        self.labels = labels or (str(path), path.name, path.name.partition(".")[0])
        """What `--anchor` may call it."""
        self._readers: list[IO[bytes]] = []
        try:
            self._path = path if path.is_file() else _copy_of_pipe(path, cleanup)
            self.size_bytes = self._path.stat().st_size
            with self.open() as file:
                self.head = file.read(512)
                # What is overpacked from the start is refused now, before any line is worked on.
                with suppress(*CUT_SHORT):
                    while self.read_bytes < _ALWAYS_UNPACKED_BYTES / MOST_PACKING:
                        if not file.read(16 * _CHUNK):
                            break
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror or error}") from error
        except CUT_SHORT as error:
            raise InputError(f"{path}: the gzip data is damaged: {error}") from error

    @property
    def read_bytes(self) -> int:
        places = (reader.tell() for reader in self._readers if not reader.closed)
        return min(places, default=self.size_bytes)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        with self._path.open("rb") as raw:
            self._readers = [raw, *(each for each in self._readers if not each.closed)]
            packed = raw.peek(2).startswith(b"\x1f\x8b")
            yield cast(IO[bytes], _Gzip(self.name, raw)) if packed else raw

    def lines(self, tally: Tally | None = None) -> Iterator[str]:
        """Without their ends. A line longer than `LONGEST_LINE` is cut short.

        Bytes that are not UTF-8 are kept as surrogates. Figures are ASCII in every code page,
        and a name is matched in whichever page makes it a known one: see `names.readings_of`.
        """
        return chain.from_iterable(self._batches(tally))

    def _batches(self, tally: Tally | None) -> Iterator[list[str]]:
        decoder = io.IncrementalNewlineDecoder(_decoder(self.head), translate=True)
        rest, count, blank = "", 0, 0
        with self.open() as file:
            try:
                while chunk := cast(io.BufferedIOBase, file).read1(_CHUNK):
                    # A power cut leaves a run of NULs in a log.
                    text = decoder.decode(chunk).replace("\0", "")
                    *whole, rest = (rest + text).split("\n")
                    rest = rest[:LONGEST_LINE]
                    count += len(whole)
                    blank = blank + len(whole) if text.isspace() else 0
                    if blank > MOST_BLANK_LINES:
                        raise InputError(f"{self.name}: over {MOST_BLANK_LINES:,} blank lines")
                    yield whole
            except (*CUT_SHORT, OSError) as error:
                if tally:
                    tally.reject(self.name, count + 1, f"the rest cannot be read: {error}")
                return
        if rest:
            yield [rest]


def batches(items: Iterable[T], size: int) -> Iterator[list[T]]:
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch


def numbered(lines: Iterable[str]) -> Iterator[Line]:
    """Without the empty ones."""
    return filter(itemgetter(1), enumerate(lines, 1))


def thinned(lines: Iterator[Line]) -> Iterator[Line]:
    """Enough to show whether a file is in time order: its top, its end, and some lines between."""
    yield from islice(lines, _TOP_LINES)
    # Several at a time, because the very last may be a row of totals or have no time.
    while last := deque(islice(lines, _ONE_LOOK_IN_LINES), 5):
        yield from last


def is_overpacked(unpacked_bytes: int, packed_bytes: int) -> bool:
    return unpacked_bytes > max(_ALWAYS_UNPACKED_BYTES, MOST_PACKING * packed_bytes)


class _Gzip(gzip.GzipFile):
    def __init__(self, name: str, raw: IO[bytes]) -> None:
        super().__init__(name, "rb", fileobj=raw)
        self._raw, self._given = raw, 0

    def read(self, size: int | None = -1) -> bytes:
        return self._counted(super().read(size))

    def read1(self, size: int = -1) -> bytes:
        return self._counted(super().read1(size))

    def _counted(self, data: bytes) -> bytes:
        self._given += len(data)
        if self._given > _ALWAYS_UNPACKED_BYTES and is_overpacked(self._given, self._raw.tell()):
            raise InputError(
                f"{self.name}: unpacks to over {MOST_PACKING} times its size, which no recording "
                "does; if it is one, unpack it first"
            )
        return data


def _decoder(head: bytes) -> codecs.IncrementalDecoder:
    quarter = len(head) // 4
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif head[1::2].count(0) > quarter > head[::2].count(0):
        encoding = "utf-16-le"
    elif head[::2].count(0) > quarter > head[1::2].count(0):
        encoding = "utf-16-be"
    else:
        return codecs.getincrementaldecoder("utf-8-sig")("surrogateescape")
    return codecs.getincrementaldecoder(encoding)("replace")


def _copy_of_pipe(path: Path, cleanup: ExitStack) -> Path:
    if path.is_char_device() or path.is_block_device():
        raise InputError(f"{path}: is a device, and may never end; log it to a file first")
    copy = Path(cleanup.enter_context(tempfile.TemporaryDirectory())) / "pipe"
    with path.open("rb") as pipe, copy.open("wb") as file:
        shutil.copyfileobj(pipe, file)
    return copy
