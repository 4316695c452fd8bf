"""A cause is a type: its fields are the figures, and `words` says where each one goes."""

from collections.abc import Iterator
from functools import cache
from string import Formatter
from typing import ClassVar

from msgspec import Struct
from msgspec.structs import asdict
from pydantic import BaseModel, ConfigDict

# A field's name ends in its unit. Each unit has its usual decimals, and how it is written.
_UNITS = {
    "chain_m": ("chain_m", 0, "{} m"),
    "m_s": ("m/s", 1, "{} m/s"),
    "m": ("m", 0, "{} m"),
    "kn": ("kN", 0, "{} kN"),
    "knots": ("kn", 1, "{} kn"),
    "s": ("s", 0, "{} s"),
    "min": ("min", 0, "{} min"),
    "deg": ("°", 0, "{}°"),
    "percent": ("%", 0, "{} %"),
}
_WRITTEN = {unit: written for unit, _, written in _UNITS.values()}


class Figure(BaseModel):
    """A page may show loads (`kN`) and lengths of chain (`chain_m`) in the reader's own unit."""

    model_config = ConfigDict(frozen=True)

    value: float
    unit: str
    places: int

    def __str__(self) -> str:
        return _WRITTEN[self.unit].format(f"{self.value:.{self.places}f}")


Parts = tuple[str | Figure, ...]


class Cause(Struct, frozen=True):
    """A test holds each one's `words` against its fields."""

    words: ClassVar[str]
    advice: ClassVar[str | None] = None
    """In place of the alert's usual advice."""

    def parts(self) -> Parts:
        return phrase(self.words, **asdict(self))

    def __str__(self) -> str:
        return text(self.parts())


def phrase(words: str, **values: object) -> Parts:
    """`{load_kn}` is a figure with its unit; `{slipped_m:1}` has one decimal."""
    return tuple(part for part in _parts(words, values) if part)


def text(parts: Parts) -> str:
    return "".join(map(str, parts))


def _parts(words: str, values: dict[str, object]) -> Iterator[str | Figure]:
    for literal, name, spec, ending in _fields(words):
        yield literal
        if not name:
            continue
        value = values[name]
        if ending and isinstance(value, float | int):
            unit, places, _ = _UNITS[ending]
            yield Figure(value=round(value, 3), unit=unit, places=int(spec or places))
        else:
            yield format(value, spec or "")


@cache
def _fields(words: str) -> list[tuple[str, str | None, str | None, str | None]]:
    """Each with the text before it, its format, and the ending that gives its unit."""
    return [
        (literal, name, spec, next((e for e in _UNITS if f"_{name}".endswith(f"_{e}")), None))
        for literal, name, spec, _ in Formatter().parse(words)
    ]
