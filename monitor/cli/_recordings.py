"""The flags that the review commands share, and the record that they name."""

import atexit
import gc
import inspect
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from enum import StrEnum
from functools import partial, wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from edge.common.errors import InputError

if TYPE_CHECKING:
    from monitor.recordings import Hints
    from monitor.review.record import Record

_OBJECTS_BETWEEN_SWEEPS = 30_000


class _Order(StrEnum):
    dmy = "dmy"
    mdy = "mdy"
    ymd = "ymd"


class _Mark(StrEnum):
    point = "point"
    comma = "comma"


def _hint(text: str, metavar: str | None = None, *names: str) -> Any:
    panel = "When a file does not say"
    return typer.Option(
        *names, help=text, metavar=metavar, rich_help_panel=panel, case_sensitive=False
    )


Files = Annotated[
    list[Path] | None,
    typer.Argument(help="Windlass tables, NMEA logs, or folders of them.", metavar="FILE"),
]
VesselFile = Annotated[
    Path | None,
    typer.Option("--vessel", help="The vessel file. With --data-dir, in place of the journal's."),
]
DataDir = Annotated[Path | None, typer.Option(help="A monitor's data folder, in place of files.")]
From = Annotated[str | None, typer.Option("--from", metavar="TIME", help="Start here (UTC).")]
To = Annotated[str | None, typer.Option("--to", metavar="TIME", help="End here (UTC).")]

Anchor = Annotated[
    list[str] | None,
    _hint("Which anchor a table or --let-go is for: NAME, FILE=NAME or THEIRS=NAME.", "NAME"),
]
Column = Annotated[
    list[str] | None,
    _hint('A logger\'s own name for a column: "brake_load_t=Load 1".', "OURS=THEIRS"),
]
Timezone = Annotated[
    str | None, _hint("For times with no zone: UTC, +08:00 or Europe/Oslo.", "ZONE")
]
DateOrder = Annotated[_Order | None, _hint("For dates such as 01/02/2025.")]
Date = Annotated[str | None, _hint("The first day, for times with no date.", "YYYY-MM-DD")]
Start = Annotated[str | None, _hint("When a file with no times begins.", "TIME")]
Interval = Annotated[float | None, _hint("Between the lines of a file with no times.", "SECONDS")]
Decimal = Annotated[_Mark | None, _hint("The decimal mark, for figures such as 1,234.")]
Sort = Annotated[
    bool | None,
    _hint("Time goes back because rows are out of order, not the clock.", None, "--sort"),
]
OnChange = Annotated[bool | None, _hint("The logger writes a value only when it changes.")]

_entry = partial(typer.Option, rich_help_panel="In place of the officer's entries")
LetGo = Annotated[str | None, _entry(metavar="TIME", help="When the anchor was let go (UTC).")]
ChainOut = Annotated[float | None, _entry(metavar="METRES", help="How much chain was out.")]
Condition = Annotated[
    str | None, _entry(metavar="NAME", help="A loading condition of the vessel file.")
]

_ENTRIES = {"let_go": LetGo, "chain_out_m": ChainOut, "condition": Condition}
_SHARED = {
    **_ENTRIES,
    "anchor": Anchor,
    "column": Column,
    "timezone": Timezone,
    "date_order": DateOrder,
    "date": Date,
    "start": Start,
    "interval_s": Interval,
    "decimal": Decimal,
    "sort": Sort,
    "on_change": OnChange,
}


def reads_recordings(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the flags that `open_record` finds in its context's parameters."""
    own = inspect.signature(command).parameters

    @wraps(command)
    def with_flags(**given: Any) -> None:
        if given.get("data_dir") and any(given[name] is not None for name in _ENTRIES):
            raise InputError(
                "--let-go, --chain-out-m and --condition are for files; a journal has its own"
            )
        # A review makes millions of objects and next to no cycles: sweeping for them is waste.
        gc.set_threshold(_OBJECTS_BETWEEN_SWEEPS)
        atexit.register(gc.freeze)
        command(**{name: given[name] for name in own})

    shared = (
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=flag)
        for name, flag in _SHARED.items()
    )
    vars(with_flags)["__signature__"] = inspect.Signature([*own.values(), *shared])
    with_flags.__annotations__ = command.__annotations__ | _SHARED
    return with_flags


def open_record(
    given: dict[str, Any], cleanup: ExitStack, start: float | None = None, end: float | None = None
) -> "Record":
    """`given` is a command's parameters, by the names that they have in `replay`."""
    from monitor.recordings.entries import Entries
    from monitor.recordings.stamps import flag_time
    from monitor.review import record

    files = [Path(name) for name in given["files"] or ()]
    vessel = Path(given["vessel"]) if given["vessel"] else None
    if given["data_dir"] and files:
        raise InputError("give either --data-dir or files, not both")
    if given["data_dir"]:
        from monitor.review.journal import Span, from_journal
        from monitor.store.journal import Journal

        journal = cleanup.enter_context(Journal(Path(given["data_dir"]), salvage=True))
        return from_journal(Span(journal, start, end), vessel, given.get("backlog", False))
    if not files or not vessel:
        raise InputError("give --vessel and one or more recordings, or --data-dir")
    said = hints(given)
    found = record.from_files(vessel, files, said, cleanup)
    let_go = flag_time("--let-go", given["let_go"]) if given["let_go"] else None
    entries = Entries(let_go, given["chain_out_m"], given["condition"], said.anchors.get(""))
    return replace(found, inputs=entries.among(found.inputs, found.vessel))


def span(start: str | None, end: str | None) -> tuple[float | None, float | None]:
    from monitor.recordings.stamps import flag_time

    first = None if start is None else flag_time("--from", start)
    last = None if end is None else flag_time("--to", end)
    if first is not None and last is not None and last <= first:
        raise InputError(f"--to {end} is not after --from {start}")
    return first, last


def hints(given: dict[str, Any]) -> "Hints":
    from datetime import date

    from monitor.recordings.hints import Hints, named_zone
    from monitor.recordings.stamps import flag_time

    zone = named_zone(given["timezone"]) if given["timezone"] else None
    try:
        day = date.fromisoformat(given["date"]) if given["date"] else None
    except ValueError:
        day = date.min
    if day and not 1970 <= day.year < 2200:
        raise InputError(f"--date {given['date']}: not a date; write it like 2025-04-01")
    if given["interval_s"] is not None and not 0.001 <= given["interval_s"] <= 3600:
        raise InputError(f"--interval-s {given['interval_s']}: should be from 0.001 to 3600")
    return Hints(
        timezone=zone,
        date_order=given["date_order"],
        first_day=day,
        start=flag_time("--start", given["start"], zone) if given["start"] else None,
        interval_s=given["interval_s"],
        decimal=given["decimal"],
        sort=bool(given.get("sort")),
        on_change=given.get("on_change"),
        backlog=given.get("backlog", False),
        anchors=dict(text.rpartition("=")[::2] for text in given["anchor"] or ()),
        columns=tuple(text.partition("=")[::2] for text in given["column"] or ()),
    )
