"""The plan of the track, and the chain's shape at the worst moment."""

import math
from collections.abc import Iterator
from itertools import pairwise

from markupsafe import Markup

from monitor.physics import catenary, geo
from monitor.review import words
from monitor.review.report import svg
from monitor.review.report.axes import round_step
from monitor.review.report.chart import INK, PURPLE, RED
from monitor.review.report.drags import Drag
from monitor.review.report.gear import GearRecord
from monitor.review.report.track import Track
from monitor.traffic.hazards import Hazard, nearest_on_edge
from monitor.vessel import Vessel

_WIDTH, _HEIGHT, _MARGIN = 460, 340, 36
_LETTER = 7
XY = tuple[float, float]


def plan(track: Track, vessel: Vessel, drags: list[Drag], hazards: list[Hazard]) -> Markup | None:
    """North up, to one scale. It does not widen to hold a hazard."""
    last = track.last
    if last is None or last.lat is None or last.lon is None:
        return None
    plane = geo.Plane(geo.Place(last.lat, last.lon))

    def metres(place: XY) -> XY:
        return plane.metres(geo.Place(*place))

    fixes = [*map(metres, track.fixes), (0.0, 0.0)]
    marks = [(metres(place), label) for place, label in _marks(track, drags)]
    furrows = [(metres(drag.start), metres(drag.end)) for drag in drags if drag.end]
    hull = [] if last.heading_deg is None else _hull(vessel, last.heading_deg)
    easts, norths = zip(
        *fixes, *hull, *(xy for xy, _ in marks), *(end for _, end in furrows), strict=True
    )
    scale = min(
        (_WIDTH - 2 * _MARGIN) / max(max(easts) - min(easts), 30),
        (_HEIGHT - 2 * _MARGIN) / max(max(norths) - min(norths), 30),
    )
    middle = (max(easts) + min(easts)) / 2, (max(norths) + min(norths)) / 2

    def at(xy: XY) -> XY:
        return _WIDTH / 2 + (xy[0] - middle[0]) * scale, _HEIGHT / 2 - (xy[1] - middle[1]) * scale

    bar_m = round_step(_WIDTH / scale, 8)
    parts = [
        svg.element("rect", width=_WIDTH, height=_HEIGHT, class_="ground"),
        svg.path(map(at, hull), class_="hull"),
        svg.path(map(at, fixes), stroke=INK, stroke_width=1.3, class_="line", opacity=0.8),
        svg.element("circle", cx=at(fixes[0])[0], cy=at(fixes[0])[1], r=3.5, class_="answer"),
        # At the top, because a mark's label hangs below it.
        svg.path([(12, 26), (12 + bar_m * scale, 26)], class_="rule"),
        svg.text(12, 20, f"{bar_m:,g} m"),
        svg.text(_WIDTH - 10, 20, "N ↑", "end"),
    ]
    parts += (svg.path(map(at, furrow), stroke=RED, stroke_width=3) for furrow in furrows)
    taken: list[XY] = []
    for place, label in marks:
        parts += _cross(at(place), label, taken)
    parts.append(_label(at(fixes[0]), "start", taken))
    for hazard in hazards:
        lines = (*hazard.lines, *(ring for area in hazard.areas for ring in area))
        drawn = [[at(metres(place)) for place in line] for line in lines]
        parts += _hazard(drawn, hazard.radius_m * scale, hazard.label, taken)
    return svg.picture(_WIDTH, _HEIGHT, "The ship's track and the anchor's mark", parts)


def _marks(track: Track, drags: list[Drag]) -> Iterator[tuple[XY, str]]:
    """A mark also moves as the watch learns better where the anchor lies. That is not drawn."""
    for name, places in track.marks.items():
        if ours := [drag for drag in drags if drag.anchor == name and drag.end]:
            yield ours[0].start, f"{name} anchor, before"
            yield (
                ours[-1].end or ours[-1].start,
                f"{name} anchor, dragged {sum(d.moved_m for d in ours):,.0f} m",
            )
        else:
            yield from ((place, f"{name} anchor") for place in places)


def _hull(vessel: Vessel, heading_deg: float) -> list[XY]:
    """In metres east and north of the antenna."""
    length, side, antenna = vessel.vessel.length_m, vessel.vessel.breadth_m / 2, vessel.navigation
    shoulder = min(2.5 * side, length / 3)
    outline = [(0, 0), (side, shoulder), (side, length), (-side, length), (-side, shoulder), (0, 0)]
    sin, cos = math.sin(math.radians(heading_deg)), math.cos(math.radians(heading_deg))
    aboard = (
        (x - antenna.antenna_to_starboard_m, antenna.antenna_aft_of_bow_m - aft)
        for x, aft in outline
    )
    return [(ahead * sin + across * cos, ahead * cos - across * sin) for across, ahead in aboard]


def _hazard(lines: list[list[XY]], radius: float, label: str, taken: list[XY]) -> Iterator[Markup]:
    """Only if it is in sight. It is named where it is nearest to the middle."""
    middle = complex(_WIDTH, _HEIGHT) / 2
    edges = (edge for line in lines for edge in pairwise(line[:1] + line))
    points = (nearest_on_edge(*(complex(*xy) - middle for xy in edge)) for edge in edges)
    near = min(points, key=abs, default=complex(math.inf))
    if abs(near.real) > middle.real or abs(near.imag) > middle.imag:
        return
    for line in lines:
        wide = {"stroke_width": max(2 * radius, 6.0), "opacity": 0.15}
        yield svg.path(line, stroke=PURPLE, stroke_linecap="round", **wide)
        yield svg.path(line, stroke=PURPLE, stroke_dasharray="10 4 2 4")
    near += middle
    yield _label((near.real, min(near.imag + 30, _HEIGHT - 30)), label, taken)


def _cross(centre: XY, label: str, taken: list[XY]) -> list[Markup]:
    x, y = centre
    arms = [(x - 5, y - 5), (x + 5, y + 5), None, (x - 5, y + 5), (x + 5, y - 5)]
    return [svg.path(arms, class_="rule"), _label(centre, label, taken)]


def _label(point: XY, label: str, taken: list[XY]) -> Markup:
    """`taken` are the places of the labels so far. This one keeps clear of them."""
    x, y = point
    half = min(len(label) * _LETTER, _WIDTH) / 2
    label_x, label_y = min(max(x, half), _WIDTH - half), y + 19
    while any(abs(label_x - x) < half + _WIDTH / 4 and abs(label_y - y) < 14 for x, y in taken):
        label_y -= 15
    taken.append((label_x, label_y))
    return svg.text(label_x, label_y, label, "middle", class_="halo")


def side_view(gear: GearRecord) -> tuple[Markup, str] | None:
    """With its caption. None if the length or the depth was not known."""
    worst = gear.worst
    if not worst or worst.chain_out_m <= 0 or not worst.depth_m:
        return None
    risen_m = gear.own_draught_m - (worst.draught_m or gear.own_draught_m)
    cable = gear.ratings.cable
    height_m = worst.depth_m + max(gear.anchor.hawse_above_waterline_m + risen_m, 0)
    shape = catenary.from_tension(cable, worst.chain_out_m, height_m, max(worst.tension_kn, 0))
    chain = catenary.profile(cable, shape, 48)
    chain.append((chain[-1][0] + shape.grounded_m, chain[-1][1]))
    across = (_WIDTH - 100) / max(chain[-1][0], height_m)
    stretch = next((n for n in (5, 3, 2) if across * n * height_m <= _HEIGHT - 150), 1)
    across = min(across, (_HEIGHT - 150) / height_m)
    bed_y = _HEIGHT - 70
    hawse_y = bed_y - height_m * across * stretch
    sea_y = bed_y - worst.depth_m * across * stretch
    points = [(70 + out * across, hawse_y + down * across * stretch) for out, down in chain]
    bow = [(0, hawse_y - 14), (84, hawse_y - 20), (56, sea_y + 10), (0, sea_y + 10)]
    parts = [
        svg.element("rect", width=_WIDTH, height=_HEIGHT, class_="ground"),
        svg.element("rect", y=sea_y, width=_WIDTH, height=bed_y - sea_y, fill="#dcebf5"),
        svg.element("rect", y=bed_y, width=_WIDTH, height=_HEIGHT - bed_y, fill="#e9e0cc"),
        svg.path(bow, class_="hull"),
        svg.path(points, stroke=INK, stroke_width=2.5),
        *_cross(points[-1], "anchor", []),
        svg.text(94, hawse_y - 8, f"{worst.tension_kn:,.0f} kN", class_="heading"),
        svg.text(_WIDTH - 8, sea_y + 16, f"depth {worst.depth_m:.0f} m", "end"),
        svg.path([(70, bed_y + 34), (points[-1][0], bed_y + 34)], class_="rule"),
        svg.text(70, bed_y + 52, f"{shape.reach_m:.0f} m from hawse to anchor"),
    ]
    lie = {
        "hanging": "the anchor hanging clear of the seabed",
        "lifted": f"all of it off the seabed and lifting the shank by {shape.uplift_deg:.0f}°",
    }.get(shape.regime, f"{shape.grounded_m:.0f} m of it on the seabed")
    caption = (
        f"The {gear.name} chain as a static catenary, at the highest tension measured with "
        f"chain out ({words.clock(worst.time)}): {words.chain(worst.chain_out_m)} out, {lie}. "
        + (f"Heights are drawn {stretch} times too large." if stretch > 1 else "To scale.")
    )
    return svg.picture(_WIDTH, _HEIGHT, caption, parts), caption
