"""The files that a command is given, and those in its folders, each opened once."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

from edge.common.errors import InputError
from monitor.recordings.source import NoRecordingError, Source
from monitor.recordings.tally import Tally

MOST_FILES = 500

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Excel file; save it as .xlsx or CSV",
    b"\x0a\x0d\x0d\x0a": "a pcapng capture; save it as pcap",
    b"SQLite format": "a database; for a journal, give its folder with --data-dir",
    b"BZh": "packed with bzip2; unpack it, or use gzip",
    b"\xfd7zXZ": "packed with xz; unpack it, or use gzip",
    b"\x28\xb5\x2f\xfd": "packed with zstd; unpack it, or use gzip",
}


class Files(ABC):
    """Opening settles each file's format, so that what needs a flag is refused before any work."""

    def __init__(self, paths: Iterable[Path], cleanup: ExitStack) -> None:
        self.tally = Tally()
        self.paths: list[Path] = []
        self._cleanup = cleanup
        self._sources: list[Source] = []
        """Those that hold a recording."""
        paths = list(paths)
        for path in paths:
            if path.is_dir():
                self._open_folder(path)
            else:
                self._open(path)
        if not self._sources:
            names = ", ".join(map(str, paths))
            raise InputError("\n".join([f"{names}: no recording here", *self.tally.complaints()]))

    def share_read(self) -> float:
        read = sum(source.read_bytes for source in self._sources)
        return read / max(sum(source.size_bytes for source in self._sources), 1)

    @abstractmethod
    def _take(self, source: Source) -> None:
        """Adds what it holds to `_sources`, or raises `NoRecordingError`."""

    def _open_folder(self, folder: Path) -> None:
        for path in filter(Path.is_file, sorted(folder.glob("[!.]*"))):
            try:
                self._open(path)
            except NoRecordingError as error:
                self.tally.note(f"left out {error}")

    def _open(self, path: Path) -> None:
        if path.resolve() in map(Path.resolve, self.paths):
            return
        if len(self.paths) >= MOST_FILES:
            raise InputError(f"{path}: more than {MOST_FILES} files; join them, or take fewer")
        source = Source(path, self._cleanup)
        self.paths.append(path)
        for magic, cause in _OTHER_FORMATS.items():
            if source.head.startswith(magic):
                raise NoRecordingError(f"{path}: {cause}")
        self._take(source)
