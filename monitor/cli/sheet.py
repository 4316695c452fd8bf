"""What `check`, `plan` and `stopping` share: their options, and a page of tables."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from monitor.rules.sources import Figure, Source
    from monitor.vessel import Vessel

VesselFile = Annotated[Path, typer.Option("--vessel", help="The vessel file.")]
DepthM = Annotated[float, typer.Option("--depth-m", help="Depth from the surface, at high water.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON in place of tables.")]
AnchorName = Annotated[
    str | None, typer.Option("--anchor", help="Which anchor; by default the file's first.")
]
SeabedName = Annotated[
    str | None,
    typer.Option("--seabed", help="As on the chart: sand, Cy, S.M; by default the file's."),
]
ConditionName = Annotated[
    str | None, typer.Option("--condition", help="A loading condition of the vessel file.")
]
DraughtM = Annotated[
    float | None, typer.Option("--draught-m", help="The mean draught, in place of a condition.")
]

_WIDEST = 120


def print_json(result: Any, **more: object) -> None:
    print(json.dumps(more | asdict(result), indent=2, allow_nan=False))


class Sheet:
    """Prints as it goes. Text is never read as markup, since some of it is the user's."""

    def __init__(self) -> None:
        from rich.console import Console

        self._console = Console(markup=False, highlight=False, emoji=False)
        self._console.width = min(self._console.width, _WIDEST)
        self._editions: dict[str, str] = {}

    def say(self, text: str = "", style: str = "") -> None:
        self._console.print(_printable(text), style=style)

    def assumed(
        self, vessel: "Vessel", seabed: str | None, condition: str | None, draught_m: float | None
    ) -> None:
        """The ground and the loading, which are the easiest things to have wrong."""
        from monitor.vessel.seabeds import classify, seabed_name, taken_as

        if not seabed:
            self.say(f"Seabed: {seabed_name(vessel.anchorage.seabed)}, from the vessel file.")
        elif classify(seabed) != "rock":  # The verdict has said what rock means.
            self.say(taken_as(seabed))
        origin = "as given" if draught_m else condition or "from the vessel file"
        others = vessel.conditions and not condition and not draught_m
        named = f" Her other conditions: {', '.join(vessel.conditions)}." if others else ""
        self.say(f"Draught: {vessel.vessel.draught_m:g} m, {origin}.{named}")

    def table(self, title: str, columns: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        """A column named `>…` is set to the right, and neither it nor one named `<…` wraps."""
        from rich import box
        from rich.table import Table

        table = Table(
            box=box.SIMPLE_HEAD, show_header=any(columns), show_edge=False, pad_edge=False
        )
        table.collapse_padding = True
        for column in columns:
            table.add_column(
                column.lstrip("<>"),
                justify="right" if column.startswith(">") else "left",
                overflow="fold",
                no_wrap=column.startswith(("<", ">")),
            )
        for row in rows:
            table.add_row(*map(_printable, row))
        if table.rows:
            self.say()
            self.say(title, "bold")
            self._console.print(table)

    def figures(self, title: str, figures: Iterable["Figure"]) -> None:
        from monitor.rules.sources import amount

        rows = [(f.name, amount(f.value, f.unit), self.cite(f.source, f.note)) for f in figures]
        self.table(title, ("", ">Value", "From"), rows)

    def cite(self, source: "Source", note: str = "") -> str:
        """Rule and clause. The edition waits for `editions`."""
        if source.edition:
            self._editions[source.rule] = source.edition
        return f"{source.rule}, {source.clause}" + (f": {note}" if note else "")

    def editions(self) -> None:
        self.table("Editions applied", ("", ""), self._editions.items())


def _printable(text: str) -> str:
    return "".join(char if char.isprintable() or char == "\n" else " " for char in text)
