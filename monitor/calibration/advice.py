"""The findings in print, with the lines to change in the ship's files."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from monitor.calibration.figure import Figure
from monitor.calibration.findings import AnchorFindings, Findings
from monitor.vessel import Vessel

Channels = Mapping[str, Mapping[str, Any]]
"""An edge file's `anchors` table."""
Changes = dict[str, list[str]]

_SHIPS = ("antenna_aft_of_bow_m", "antenna_to_starboard_m", "heading_bias_deg", "position_m")
_ANCHORS = {"counter_scale": 1, "load_zero_kn": 0, "load_gain": 1}
"""With what each would be if all were well."""
_SCALING_KEYS = ("metres_per_pulse", "full_scale", "scale")


def as_json(findings: Findings, changes: Changes) -> str:
    def figures(found: Findings | AnchorFindings, names: Any) -> dict[str, object]:
        given: dict[str, Figure | None] = {name: getattr(found, name) for name in names}
        return {
            name: figure and {"value": round(figure.value, 4), "error": round(figure.error, 4)}
            for name, figure in given.items()
        }

    anchors = {name: figures(each, _ANCHORS) for name, each in findings.anchors.items()}
    rest = {"anchors": anchors, "changes": changes, "notes": findings.notes}
    return json.dumps(figures(findings, _SHIPS) | rest)


def as_lines(findings: Findings, changes: Changes, vessel: Vessel) -> Iterator[str]:
    antenna = vessel.navigation
    stated = antenna.antenna_aft_of_bow_m, antenna.antenna_to_starboard_m, 0
    rows = [
        (name, getattr(findings, name), now)
        for name, now in zip(_SHIPS, (*stated, vessel.sensors.position_m), strict=True)
    ] + [
        (f"{anchor} {name}", getattr(found, name), now)
        for anchor, found in findings.anchors.items()
        for name, now in _ANCHORS.items()
    ]
    width = max(len(name) for name, _, _ in rows)
    yield f"{'':{width}}  {'taken as':>8}  found, ± one standard deviation"
    for name, figure, now in rows:
        places = 3 if name.endswith(("scale", "gain")) else 1
        found = f"{figure.value:.{places}f} ± {figure.error:.{places}f}" if figure else "not shown"
        yield f"{name:{width}}  {now:>8g}  {found}"
    yield from ("", *findings.notes, "")
    for file, lines in changes.items():
        yield from (f"In the {file} file:", *(f"    {line}" for line in lines))
    if changes:
        yield "Nothing has been changed. Check against the ship's plans or a known length first."
    elif not any(figure for _, figure, _ in rows):
        yield "This recording shows none of the figures, so nothing has been checked."
    else:
        yield "No line needs to change: nothing was found out by more than twice its error."


def changes_for(findings: Findings, vessel: Vessel, channels: Channels) -> Changes:
    """Only for a figure that is out by more than twice its error."""
    edge = [
        line
        for name, found in findings.anchors.items()
        for line in _edge_lines(name, found, channels.get(name, {}))
    ]
    files = {"vessel": list(_vessel_lines(findings, vessel)), "edge": edge}
    return {file: lines for file, lines in files.items() if lines}


def _vessel_lines(findings: Findings, vessel: Vessel) -> Iterator[str]:
    ship, lines = vessel.vessel, []
    places = (
        ("antenna_aft_of_bow_m", findings.antenna_aft_of_bow_m, 0.0, ship.length_m),
        (
            "antenna_to_starboard_m",
            findings.acts_to_starboard_m,
            -ship.breadth_m / 2,
            ship.breadth_m / 2,
        ),
    )
    for key, figure, least, most in places:
        if figure and figure.differs_from(stated := getattr(vessel.navigation, key)):
            line = f"{key} = {min(max(figure.value, least), most):.1f}  # was {stated:g}"
            lines.append(line + "; takes in any heading bias" * ("starboard" in key))
    yield from ["[navigation]", *lines] if lines else ()
    # One calm night is no reason to trust a receiver more.
    wander, stated = findings.position_m, vessel.sensors.position_m
    if wander and wander.value > stated and wander.differs_from(stated):
        yield from ("[sensors]", f"position_m = {wander.value:.1f}  # was {stated:g}")


def _edge_lines(name: str, found: AnchorFindings, channels: Mapping[str, Any]) -> list[str]:
    scale, zero_kn, gain = (
        figure.value if figure and figure.differs_from(well) else well
        for figure, well in ((getattr(found, key), well) for key, well in _ANCHORS.items())
    )
    lines = [
        _rescaled(key, channels.get(key), *errors)
        for key, errors in (("chain_out_m", (scale, 0)), (found.cell, (gain, zero_kn)))
        if errors != (1, 0)
    ]
    key = name if name.isascii() and name.isidentifier() else json.dumps(name)
    return [f"[anchors.{key}]", *lines] if lines else []


def _rescaled(key: str, channel: Mapping[str, Any] | None, gain: float, zero: float) -> str:
    """The truth is the reading less the zero, over the gain."""
    if channel is None:
        keys = "metres_per_pulse or scale" if key == "chain_out_m" else "full_scale or scale"
        steps = [f"add {-zero:+.1f} to offset"] * bool(zero)
        steps += [f"multiply {keys}, and any offset, by {1 / gain:.3f}"] * (gain != 1)
        return f"# {key}: {', then '.join(steps)}. With --edge FILE the line is written out."
    table = dict(channel)
    if gain != 1:
        scaling = next((each for each in _SCALING_KEYS if each in table), "scale")
        table[scaling] = float(f"{table.get(scaling, 1) / gain:.5g}")
    if offset := table.pop("offset", 0) - zero:
        table["offset"] = round(offset / gain, 2)
    return f"{key} = {{ {', '.join(f'{k} = {json.dumps(v)}' for k, v in table.items())} }}"
