"""Figures and switches, as loggers and spreadsheets spell them."""

import math
import re
import unicodedata
from collections.abc import Iterable

from edge.common.errors import InputError
from monitor.recordings.hints import DecimalMark
from monitor.recordings.tally import quoted

_BLANKS = frozenset(("", "-", "--", "n/a", "na", "null", "none"))
_SWITCH: dict[str, bool | None] = (
    dict.fromkeys((*_BLANKS, "nan"), None)
    | dict.fromkeys(("1", "1.0", "1,0", "true", "t", "yes", "y", "on", "in", "engaged"), True)
    | dict.fromkeys(("0", "0.0", "0,0", "false", "f", "no", "n", "off", "out", "released"), False)
    | {"set": True, "reset": False, "applied": True, "disengaged": False}
    # Excel translates TRUE and FALSE when it saves.
    | dict.fromkeys(("wahr", "vrai", "waar", "sann", "sand", "verdadero", "vero"), True)
    | dict.fromkeys(("falsch", "faux", "onwaar", "usann", "falsk", "falso"), False)
)
_MARKS: dict[DecimalMark, str] = {"point": ".", "comma": ","}
_EITHER = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")
_CELLS_FOR_A_VOTE = 400


def figure(cell: str, mark: DecimalMark, unit: str = "") -> float | None:
    """None for a blank. Raises ValueError for what is no finite figure."""
    try:
        return _finite(cell, mark)
    except ValueError:
        text = _tidy(cell)
        return None if text in _BLANKS else _finite(_bare(text, mark, unit), mark)


def switch(cell: str) -> bool | None:
    text = cell if cell in _SWITCH else _tidy(cell).rstrip(".")
    if text in _SWITCH:
        return _SWITCH[text]
    # BASIC, and the loggers that are programmed in it, write true as -1.
    return {0.0: False, 1.0: True, -1.0: True}[float(text.replace(",", "."))]


def _finite(text: str, mark: DecimalMark) -> float:
    value = float(text if mark == "point" else text.replace(".", "?").replace(",", "."))
    if not math.isfinite(value):
        raise ValueError(text)
    return value


def _bare(text: str, mark: DecimalMark, unit: str) -> str:
    """Without its unit and thousands marks, and with any minus sign in front."""
    text = text.removesuffix(unit).strip().replace("−", "-")
    if negative := re.fullmatch(r"\((.+)\)|(.+)-", text):
        text = f"-{negative[1] or negative[2]}"
    group = "[ ',]" if mark == "point" else "[ '.]"
    if re.fullmatch(rf"-?[1-9]\d{{0,2}}({group}\d{{3}})+([{_MARKS[mark]}]\d*)?", text):
        return re.sub(group, "", text)
    return text


def decimal_mark(name: str, figures: Iterable[tuple[str, bool]], expect_point: bool) -> DecimalMark:
    """By a vote of the cells that can be read only one way. It reads on until some can.

    With each cell comes whether it is a length of chain.
    """
    votes = dict.fromkeys(_MARKS, 0)
    doubtful = ""
    for count, (cell, is_chain) in enumerate(figures):
        text = _tidy(cell)
        # No ship has 7,000 metres, feet or fathoms of chain.
        if _EITHER.fullmatch(text) and not (is_chain and re.match(r"[7-9]|\d\d", text)):
            doubtful = doubtful or text
        elif last := re.search(r"\d([.,])\d[^.,]*$", text):
            votes["point" if last[1] == "." else "comma"] += 1
        if count >= _CELLS_FOR_A_VOTE and (expect_point or any(votes.values())):
            break
    if any(votes.values()):
        return max(votes, key=votes.__getitem__)
    if doubtful and not (expect_point and "." in doubtful):
        raise InputError(
            f"{name}: the mark in {quoted(doubtful)} could be for decimals or for thousands; "
            "say which is the decimal mark with --decimal point or --decimal comma"
        )
    return "point"


def _tidy(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).strip().lower()
