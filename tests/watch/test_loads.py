"""Loads against the gear and the ground. Planet V holds about 135 kN with 165 m out."""

import math

import pytest

from monitor.vessel import Vessel
from monitor.watch import inputs
from tests.watch.rig import Gear, Rig


def raised(rig, name):
    return [priority for alert, priority in rig.loud() if alert == name]


def with_alerts(vessel, **thresholds):
    return Vessel.model_validate(vessel.model_dump() | {"alerts": thresholds})


@pytest.mark.parametrize("rate_hz", [1, 2, 20])
def test_one_wild_sample_raises_nothing_and_is_no_peak(planet_v, rate_hz):
    rig = Rig(planet_v, rate_hz=rate_hz)
    rig.port.out_m, rig.port.pull_kn = 165, 50
    rig.run(20).port.bent["brake_load_kn"] = 1900
    rig.run(1 / rate_hz).port.bent.clear()
    assert rig.run(10).loud() == []
    assert rig.state().peak_tension_kn < 70


@pytest.mark.parametrize("rate_hz", [2, 5, 20])
def test_a_snatch_that_is_over_in_a_second_raises_the_alarm(planet_v, rate_hz):
    rig = Rig(planet_v, rate_hz=rate_hz)
    rig.port.out_m, rig.port.pull_kn = 165, 50
    rig.run(20)

    def snatch(share):
        rig.port.bent["brake_load_kn"] = 60 + 1700 * math.sin(math.pi * (share - 0.4 / rate_hz))

    rig.run(1, snatch).port.bent.clear()
    assert raised(rig.run(2), "brake_overload")[-1] == "alarm"


def test_the_brake_is_judged_inboard_and_the_chain_outboard(planet_v):
    tables = planet_v.model_dump()
    tables["anchors"]["port"]["hawse_efficiency"] = 0.7
    rig = Rig(Vessel.model_validate(tables)).riding()
    rig.port.bent["brake_load_kn"] = 950
    rig.run(5)
    assert rig.state().tension_kn == pytest.approx(950 / 0.7)
    assert (raised(rig, "brake_overload"), raised(rig, "chain_overload")) == ([], ["alarm"])


def test_the_stopper_is_judged_on_its_own_cell(rig):
    rig.port.holder, rig.port.bent["stopper_load_kn"] = "stopper", 60
    rig.riding().port.bent["stopper_load_kn"] = 1100
    assert raised(rig.run(3), "stopper_overload") == ["warning"]
    assert raised(rig, "brake_overload") == []
    assert rig.state().used["stopper"] == pytest.approx(1100 / 1451, abs=0.01)


def test_a_load_that_hovers_about_a_limit_makes_no_new_sound(rig):
    rig.riding().ramp(60, pull_kn=118).acknowledge("holding_overload")
    for _ in range(8):
        rig.ramp(200, pull_kn=40).ramp(200, pull_kn=118)
    assert rig.loud() == [("holding_overload", "warning")]
    assert rig.open()["holding_overload"].state == "acknowledged"


def test_an_alert_that_comes_straight_back_is_slower_to_clear(rig):
    rig.riding()
    for _ in range(4):
        rig.ramp(100, pull_kn=118).ramp(100, pull_kn=40).run(650)
    assert [e.alert.alert for e in rig.events if e.event == "cleared"].count(
        "holding_overload"
    ) == 1


def test_a_ramp_past_an_acknowledged_warning_sounds_the_alarm(rig):
    rig.riding().ramp(60, pull_kn=118).acknowledge("holding_overload")
    alert = rig.ramp(60, pull_kn=150).open()["holding_overload"]
    assert (alert.priority, alert.state) == ("alarm", "unacknowledged")


def test_an_alarm_is_lowered_and_then_cleared_as_the_load_eases(rig):
    rig.riding().ramp(30, pull_kn=150).acknowledge("holding_overload")
    rig.ramp(60, pull_kn=115).run(620).ramp(60, pull_kn=40).run(620)
    changes = [
        (e.event, e.alert.priority) for e in rig.events if e.alert.alert == "holding_overload"
    ]
    assert changes[-2:] == [("lowered", "warning"), ("cleared", "warning")]


@pytest.mark.parametrize(
    ("attended", "expected"), [(True, ["warning", "alarm"]), (False, ["warning"])]
)
def test_an_unanswered_warning_escalates_only_on_an_attended_bridge(planet_v, attended, expected):
    rig = Rig(planet_v, attended=attended).riding().ramp(60, pull_kn=118).run(130)
    assert raised(rig, "holding_overload") == expected


def test_the_bitter_end_load_is_an_alarm_only_when_the_fastening_is_exposed(rig):
    rig.riding().ramp(60, pull_kn=300)
    assert rig.open()["bitter_end_load"].priority == "caution"
    assert rig.ramp(60, pull_kn=560).open()["bitter_end_load"].priority == "warning"
    rig.ramp(20, pull_kn=300).work(230, 0.8).run(3)
    assert rig.open()["bitter_end_load"].priority == "alarm"


def test_thresholds_come_from_the_vessel_file(planet_v):
    rig = Rig(with_alerts(planet_v, holding_overload={"warning": 0.25}))
    assert raised(rig.riding(pull_kn=50), "holding_overload")[0] == "warning"


def test_softer_ground_set_by_the_crew_holds_less(rig):
    rig.riding(pull_kn=70).act(inputs.SetSeabed(seabed="mud"))
    assert rig.run(2).loud() == [("holding_overload", "alarm")]


def test_load_and_length_alone_need_only_a_typed_depth(rig):
    rig.silent.update({"position", "heading", "depth", "wind"})
    state = rig.riding(pull_kn=120).state()
    assert (state.horizontal_kn, rig.loud()) == (None, [("position_lost", "warning")])
    assert {"holding_overload", "anchor_dragging"} <= state.checks_off.keys()
    rig.act(inputs.SetDepth(depth_m=25))
    assert rig.run(2).loud()[1:] == [("holding_overload", "warning")]
    assert rig.state().horizontal_kn == pytest.approx(120, abs=2)


def test_both_anchors_are_watched_at_once(rig):
    starboard = rig.gears["starboard"] = Gear()
    starboard.out_m, starboard.pull_kn = 190, 30
    rig.silent.add("position")
    rig.riding().ramp(60, starboard, pull_kn=125)

    def overloaded():
        return [alert.anchor for alert in rig.watch.alerts() if alert.alert == "holding_overload"]

    assert overloaded() == ["starboard"]
    rig.ramp(60, pull_kn=150)
    assert overloaded() == ["port", "starboard"]


def test_rising_peaks_give_the_time_left_and_the_chain_to_veer(rig):
    rig.riding(pull_kn=30)
    for peak_kn in range(50, 111, 10):
        rig.ramp(150, pull_kn=peak_kn).ramp(150, pull_kn=30)
    state = rig.state()
    # 10 kN every 300 s, from 115 kN now to 132 kN.
    assert state.holding_exceeded_in_s == pytest.approx(510, abs=200)
    rig.work(165 + state.veer_m, 0.2).ramp(150, pull_kn=110)
    assert rig.state().used["holding"] == pytest.approx(0.72, abs=0.02)


def test_steady_peaks_give_no_forecast(rig):
    rig.riding(pull_kn=30)
    for _ in range(7):
        rig.ramp(150, pull_kn=70).ramp(150, pull_kn=30)
    assert (rig.state().holding_exceeded_in_s, rig.state().veer_m) == (None, None)


def test_short_chain_is_a_caution_and_then_lifts_the_anchor(rig):
    rig.riding(out_m=80, pull_kn=20)
    assert list(rig.open()) == ["short_scope"]
    assert rig.ramp(60, pull_kn=62).run(15).loud() == [("anchor_uplift", "warning")]


@pytest.mark.parametrize("switches", [True, False])
def test_a_load_that_collapses_and_stays_down_is_a_parted_chain(planet_v, switches):
    rig = Rig(planet_v, switches=switches).riding(pull_kn=90)
    rig.port.bent["brake_load_kn"] = lambda true_kn: true_kn - 90
    assert rig.run(50).loud() == [("chain_parted", "alarm")]


def test_a_ship_adrift_on_a_parted_chain_is_not_told_that_her_anchor_has_moved(rig):
    rig.anchor(pull_kn=90).port.bent["brake_load_kn"] = lambda true_kn: true_kn - 90
    alarm = rig.run(50).drag(100, 200).open()["anchor_dragging"]
    assert alarm.text.startswith("The load on the chain is lost.")
    assert alarm.parts[1].value == pytest.approx(100, abs=10)
    assert "Veer" not in alarm.advice
    assert rig.state().dragged_m == 0


@pytest.mark.parametrize("second", range(5))
def test_an_overload_is_told_at_its_sample_in_any_second(rig, second):
    rig.riding().run(second).port.bent["brake_load_kn"] = 1400
    assert ("brake_overload", "alarm") in rig.run(1).loud()


def test_a_chain_parted_at_the_hawse_is_told_from_the_stopper_by_the_switches(rig):
    rig.riding(pull_kn=90).port.bent["brake_load_kn"] = 0.4
    assert rig.run(50).loud() == [("chain_parted", "alarm")]


def test_a_chain_that_parts_as_the_brake_renders_is_told(rig):
    rig.riding(pull_kn=90).ramp(10, out_m=168).port.bent["brake_load_kn"] = lambda kn: kn - 90
    assert ("chain_parted", "alarm") in rig.run(50).loud()


def test_a_chain_parted_at_the_hawse_is_told_on_the_stoppers_cell_too(rig):
    rig.port.holder, rig.port.bent["stopper_load_kn"] = "stopper", 101
    rig.riding(pull_kn=90).port.bent["stopper_load_kn"] = 0.4
    assert rig.run(50).loud() == [("chain_parted", "alarm")]


def test_one_wild_wind_is_no_gale(rig):
    rig.port.holder, rig.wind_kn = "stopper", 200
    rig.port.out_m = 165
    rig.run(1).wind_kn = 15
    assert rig.riding().loud() == []


def test_a_jolt_on_a_slack_chain_is_not_its_parting(rig):
    rig.riding(pull_kn=1).port.bent["brake_load_kn"] = 45
    rig.run(3).port.bent.clear()
    assert rig.run(120).loud() == []


@pytest.mark.parametrize(("pull_kn", "loud"), [(7, []), (20, [("chain_parted", "alarm")])])
def test_a_fall_that_friction_and_the_cells_zero_explain_is_no_parted_chain(rig, pull_kn, loud):
    rig.riding(pull_kn=pull_kn).port.bent["brake_load_kn"] = lambda kn: kn - pull_kn
    assert rig.run(120).loud() == loud


def test_a_ship_that_rides_up_to_her_anchor_has_not_parted_her_chain(rig):
    assert rig.riding(pull_kn=90).ramp(40, pull_kn=0).run(300).loud() == []
