"""`chainwatch stopping`."""

from typing import TYPE_CHECKING, Annotated

import typer

from edge.common.errors import InputError
from monitor.cli.sheet import (
    AnchorName,
    AsJson,
    ConditionName,
    DepthM,
    DraughtM,
    SeabedName,
    Sheet,
    VesselFile,
    print_json,
)

if TYPE_CHECKING:
    from monitor.rules.stopping import Stopping


def command(
    vessel_file: VesselFile,
    speed_kn: Annotated[float, typer.Option(help="Speed over the ground when the anchor holds.")],
    depth_m: DepthM,
    *,
    seabed: SeabedName = None,
    anchor: AnchorName = None,
    condition: ConditionName = None,
    draught_m: DraughtM = None,
    stiffness: Annotated[
        list[str] | None,
        typer.Option(
            metavar="M=KN_M",
            help="A length of chain and its stiffness, as 100=1886, for scenario I. Repeatable.",
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Whether the anchor can stop the ship, and the highest speed from which it can."""
    from monitor.rules.stopping import stopping
    from monitor.vessel import load_vessel

    vessel = load_vessel(vessel_file).loaded(condition, draught_m)
    springs = dict(map(_spring, stiffness or ()))
    result = stopping(
        vessel, speed_kn, depth_m, seabed=seabed, anchor=anchor, stiffness_kn_m=springs
    )
    if as_json:
        print_json(result)
    else:
        sheet = Sheet()
        sheet.say(result.advice, "bold green" if result.stops else "bold red")
        sheet.assumed(vessel, seabed, condition, draught_m)
        _show(sheet, vessel.vessel.name, result)


def _spring(text: str) -> tuple[float, float]:
    try:
        length_m, stiffness_kn_m = map(float, text.split("="))
    except ValueError:
        raise InputError(f"--stiffness {text!r:.40}: write metres=kN/m, as 100=1886") from None
    return length_m, stiffness_kn_m


def _show(sheet: Sheet, ship: str, result: "Stopping") -> None:
    from monitor.rules.sources import amount
    from monitor.vessel.seabeds import seabed_name

    most_knots = result.stoppable_speed_kn
    most = "unknown" if most_knots is None else f"{most_knots:.1f} kn"
    rows = [
        ("Highest speed that the anchor can stop", most),
        ("Mass, with added mass", amount(result.mass_t, "t")),
        ("Kinetic energy", amount(result.kinetic_energy_kj, "kJ")),
        ("Chain aboard", amount(result.chain_aboard_m, "m")),
    ]
    if result.bitter_end != "not_reached":
        rows += [
            ("Speed as the chain runs out", f"{result.speed_at_bitter_end_kn:.1f} kn"),
            (
                "Snatch on the bitter end, if the anchor holds",
                amount(result.bitter_end_load_kn, "kN"),
            ),
        ]
    sheet.table(
        f"{ship}, {result.anchor} anchor: {result.speed_kn:g} kn in {result.depth_m:g} m, "
        f"{seabed_name(result.seabed)}",
        ("", ">Value"),
        rows,
    )
    _show_scenarios(sheet, result)
    sheet.figures(
        "Basis: a straight run in still water, with no help from the engine", result.basis
    )
    sheet.editions()


def _show_scenarios(sheet: Sheet, result: "Stopping") -> None:
    from monitor.rules.sources import amount

    run_columns = (">Distance m", ">Time s", ">Greatest load kN", ">Chain needed m", "")
    if run := result.dynamic:
        figures = (run.distance_m, run.time_s, run.peak_tension_kn, run.chain_needed_m)
        short = "more than she has" if run.chain_needed_m > result.chain_aboard_m else ""
        title = f"Dynamic: the brake eased so that the anchor holds ({sheet.cite(run.source)})"
        sheet.table(title, run_columns, [(*map(amount, figures), short)])
    if result.on_stopper:
        sheet.table(
            f"I. On the stopper, anchor held fast ({sheet.cite(result.on_stopper[0].source)})",
            (">Chain m", ">Stiffness kN/m", ">Stretch m", ">Travelled m", ">Load kN", ""),
            [
                (
                    *map(amount, (s.chain_m, s.stiffness_kn_m)),
                    f"{s.stretch_m:.2f}",
                    *map(amount, (s.travelled_m, s.load_kn)),
                    "the chain parts" if s.chain_parts else "",
                )
                for s in result.on_stopper
            ],
        )
    brake = result.on_brake
    figures = (brake.distance_m, brake.time_s, brake.load_kn, brake.chain_needed_m)
    sheet.table(
        f"II. On the slipping brake, anchor held fast ({sheet.cite(brake.source)})",
        run_columns,
        [(*map(amount, figures), "the anchor drags first" if brake.anchor_drags else "")],
    )
    sheet.table(
        f"III. Dragging anchor and chain ({sheet.cite(result.dragging[0].source)})",
        (">Chain on the seabed m", ">Load kN", ">Distance m"),
        [[*map(amount, (d.chain_m, d.load_kn, d.distance_m))] for d in result.dragging],
    )
