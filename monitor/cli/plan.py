"""`chainwatch plan`."""

import math
import sys
import time
from pathlib import Path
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
    from monitor.rules.forecast import ForecastHour
    from monitor.rules.plan import Plan

_STYLES = {"holds": "bold green", "marginal": "bold yellow"}


def command(
    vessel_file: VesselFile,
    depth_m: DepthM,
    *,
    wind_kn: Annotated[float | None, typer.Option(help="The strongest gust expected.")] = None,
    forecast: Annotated[
        Path | None,
        typer.Option(help="In place of the wind: a table of time and wind_kn, by the hour."),
    ] = None,
    current_kn: Annotated[float, typer.Option(help="The strongest current expected.")] = 0.0,
    wave_m: Annotated[float | None, typer.Option(help="The significant wave height.")] = None,
    exposed: Annotated[
        bool,
        typer.Option("--exposed/--sheltered", help="Whether the anchorage is open to the sea."),
    ] = False,
    engine_notice_min: Annotated[
        float | None, typer.Option(help="Time to get the engine ready. Default: from the orders.")
    ] = None,
    seabed: SeabedName = None,
    anchor: AnchorName = None,
    condition: ConditionName = None,
    draught_m: DraughtM = None,
    lat: Annotated[float | None, typer.Option(help="Of the anchor; north is positive.")] = None,
    lon: Annotated[float | None, typer.Option(help="Of the anchor; east is positive.")] = None,
    hazards: Annotated[
        list[Path] | None,
        typer.Option(help="A GeoJSON file to check the swinging room against. Repeatable."),
    ] = None,
    data_dir: Annotated[
        Path | None, typer.Option(help="The monitor's data folder, for earlier anchorings here.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """How much chain to veer, the wind at which she will drag, and when to leave."""
    from monitor.rules.plan import plan
    from monitor.vessel import load_vessel

    if (wind_kn is None) == (forecast is None):
        raise InputError("give the wind with either --wind-kn or --forecast")
    vessel = load_vessel(vessel_file).loaded(condition, draught_m)
    result = plan(
        vessel,
        depth_m,
        wind_kn,
        current_kn,
        seabed=seabed,
        anchor=anchor,
        wave_m=wave_m,
        exposed=exposed,
        forecast=_read(forecast, current_kn, wave_m) if forecast else (),
        engine_notice_s=None if engine_notice_min is None else 60 * engine_notice_min,
    )
    berth = None
    if lat is not None or lon is not None or hazards or data_dir:
        from monitor.cli._berth import look_up

        berth = look_up(lat, lon, result.swing_radius_m, hazards or [], data_dir)
    if as_json:
        return print_json(result, **(berth.for_json() if berth else {}))
    sheet = Sheet()
    if berth:
        berth.warn(sheet)
    _show_verdict(sheet, result)
    sheet.assumed(vessel, seabed, condition, draught_m)
    _show_figures(sheet, vessel.vessel.name, result)
    if berth:
        berth.show(sheet)
    sheet.figures("Basis: an estimate with no load from waves or swell", result.basis)
    return sheet.editions()


def _read(path: Path, current_knots: float, wave_m: float | None) -> list["ForecastHour"]:
    from monitor.recordings.forecast import read_forecast
    from monitor.recordings.tally import Tally

    hours = read_forecast(path, tally := Tally())
    remarks = tally.remarks()
    if current_knots and any(hour.current_kn is not None for hour in hours):
        remarks.append(f"{path}: gives the current, so --current-kn is not used")
    if wave_m and any(hour.wave_m is not None for hour in hours):
        remarks.append(f"{path}: gives the waves, so --wave-m is not used")
    if hours[-1].time < time.time():
        remarks.append(f"{path}: all its times are past; is it the latest forecast?")
    for remark in remarks:
        print(f"chainwatch: {remark}", file=sys.stderr)
    return hours


def _show_verdict(sheet: Sheet, plan: "Plan") -> None:
    advice = plan.advice, _STYLES.get(plan.verdict, "bold red")
    if plan.leaving:
        sheet.say(plan.leaving, "bold red" if plan.start_weighing_by else "bold")
        sheet.say(f"For the worst hour of the forecast:\n{advice[0]}", advice[1])
    else:
        sheet.say(*advice)
    for caution in plan.cautions:
        sheet.say(caution, "yellow")


def _show_figures(sheet: Sheet, ship: str, plan: "Plan") -> None:
    from monitor.physics.units import TONNE_KN
    from monitor.rules.sources import amount
    from monitor.vessel.seabeds import seabed_name

    def load(name: str, load_kn: float | None) -> tuple[str, str, str]:
        if load_kn is None:
            return name, "unknown", ""
        return name, amount(load_kn, "kN"), amount(load_kn / TONNE_KN, "t")

    def wind(name: str, knots: float | None) -> tuple[str, str, str]:
        if knots is None:
            return name, "unknown", ""
        return name, f"{int(knots)} kn", "in this current"

    waves = "" if plan.wave_m is None else f", waves {plan.wave_m:.3g} m"
    sheet.table(
        f"{ship}, {plan.anchor} anchor: {plan.depth_m:g} m, {seabed_name(plan.seabed)}, "
        f"wind {plan.wind_kn:.3g} kn, current {plan.current_kn:.3g} kn{waves}, "
        + ("exposed" if plan.exposed else "sheltered"),
        ("", ">Value", ""),
        [
            ("Total length", f"{plan.veer_m:.0f} m", f"{plan.veer_shackles:.1f} shackles"),
            ("Needed for margin and scope", f"{plan.needed_m:,.0f} m", ""),
            ("Longest safe length", f"{plan.usable_m:.0f} m", ""),
            ("Scope", f"{plan.scope:.1f}", "chain over depth"),
            ("Swinging radius", f"{plan.swing_radius_m:,.0f} m", "anchor to stern"),
            load("Mean pull", plan.mean_pull_kn),
            load("Peak pull, sheering", plan.peak_pull_kn),
            load("Holding at that length", plan.holding_kn),
            load("Peak tension at the hawse", plan.peak_tension_kn),
            load("Windlass pull, continuous", plan.windlass_pull_kn),
            wind("Wind at which she drags", plan.drag_wind_kn),
            wind("Most wind for the windlass alone", plan.weigh_wind_kn),
            ("Time to weigh", f"{math.ceil(plan.weighing_s / 60)} min", ""),
        ],
    )
