"""Holds the watch's alerts against what a scenario says must and may come."""

from collections import Counter
from typing import NamedTuple

from edge.common.errors import InputError
from monitor.alerts.board import AlertEvent
from monitor.alerts.catalogue import RANK
from monitor.simulator import Simulation, load_ship
from monitor.simulator.surroundings import Neighbours, hazards_geojson
from monitor.traffic.decoding import Decoder
from monitor.traffic.geojson import read_hazards
from monitor.traffic.neighbours import neighbours
from monitor.traffic.picture import Traffic
from monitor.watch import Watch, inputs
from monitor.watch.inputs import CrewAction, Tick

MOST_RAISINGS_AN_HOUR = 6
LONGEST_TEST_S = 3 * 3600
"""A longer scenario is judged by the `dragging` benchmark."""


class Heard(NamedTuple):
    event: AlertEvent
    dragged_m: float
    """Really, by then."""
    detectable_m: float | None
    """What the watch had last promised before the anchor moved."""


class Outcome(NamedTuple):
    heard: list[Heard]
    """Every raising and clearing."""
    refused: list[str]


def first_anchor_only(vessel):
    """An idle anchor nearly doubles the time that a run takes."""
    return vessel.model_copy(update={"anchors": dict([next(iter(vessel.anchors.items()))])})


def staged(scenario):
    ship = load_ship(scenario.ship)
    if scenario.anchors_worked == 1:
        ship = first_anchor_only(ship)
    return Simulation(scenario, ship, rate_hz=scenario.rate_hz)


def watch_through(run):
    watch, outcome, promised_m = Watch(run.vessel, attended=False), Outcome([], []), None
    for time, given in _inputs(run, watch):
        if isinstance(given, CrewAction) and not _is_taken(watch, given):
            outcome.refused.append(given.kind)
            continue
        for output in watch.feed(time, given):
            name, tackle = max(run.tackles.items(), key=lambda item: item[1].dragged_m)
            if not isinstance(output, AlertEvent):
                if tackle.dragged_m < 2:
                    promised_m = output.anchors[name].detectable_drag_m
            elif output.event in ("raised", "cleared"):
                outcome.heard.append(Heard(output, tackle.dragged_m, promised_m))
    return outcome


def _is_taken(watch, action):
    try:
        watch.check(action)
    except InputError:
        return False
    return True


def _inputs(run, watch):
    """With what the monitor adds to the readings: ticks, the chart and the neighbours."""
    others, traffic = Neighbours(run), Traffic()
    decoder = Decoder(traffic.left_out)
    if run.scenario.hazards:
        yield run.time, inputs.Chart(hazards=tuple(read_hazards(hazards_geojson(run), "hazards")))
    for second in range(1, int(run.scenario.duration_s) + 1):
        yield from run.readings(second)
        if run.edge_down:
            yield run.time, Tick()
        for sentence in others.sentences():
            for message in decoder.decode(sentence, run.time):
                traffic.hear(message)
        if traffic.ships and second % 10 == 0 and (circle := watch.surroundings().circle):
            ships = neighbours(traffic, run.time, watch.place, circle)
            yield run.time, inputs.Neighbours(ships=ships, listened_s=second)


def complaints(run, outcome):
    scenario, heard = run.scenario, outcome.heard
    raised = [item for item in heard if item.event.event == "raised"]
    loud = [item.event for item in raised if item.event.alert.priority != "caution"]
    allowed = {must.alert for must in scenario.must} | set(scenario.may)
    found = [f"false {_told(run, event)}" for event in loud if event.alert.alert not in allowed]
    most = MOST_RAISINGS_AN_HOUR * max(scenario.duration_s / 3600, 1)
    counts = Counter(event.alert.id for event in loud)
    found += [f"{name} was raised {count} times" for name, count in counts.items() if count > most]
    if outcome.refused != list(scenario.refused):
        found.append(f"the entries refused were {outcome.refused}")
    for must in scenario.must:
        found += _unmet(run, must, heard, raised)
    return found


def _unmet(run, must, heard, raised):
    if unreached := {must.after, must.before or "start"} - run.marks.keys():
        yield f"the story never reached {', '.join(unreached)}"
        return
    matching = [
        item
        for item in raised
        if item.event.alert.alert == must.alert
        and RANK[item.event.alert.priority] >= RANK[must.priority]
    ]
    if not matching:
        yield f"no {must.alert} at {must.priority} or higher"
        return
    event, dragged_m, _ = matching[0]
    after = run.marks[must.after]
    if event.time < after:
        yield f"{after - event.time:.0f} s before {must.after}: {_told(run, event)}"
    if must.within_s is not None and event.time > after + must.within_s:
        yield f"{event.time - after:.0f} s after {must.after}: {_told(run, event)}"
    if must.before and (lead_s := run.marks[must.before] - event.time) < must.lead_s:
        yield f"only {lead_s:.1f} s ahead of {must.before}: {_told(run, event)}"
    if must.moved_m is not None and dragged_m > must.moved_m:
        yield f"after {dragged_m:.0f} m of drag: {_told(run, event)}"
    last = [item.event for item in heard if item.event.alert.id == event.alert.id][-1]
    if must.clears and last.event != "cleared":
        yield f"{must.alert} never cleared"


def _told(run, event):
    alert = event.alert
    return f"{alert.alert} {alert.priority} at {event.time - run.start:.0f} s: {alert.text}"
