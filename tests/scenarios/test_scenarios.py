"""Every scenario through the real watch, judged against the model's own truth."""

import pytest

from monitor.alerts.catalogue import CATALOGUE
from monitor.simulator import Simulation, load_scenario, load_ship, scenario_names
from monitor.simulator.marks import MARKS
from tests.scenarios.verdict import (
    LONGEST_TEST_S,
    complaints,
    first_anchor_only,
    staged,
    watch_through,
)

SCENARIOS = {name: load_scenario(name) for name in scenario_names()}
SHORT = [name for name, each in SCENARIOS.items() if each.duration_s <= LONGEST_TEST_S]
FROM_THE_MONITOR = {"store_fault", "data_refused", "anchor_renamed"}


@pytest.mark.parametrize("name", SHORT)
def test_the_watch_raises_what_it_must_and_nothing_false(name):
    run = staged(SCENARIOS[name])
    assert complaints(run, watch_through(run)) == []


def test_a_wandering_receiver_sounds_nothing_in_its_first_two_hours():
    run = staged(SCENARIOS["wandering-receiver"].model_copy(update={"duration_s": 7200}))
    assert complaints(run, watch_through(run)) == []


@pytest.mark.parametrize(
    ("name", "ship", "seed", "place", "rate_hz"),
    [
        ("gale", "planet-v", 2, (70.0, 23.6), 1),
        ("gale", "planet-v", 3, (-16.8, 179.9995), 10),
        ("gale", "tanker", 4, (1.2, 103.9), 2),
        ("poor-ground", "tanker", 5, (70.0, -179.9995), 5),
        ("poor-ground", "workboat", 6, (-33.9, 151.3), 2),
        ("quiet-night", "tanker", 7, (70.0, 179.9995), 1),
        ("quiet-night", "workboat", 8, (0.0, 0.0), 2),
        ("weighing", "tanker", 9, (-54.8, -68.3), 2),
        ("chain-parts", "tanker", 10, (35.4, 139.7), 2),
        ("runaway", "tanker", 11, (70.0, 23.6), 20),
        ("runaway", "planet-v", 12, (-16.8, -179.999), 1),
        ("frozen-cell", "workboat", 13, (60.4, 5.3), 20),
    ],
)
def test_it_holds_for_other_ships_seeds_places_and_rates(name, ship, seed, place, rate_hz):
    run = Simulation(
        name, first_anchor_only(load_ship(ship)), seed=seed, place=place, rate_hz=rate_hz
    )
    assert complaints(run, watch_through(run)) == []


def test_the_gale_warns_within_a_real_minute_then_alarms_then_drags():
    run = Simulation("gale", rate_hz=10)
    run.scenario = run.scenario.model_copy(update={"duration_s": 720})
    raised = [item.event for item in watch_through(run).heard if item.event.event == "raised"]
    loud = [event for event in raised if event.alert.priority != "caution"]
    order = list(dict.fromkeys((event.alert.alert, event.alert.priority) for event in loud))
    assert order[:2] == [("holding_overload", "warning"), ("holding_overload", "alarm")]
    assert ("anchor_dragging", "alarm") in order[2:]
    assert loud[0].time - run.start < min(600, 45 * run.scenario.demo_speed)


def test_every_alert_that_comes_from_readings_is_staged():
    required = {must.alert for name in SHORT for must in SCENARIOS[name].must}
    assert required == CATALOGUE.keys() - FROM_THE_MONITOR


@pytest.mark.parametrize("name", SCENARIOS)
def test_a_scenario_names_only_real_alerts_and_marks(name):
    scenario = SCENARIOS[name]
    known = {"start", "job_done", None, *MARKS, *(step.mark for step in scenario.script)}
    assert {step.after for step in scenario.script} <= known
    assert {mark for must in scenario.must for mark in (must.after, must.before)} <= known
    assert set(scenario.may) <= CATALOGUE.keys()
