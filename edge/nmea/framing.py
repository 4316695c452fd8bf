"""Finding the sentences in a stream, a datagram or a line of a log."""

import re
from functools import lru_cache
from typing import NamedTuple

from edge.nmea.sentence import DATAGRAM_HEADER, Damaged, verified

LONGEST_LINE = 4096
"""The standard allows a sentence 82 characters; tag blocks and loggers add to that."""

_TAGS = r"((?:\\[A-Za-z]:[^\\]*+\\){0,8})"
_BODY = r"[$!][A-Z0-9]{4,10}+(?=[,*])[^$!\\*\r\n]*+"
_FRAME = re.compile(rf"{_TAGS}({_BODY}(?:\*[0-9A-Fa-f]{{0,2}})?)")
_ALONE = re.compile(rf"(?!#)([^$!\\]*+){_TAGS}({_BODY}\*[0-9A-F][0-9A-F])")
"""Most lines end with their one whole sentence."""
_LINE_END = re.compile(r"[\r\n]+")
_EPOCH = re.compile(r"[0-9]{9,13}(\.[0-9]{1,9})?")
_MILLISECONDS_FROM = 1e11  # As seconds this is the year 5138; as milliseconds, 1973.


class Frame(NamedTuple):
    sentence: str
    """From `$` or `!` to the checksum, which has not been checked yet."""
    prefix: str = ""
    """What a logger wrote at the start of the line."""
    time: float | None = None
    """The tag block's `c:`, in seconds since 1970."""
    source: str | None = None
    """The tag block's `s:`."""
    destinations: tuple[str, ...] = ()
    """The tag block's every `d:`. With none, it is for whoever hears it."""


def frames(line: str) -> list[Frame]:
    """The line's sentences: none in a comment, and several where a line end was lost."""
    if len(line) > LONGEST_LINE:
        raise Damaged(f"longer than {LONGEST_LINE} characters")
    if match := _ALONE.fullmatch(line):
        prefix, tags, sentence = match.groups()
        return [Frame._make((sentence, prefix, *_read_tags(tags)))]
    if line.startswith("#") or not (match := _FRAME.search(line)):
        return []
    prefix = line[: match.start()]
    found = []
    while match:
        tags, sentence = match.groups()
        end = match.end()
        if "*" not in sentence:
            # Without a checksum, only the end of the line shows that a sentence is whole.
            sentence = sentence + "*" if line[end:].strip() else sentence.rstrip()
        found.append(Frame(sentence, prefix, *_read_tags(tags)))
        match = _FRAME.search(line, end) if end < len(line) else None
    return found


@lru_cache(maxsize=64)  # All the lines of one second bear the same tags.
def _read_tags(blocks: str) -> tuple[float | None, str | None, tuple[str, ...]]:
    stamp, source, destinations = "", "", []
    try:
        for block in filter(None, blocks.split("\\")):
            for tag in verified(block).split(","):
                code, value = tag[:2], tag[2:]
                if code == "c:":
                    stamp = value
                elif code == "s:":
                    source = value
                elif code == "d:" and value:
                    destinations.append(value)
    except Damaged as error:
        raise Damaged(f"tag block: {error}") from None
    time = float(stamp) if _EPOCH.fullmatch(stamp) else None
    if time is not None and time >= _MILLISECONDS_FROM:
        time /= 1000
    return time, source or None, tuple(destinations)


def datagram_lines(datagram: bytes) -> list[str]:
    """The lines of a UDP datagram, plain or IEC 61162-450."""
    text = datagram.removeprefix(DATAGRAM_HEADER).decode("latin-1")
    return [line for line in _LINE_END.split(text) if line]


class LineSplitter:
    """Cuts a stream of bytes into lines, holding no more than one line however long it runs."""

    def __init__(self) -> None:
        self._unfinished = ""

    def feed(self, data: bytes) -> list[str]:
        *lines, self._unfinished = _LINE_END.split(self._unfinished + data.decode("latin-1"))
        if len(self._unfinished) > LONGEST_LINE:
            lines.append(self._unfinished)  # For `frames` to refuse.
            self._unfinished = ""
        return [line for line in lines if line]
