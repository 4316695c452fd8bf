"""The spelling of one sentence: its fields, its checksum and its tag block."""

import math
import re

DATAGRAM_HEADER = b"UdPbC\0"
"""Starts an IEC 61162-450 datagram of sentences."""

_HEX = [f"{byte:02X}" for byte in range(256)]
_RESERVED = re.compile(r"[^ -}]|[!$*,\\^]")


class Damaged(ValueError):
    """A line or sentence that cannot be trusted. The message says why."""


def checksum(text: str) -> str:
    total = 0
    for byte in text.encode("latin-1", "replace"):
        total ^= byte
    return _HEX[total]


def verified(text: str) -> str:
    """`text` without its checksum. Some instruments send none, and some in lower case."""
    body, star, given = text.partition("*")
    if star and given.upper() != (due := checksum(body)):
        raise Damaged(f"checksum is {given!r:.8}, should be {due}" if given else "cut short")
    return body


def fields_of(sentence: str) -> list[str]:
    """`$HEHDT,4.0,T*2B` as `["HEHDT", "4.0", "T"]`."""
    return verified(sentence[1:]).split(",")


def number(field: str, factor: float = 1.0) -> float | None:
    """None if it is empty or garbled."""
    try:
        return value * factor if field and math.isfinite(value := float(field)) else None
    except ValueError:
        return None


def integer(field: str) -> int | None:
    try:
        return int(field)
    except ValueError:
        return None


def signed(size: str, side: str, sides: tuple[str, str] = ("E", "W")) -> float | None:
    """Positive toward the first of the two `sides`."""
    return number(size, -1 if side == sides[1] else 1) if side in sides else None


def escape(text: str) -> str:
    """Text as one field: what would be syntax becomes `^hh`, and what Latin-1 lacks, `?`."""
    latin = text.encode("latin-1", "replace").decode("latin-1")
    return _RESERVED.sub(lambda match: f"^{ord(match[0]):02X}", latin)


def build(address: str, *fields: object) -> str:
    """A sentence with its checksum and line end. Fields are escaped, and None is an empty one."""
    body = ",".join([address, *("" if field is None else escape(str(field)) for field in fields)])
    return f"${body}*{checksum(body)}\r\n"


def tag_block(**tags: object) -> str:
    r"""`tag_block(s="HE0001")` is `\s:HE0001*45\`, to go before a sentence."""
    body = ",".join(f"{code}:{escape(str(value))}" for code, value in tags.items())
    return f"\\{body}*{checksum(body)}\\"
