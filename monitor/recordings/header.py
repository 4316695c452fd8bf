"""A table's header: which column holds what, for which anchor, and in which unit."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from edge.common.errors import InputError
from monitor.recordings.columns import Meaning, Vocabulary, words_of
from monitor.recordings.names import plain
from monitor.recordings.tally import quoted
from monitor.recordings.top import Top

_DATE = re.compile(r"\s*(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/. ])\w{1,3}\2\d\d(?:\d\d)?)(?!\d)")
_CLOCK = re.compile(r"\d:\d\d:\d\d")
_CHOSEN_AMONG = ("time", "date", "anchor")


class Column(NamedTuple):
    place: int
    title: str
    meaning: Meaning
    under: Sequence[str] = ()
    """What stands under the title, above the data."""
    factor: float | None = 1.0
    """To our unit. None if the header names no unit that we know."""

    def quoting(self, row: list[str]) -> str:
        return f"{quoted(row[self.place])} under {quoted(self.title)}"


Columns = dict[str, Column]
"""By our names."""


def titled(top: Top, vocabulary: Vocabulary) -> list[Column]:
    """Each column. Where no title names the time, it is known by how it is written."""
    columns = []
    for place, title in enumerate(top.titles):
        under = [row[place] for row in top.under if place < len(row)]
        meant = vocabulary.meaning(title)
        if meant.ours in vocabulary.quantities and not meant.unit:
            # Its unit may stand above the title instead, or beside each figure.
            beside = [cell.lstrip("+-.,0123456789 ") for cell in top.first]
            under += [row[place] for row in (beside, *top.above[::-1]) if place < len(row)]
        columns.append(Column(place, title.strip(), meant, under))
    for column, cell in zip(columns, top.first, strict=False):
        roles = {each.meaning.ours for each in columns}
        role = "time" if _CLOCK.search(cell) else "date" if _DATE.match(cell) else ""
        if role and not column.meaning.ours and not roles & {role, "time", "hour"}:
            columns[column.place] = column._replace(meaning=Meaning(role))
        elif plain(column.title) == "mm" and "month" not in roles and "year" in roles:
            columns[column.place] = column._replace(meaning=Meaning("month"))
    return columns


def by_role(name: str, columns: Iterable[Column], vocabulary: Vocabulary) -> Columns:
    """The columns that hold no quantity: the time and its parts, the anchor, and so on."""
    rivals = defaultdict(list)
    for column in columns:
        if column.meaning.ours not in ("", *vocabulary.quantities):
            rivals[column.meaning.ours].append(column)
    return {
        role: _best(name, each if role in _CHOSEN_AMONG else each[:1], vocabulary)
        for role, each in rivals.items()
    }


def by_anchor(name: str, columns: Iterable[Column], vocabulary: Vocabulary) -> dict[str, Columns]:
    """The quantities, under the anchor that their titles name, or under "" if they name none."""
    found: dict[str, dict[str, list[Column]]] = defaultdict(lambda: defaultdict(list))
    for column in columns:
        if column.meaning.ours in vocabulary.quantities:
            found[column.meaning.anchor][column.meaning.ours].append(_measured(column, vocabulary))
    needed, anchors = vocabulary.needed, vocabulary.anchors
    named = [anchor for anchor in anchors if needed in found.get(anchor, ())]
    unnamed = found.get("", {}).get(needed, [])
    if any(column.factor and (column.meaning.sure or not named) for column in unnamed):
        named = []
    elif not named and not unnamed:
        raise InputError(
            f"{name}: its columns are for {', '.join(filter(None, found))}, and the vessel file "
            f"has {', '.join(anchors)}; use --anchor THEIRS=OURS"
        )
    return {
        anchor: {
            ours: _with_unit(name, _best(name, rivals, vocabulary), vocabulary)
            for ours, rivals in found[anchor].items()
        }
        for anchor in named or [""]
    }


def flag_name(anchor: str, ours: str) -> str:
    """As `--column` takes it."""
    return f"{plain(anchor)}_{ours}" if anchor else ours


def _measured(column: Column, vocabulary: Vocabulary) -> Column:
    ours, unit = column.meaning.ours, column.meaning.unit
    if not (units := vocabulary.quantities[ours].units):
        return column
    below = next((each for each in map(words_of, column.under) if each in units), None)
    if below and not (unit and vocabulary.mapped(column.title)):
        unit = vocabulary.unit(ours, unit, below)
    return column._replace(meaning=column.meaning._replace(unit=unit), factor=units.get(unit))


def _best(name: str, rivals: list[Column], vocabulary: Vocabulary) -> Column:
    """Of several columns for one thing: the user's choice, then the one that needs no guess."""

    def rank(column: Column) -> tuple[bool, ...]:
        chosen, meant = vocabulary.mapped(column.title) is not None, column.meaning
        in_utc = re.search("utc|gmt", column.title, re.IGNORECASE) is not None
        is_count = meant.ours == "time" and meant.unit in ("s", "ms", "sec", "seconds")
        known = column.factor is not None
        return chosen, known, meant.sure, column.factor == 1, not is_count, in_utc

    best, *others = sorted(rivals, key=rank, reverse=True)
    if others and rank(others[0]) == rank(best):
        ours = best.meaning.ours
        raise InputError(
            f"{name}: {quoted(best.title)} and {quoted(others[0].title)} could both be {ours}; "
            f"rename one, or choose with --column {ours}=NAME"
            + ", or say which anchor a word in the title means, as in --anchor WL1=port"
            * (ours in vocabulary.quantities)
        )
    return best


def _with_unit(name: str, column: Column, vocabulary: Vocabulary) -> Column:
    if column.factor is None:
        meant = column.meaning
        stem = flag_name(meant.anchor, meant.ours.rpartition("_")[0])
        units = vocabulary.quantities[meant.ours].usual_units
        raise InputError(
            f"{name}: column {quoted(column.title)} names no unit that is known, such as {units}; "
            f'say which with --column "{stem}_UNIT={column.title}"'
        )
    return column
