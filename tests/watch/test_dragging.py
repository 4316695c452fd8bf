"""The anchor's mark, and the hawse's distance from it."""

import pytest

from monitor.physics import geo
from monitor.watch import inputs
from tests.watch.rig import Gear, Rig

DRAGGING = ("anchor_dragging", "alarm")


@pytest.mark.parametrize(("lat", "rate_hz"), [(0, 1), (51, 2), (-78, 5)])
def test_a_drag_is_told_within_ten_metres(planet_v, lat, rate_hz):
    rig = Rig(planet_v, place=(lat, 10), rate_hz=rate_hz).anchor(pull_kn=100).run(300)
    assert rig.drag(5, 50).loud() == []
    assert rig.drag(5, 50).loud() == [DRAGGING]


def test_a_drag_has_a_speed_and_a_direction(rig):
    drag = rig.anchor(pull_kn=100).drag(60, 233).state().drag
    assert (drag.speed_kn, drag.toward_deg) == pytest.approx((0.5, 200), rel=0.05)
    assert drag.moved_m == pytest.approx(60, abs=3)


@pytest.mark.parametrize("start", [Rig.anchor, Rig.riding])
def test_a_slow_drag_is_not_absorbed_into_the_mark(planet_v, start):
    rig = start(Rig(planet_v, rate_hz=1), pull_kn=90)
    assert rig.drag(12, 3 * 3600).loud()[0] == DRAGGING


def test_a_late_start_finds_the_anchor_from_the_swing_though_she_lay_off_it(rig):
    rig.silent.add("heading")
    true_fix = rig.fix

    def lying_off():
        # Her head is 25° off the chain, which swings the antenna about the hawse.
        hawse, off = geo.along(94, rig.heading_deg), geo.along(94, rig.heading_deg + 25)
        rig.fix_error_m = (hawse[0] - off[0], hawse[1] - off[1])
        return [true_fix().model_copy(update={"lat": None, "heading_deg": rig.heading_deg + 25})]

    rig.extra = lying_off
    lying_off()
    assert rig.riding(pull_kn=70).mark_error_m() > 40
    assert rig.ramp(900, heading_deg=70).mark_error_m() < 5
    assert (rig.state().mark.origin, rig.loud()) == ("found", [])


def test_a_late_start_over_slack_chain_is_no_drag_when_it_straightens(rig):
    rig.fix_error_m = geo.along(40, rig.heading_deg)
    rig.riding(pull_kn=2)

    def straighten(share):
        rig.fix_error_m = geo.along(40 * (1 - share), rig.heading_deg)

    assert rig.run(600, straighten).ramp(600, pull_kn=100).run(300).loud() == []
    assert rig.drag(20, 100).loud() == [DRAGGING]


def _veering(rig):
    rig.work(200, 0.2)


def _on_the_stopper(rig):
    rig.port.holder = "stopper"
    rig.run(200).port.holder = "brake"


def _cell_silent(rig):
    rig.port.bent["brake_load_kn"] = None
    rig.run(200).port.bent.clear()


def _windlass_silent(rig):
    rig.silent.add("windlass")
    rig.run(200).silent.remove("windlass")


@pytest.mark.parametrize("unmeasured", [_veering, _on_the_stopper, _cell_silent, _windlass_silent])
def test_a_heavy_load_that_is_measured_again_is_no_drag_and_hides_none(rig, unmeasured):
    rig.silent.add("wind")
    unmeasured(rig.anchor(pull_kn=90))
    assert DRAGGING not in rig.run(10).loud()
    assert DRAGGING in rig.drag(12, 60).loud()


def test_a_late_start_under_a_light_load_cannot_drift_far_unseen(rig):
    assert DRAGGING in rig.riding(out_m=200, pull_kn=5).run(600).drag(130, 650).loud()


def test_a_restart_at_another_anchorage_finds_the_anchor_anew(rig):
    rig.anchor().restart(after_s=86_400)
    rig.port.anchor_m = (0, 30_000)
    assert (rig.run(120).loud(), rig.state().mark.origin) == ([], "found")


def test_an_anchor_that_digs_in_some_way_from_where_it_fell_has_not_dragged(rig):
    rig.run(10).work(45, 3, holder="nothing").drag(30, 60).work(165, 0.8, holder="nothing")
    assert rig.ramp(60, pull_kn=100).run(600).loud() == []
    assert rig.drag(20, 100).loud() == [DRAGGING]


def test_a_restart_while_the_anchor_digs_in_is_no_drag_either(rig):
    rig.run(10).work(45, 3, holder="nothing").run(5).restart(after_s=1)
    assert rig.drag(40, 80).work(165, 0.8, holder="nothing").run(300).loud() == []


def test_an_anchor_that_never_bites_is_dragging(rig):
    rig.run(10).work(45, 3, holder="nothing").work(165, 0.8, holder="nothing")
    assert DRAGGING in rig.ramp(5, pull_kn=60).drag(100, 300).loud()


def test_a_second_anchor_underfoot_is_meant_to_drag(rig):
    starboard = rig.gears["starboard"] = Gear()
    rig.anchor(pull_kn=90).work(42, 3, starboard, holder="nothing").run(200)
    assert rig.ramp(300, starboard, heading_deg=70, pull_kn=30).loud() == []
    assert rig.drag(20, 100).loud() == [DRAGGING]
    assert rig.open()["anchor_dragging"].anchor == "port"


def test_a_wrong_typed_depth_can_be_put_right(rig):
    rig.silent.add("depth")
    rig.act(inputs.SetDepth(depth_m=8))
    rig.riding(pull_kn=90).act(inputs.SetDepth(depth_m=25))
    assert rig.run(400).mark_error_m() < 3


def test_dragging_into_deep_water_does_not_end_the_watch(rig):
    rig.anchor(pull_kn=100).drag(400, 400).ramp(300, depth_m=200).drag(200, 700)
    assert rig.open()["anchor_dragging"].state == "unacknowledged"


def test_accepting_the_reset_ends_the_alarm_and_watches_from_the_new_place(rig):
    rig.anchor(pull_kn=100).drag(40, 200).acknowledge("anchor_dragging")
    rig.ramp(60, pull_kn=50).run(120).act(inputs.AcceptReset(anchor="port"))
    assert rig.run(400).open().keys() == {"anchor_moved"}
    assert rig.mark_error_m() < 4
    assert rig.ramp(30, pull_kn=70).drag(15, 100).loud() == [DRAGGING, DRAGGING]


def test_the_crew_can_move_the_mark(rig):
    rig.anchor(pull_kn=100).drag(40, 200).acknowledge("anchor_dragging")
    lat, lon = rig.plane.place(*rig.port.anchor_m)
    rig.act(inputs.MoveMark(anchor="port", lat=lat, lon=lon))
    assert rig.ramp(1, pull_kn=70).run(300).open().keys() <= {"anchor_moved", "holding_overload"}
    assert rig.state().mark.origin == "crew"


def test_a_hawse_much_too_near_under_load_is_a_mismatch(rig):
    rig.anchor(pull_kn=20)

    def foul(share):
        rig.fix_error_m = geo.along(40 * share, rig.heading_deg)

    assert rig.run(200, foul).run(600).loud() == []
    assert rig.ramp(60, pull_kn=90).run(330).loud() == [("catenary_mismatch", "warning")]


def test_the_mark_and_the_alerts_return_after_a_restart_and_make_no_new_sound(rig):
    rig.anchor(pull_kn=150).drag(20, 100).acknowledge("anchor_dragging")
    before, mark = rig.watch.memory().alerts, rig.state().mark
    rig.events.clear()
    rig.restart()
    assert rig.watch.memory().alerts == before
    assert rig.run(60).loud() == []
    assert rig.open()["anchor_dragging"].state == "acknowledged"
    assert (rig.state().mark.lat, rig.state().mark.lon) == pytest.approx(
        (mark.lat, mark.lon), abs=1e-6
    )


def test_a_drag_while_the_monitor_was_down_is_told(rig):
    rig.anchor(pull_kn=100).restart(after_s=600)
    rig.port.anchor_m = geo.along(30, 200)
    assert rig.run(30).loud() == [DRAGGING]
