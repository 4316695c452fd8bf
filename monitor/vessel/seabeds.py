"""A chart's words for the seabed (INT 1, section J), and the class that each is taken as."""

import re
from functools import lru_cache
from typing import Annotated, Literal, get_args

from pydantic import BeforeValidator

from edge.common.errors import InputError

SeabedClass = Literal["rock", "mud", "sand_mud", "heavy_sand", "clay"]
"""From worst to best. `rock` is all ground on which no holding can be stated."""

LONGEST = 80
_CLASSES: tuple[SeabedClass, ...] = get_args(SeabedClass)
_ROCK, _MUD, _SAND_MUD, _SAND, _CLAY = range(5)

_ABBREVIATIONS = {
    "S": "sand", "M": "mud", "Cy": "clay", "Si": "silt", "Oz": "ooze", "G": "gravel",
    "P": "pebbles", "Sh": "shells", "Sn": "shingle", "St": "stones", "Cb": "cobbles", "R": "rock",
    "Rk": "rock", "Bo": "boulders", "Co": "coral", "Ck": "chalk", "Wd": "weed", "Sg": "seagrass",
    "f": "fine", "m": "medium", "c": "coarse", "bk": "broken", "sy": "sticky", "so": "soft",
    "sf": "stiff", "v": "volcanic", "ca": "calcareous", "h": "hard",
}  # fmt: skip
_ABBREVIATION = re.compile("|".join(sorted(_ABBREVIATIONS, key=len, reverse=True)))
_OTHER_FORMS = {
    "sandy": "sand", "muddy": "mud", "clayey": "clay", "silty": "silt", "gravelly": "gravel",
    "pebble": "pebbles", "shell": "shells", "shelly": "shells", "stone": "stones",
    "stony": "stones", "cobble": "cobbles", "rocks": "rock", "rocky": "rock", "rky": "rock",
    "bedrock": "rock", "lava": "rock", "boulder": "boulders", "reef": "coral", "kelp": "weed",
    "weeds": "weed", "seaweed": "weed", "grass": "seagrass", "loose": "soft", "firm": "stiff",
    "heavy": "stiff", "m": "mud",
}  # fmt: skip
_WORDS = (
    {word: word for word in _ABBREVIATIONS.values()}
    | {short.lower(): word for short, word in _ABBREVIATIONS.items()}
    | _OTHER_FORMS
)
_JOINING = {"and", "with", "over", "on"}

_HOLDING = {"clay": _CLAY, "sand": _SAND, "mud": _MUD, "silt": _MUD, "ooze": _MUD}
_LOOSE = {"gravel", "pebbles", "shells", "shingle"}
"""An anchor still digs into ground that has some of these in it."""
_FOUL = {"stones", "cobbles", "rock", "boulders", "coral", "chalk", "weed", "seagrass"}


@lru_cache(maxsize=64)  # Every summary that is read names the seabed.
def classify(text: str) -> SeabedClass:
    """A mixture counts as the mean of its parts, rounded down. Its main part stands first."""
    words = _words(text)
    parts = [word for word in words if word in _HOLDING.keys() | _LOOSE | _FOUL]
    if not parts and words not in (["hard"], ["soft"]):
        raise _unknown(text)
    if not parts:
        return "rock" if words == ["hard"] else "mud"
    if parts[0] in _LOOSE or _FOUL.intersection(parts):
        return "rock"
    rank = sum(_HOLDING.get(part, _MUD) for part in parts) // len(parts)
    return _CLASSES[min(rank, _SAND_MUD) if {"fine", "soft"}.intersection(words) else rank]


def taken_as(word: str) -> str:
    """The sentence that tells an officer how his word was understood."""
    seabed = classify(word)
    if seabed == "rock":
        return f'No holding can be stated on "{word.strip()}". The anchor may not dig in.'
    return f'"{word.strip().replace("_", " ")}" is taken as {seabed_name(seabed)}.'


def seabed_name(seabed: SeabedClass) -> str:
    names = {"sand_mud": "sand and mud", "rock": "rock or other bad ground"}
    return names.get(seabed, seabed.replace("_", " "))


def _words(text: str) -> list[str]:
    if len(text) > LONGEST:
        raise _unknown(text)
    words = []
    for piece in filter(None, re.split(r"[\s.,;/_+&-]+", text)):
        if piece.lower() in _WORDS:
            words.append(_WORDS[piece.lower()])
        elif "".join(shorts := _ABBREVIATION.findall(piece)) == piece:  # As in fSbkSh.
            words += [_ABBREVIATIONS[short] for short in shorts]
        elif piece.lower() not in _JOINING:
            raise _unknown(text)
    return words


_WHAT_TO_GIVE = "the chart's word or letters, such as sand, mud, clay, rock, S, M, Cy or S.M"


def _unknown(text: str) -> InputError:
    return InputError(f"the seabed {text!r:.60} is not known; give {_WHAT_TO_GIVE}")


def _validate(value: object) -> SeabedClass:
    try:
        return classify(value if isinstance(value, str) else "")
    except InputError:
        raise ValueError(f"should be {_WHAT_TO_GIVE}") from None


Seabed = Annotated[SeabedClass, BeforeValidator(_validate)]
