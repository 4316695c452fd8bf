"""She lies 20° from her anchor's bearing, so a drag takes her towards 200°."""

import pytest

from edge.common.errors import InputError
from monitor.physics import geo
from monitor.traffic.hazards import Hazard
from monitor.traffic.neighbours import neighbours
from monitor.traffic.picture import Traffic
from monitor.watch import inputs
from monitor.watch.estimate.surroundings import MOST_MARKS
from tests.traffic.tracks import Track


def place(rig, distance_m, bearing_deg):
    return rig.plane.place(*geo.along(distance_m, bearing_deg))


def across(rig, kind, distance_m, bearing_deg=200):
    middle = geo.Plane(place(rig, distance_m, bearing_deg))
    ends = tuple(middle.place(*geo.along(side, bearing_deg + 90)) for side in (-3000, 3000))
    return Hazard(kind, "Link {1}", (ends,))


def mark(rig, kind, distance_m, name="Rock"):
    return inputs.MarkHazard(hazard=kind, name=name, **place(rig, distance_m, 90)._asdict())


def hear(rig, track, seconds, silent_s=0, listened_s=3600, silent=False):
    """Tells the watch of her, as at her last report, for that long."""
    traffic = Traffic()
    track.events(traffic)
    for _ in range(seconds // 10):
        circle = rig.watch.surroundings().circle
        ships = neighbours(traffic, track.time + silent_s, rig.watch.place, circle)
        rig.feed(inputs.Neighbours(ships=ships, listened_s=listened_s, silent=silent))
        rig.run(10)


def dragger(rig, bearing_deg=0):
    return Track(place(rig, 1500, bearing_deg)).lie(60).go(12, 1, 180)


def test_a_ship_that_drags_towards_us_is_a_warning_and_one_that_cannot_reach_us_is_not(rig):
    hear(rig.riding(), dragger(rig, 90), 20)
    assert [ship.state for ship in rig.watch.surroundings().neighbours] == ["dragging"]
    assert not rig.loud()
    hear(rig, dragger(rig), 20)
    assert rig.loud() == [("neighbour_dragging", "warning")]
    alert = rig.open()["neighbour_dragging"]
    assert alert.text.startswith("ALBATROS is dragging towards us, from 00")
    nearest, minutes = (part.value for part in alert.parts if not isinstance(part, str))
    assert (nearest < 150, 35 <= minutes <= 48) == (True, True)


def test_only_her_holding_again_ends_that_warning(rig):
    hear(rig.riding(), dragger(rig), 20)
    rig.acknowledge("neighbour_dragging")
    hear(rig, dragger(rig), 400, silent_s=900)
    assert "not been heard for 15 min" in rig.open()["neighbour_dragging"].text
    rig.run(600).restart()
    hear(rig.run(30), Track(place(rig, 1500, 0)).lie(3), 400, listened_s=400)
    assert "neighbour_dragging" in rig.open()
    hear(rig, dragger(rig).lie(30), 400)
    assert "neighbour_dragging" not in rig.open()


def lying(rig):
    return Track(place(rig, 900, 90)).lie(30)


def off(rig):
    return {name for name, wanting in rig.state().checks_off.items() if "AIS" in wanting}


def test_with_no_ais_at_all_the_checks_are_off_but_her_own_anchor_is_assured(rig):
    assert (rig.riding().status().assured, len(off(rig))) == (True, 2)


def test_when_ais_falls_silent_the_bridge_is_told_until_it_is_heard_again(rig):
    hear(rig.riding(), lying(rig), 20)
    assert (rig.status().assured, off(rig)) == (True, set())
    hear(rig, lying(rig), 20, silent_s=500, silent=True)
    assert off(rig) == {"neighbour_dragging", "circles_overlap"}
    assert (rig.status().assured, rig.watch.surroundings().neighbours_old) == (False, True)
    assert rig.status().detail == "No AIS. Other ships are not watched"
    hear(rig, lying(rig), 20)
    assert (rig.status().assured, off(rig)) == (True, set())


def test_so_it_is_when_the_watch_is_no_longer_told_of_the_ships(rig):
    hear(rig.riding(), lying(rig), 20)
    assert "neighbour_dragging" in rig.run(100).state().checks_off
    assert not rig.status().assured


def test_one_lost_ship_is_named_in_the_checks_that_are_off(rig):
    hear(rig.riding(), lying(rig), 20, silent_s=1300)
    assert rig.state().checks_off["neighbour_dragging"] == "AIS reports from ALBATROS"


def test_the_warning_outlasts_the_ships_memory_while_ais_is_silent_and_a_restart_too(rig):
    hear(rig.riding(), dragger(rig), 20)
    rig.acknowledge("neighbour_dragging")
    hear(rig, dragger(rig), 400, silent_s=7 * 3600, silent=True)
    assert (rig.watch.surroundings().neighbours, "neighbour_dragging" in rig.open()) == ((), True)
    rig.restart()
    assert "neighbour_dragging" in rig.run(10).state().checks_off


def test_the_status_line_is_not_all_well_beside_a_danger(rig):
    rig.riding().act(mark(rig, "shoal", 200))
    assert (rig.run(6).status().headline, rig.status().assured) == ("Holding", False)
    hear(rig, dragger(rig), 20)
    assert (rig.status().headline, rig.status().priority) == ("Ship drags to us", "warning")


@pytest.mark.parametrize(("apart_m", "overlaps"), [(400, True), (900, False)])
def test_swinging_circles_that_overlap_are_a_caution(rig, apart_m, overlaps):
    hear(rig.riding(), Track(place(rig, apart_m, 90)).lie(30).swing(120, 180), 20)
    assert ("circles_overlap" in rig.open(), rig.loud()) == (overlaps, [])


def test_letting_go_near_a_cable_warns_before_the_anchor_is_on_the_ground(rig):
    rig.feed(inputs.Chart(hazards=(across(rig, "cable", 150, 20),)))
    rig.run(30)
    assert not rig.loud()
    rig.work(15, 1).run(6)
    alert = rig.open()["hazard_near"]
    assert alert.text.startswith('The cable "Link {1}" is ')
    assert (alert.priority, "Do not heave" in alert.advice) == ("warning", True)


def test_hazards_that_she_cannot_reach_raise_nothing(rig):
    rig.feed(inputs.Chart(hazards=(across(rig, "cable", 500), across(rig, "shoal", 400))))
    assert not rig.anchor().loud()


def test_a_drag_says_what_lies_ahead_and_how_soon(rig):
    rig.feed(inputs.Chart(hazards=(across(rig, "shoal", 1000), across(rig, "cable", 600, 20))))
    rig.riding().drag(150, 300)
    alert = rig.open()["hazard_ahead"]
    metres, minutes = (part.value for part in alert.parts if not isinstance(part, str))
    stern_m = 150 + rig.shape(rig.port).reach_m + rig.vessel.vessel.length_m
    assert alert.text.startswith("The shoal")
    assert metres == pytest.approx(1000 - stern_m, abs=25)
    assert minutes == pytest.approx(metres / 30, rel=0.25)
    assert "weigh" in rig.open()["anchor_dragging"].advice


def test_an_anchor_dragged_over_a_pipeline_is_never_to_be_weighed_though_it_is_far_past(rig):
    rig.feed(inputs.Chart(hazards=(across(rig, "pipeline", 200),)))
    rig.riding().drag(120, 200)
    assert "in the anchor's path" in rig.open()["hazard_ahead"].text
    rig.drag(500, 600).restart()
    rig.drag(60, 120)
    assert "has been pulled over the pipeline" in rig.open()["hazard_near"].text
    advices = [e.alert.advice for e in rig.events if e.alert.alert == "anchor_dragging"]
    assert all("Do not heave" in each for each in [*advices, rig.open()["anchor_dragging"].advice])


def test_a_towed_anchor_says_what_lies_ahead(rig):
    rig.feed(inputs.Chart(hazards=(across(rig, "cable", 3000),)))
    rig.port.out_m, rig.sog_kn = 60, 9.7
    rig.drag(600, 120)
    assert "anchor_towed" in rig.open()
    assert rig.open()["hazard_ahead"].text.endswith("It gets there in 7 min.")


def test_a_mark_outlasts_a_restart_and_ends_its_warning_when_it_is_removed(rig):
    rig.riding().act(mark(rig, "shoal", 200))
    rig.run(6).acknowledge("hazard_near")
    rig.restart()
    assert "inside the swinging circle" in rig.run(600).open()["hazard_near"].text
    rig.act(inputs.UnmarkHazard(name="Rock"))
    assert "hazard_near" not in rig.open()
    with pytest.raises(InputError, match="No hazard is marked"):
        rig.act(inputs.UnmarkHazard(name="Rock"))


def test_marks_are_limited_but_one_can_still_be_moved(rig):
    for number in range(MOST_MARKS):
        rig.act(mark(rig, "shoal", 900, str(number)))
    rig.act(mark(rig, "cable", 800, "7"))
    with pytest.raises(InputError, match="Remove one first"):
        rig.act(mark(rig, "shoal", 900))
    assert len(rig.watch.surroundings().marks) == MOST_MARKS
