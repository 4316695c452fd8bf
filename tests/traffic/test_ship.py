import pytest

from monitor.physics.geo import Place
from monitor.physics.units import KNOT_M_S
from monitor.traffic.picture import Traffic
from monitor.traffic.reports import Report, hull_about_antenna, hull_of_size
from tests.traffic.tracks import MMSI, ROADS, START, Track


def moved_at_alarm_m(track, began, knots):
    events = track.events()
    assert [event.event for event in events] == ["anchored", "dragging"]
    return (events[1].time - began) * knots * KNOT_M_S


def test_a_whole_stay():
    track = Track(status=0).go(15, 8, 0).go(6, 1, 0)
    track.status = 1
    track.go(9, 0.7, 180).lie(60).go(24, 0.8, 180).lie(60).go(9, 0.4, 0).go(15, 7, 0)
    assert track.story() == ["anchored", "dragging", "holding", "left"]


@pytest.mark.parametrize("every_s", [10, 180])
@pytest.mark.parametrize("knots", [0.3, 0.6, 1, 2])
@pytest.mark.parametrize("origin", [ROADS, Place(-17, 180), Place(78, 15)])
def test_a_drag_is_told_at_the_first_report_past_three_shackles(origin, knots, every_s):
    track = Track(origin, every_s=every_s).lie(60)
    began = track.time
    moved_m = moved_at_alarm_m(track.go(30, knots, 190), began, knots)
    assert moved_m < 90 + knots * KNOT_M_S * max(every_s, 60)


@pytest.mark.parametrize(
    ("drag", "knots", "within_m"),
    [
        (lambda track: track.go(240, 0.1, 180), 0.1, 200),
        (lambda track: track.go(600, 0.03, 180), 0.03, 520),
        (lambda track: track.yaw(45, astern_knots=0.6), 0.6, 250),
        (lambda track: track.go(6, 0.7, 180, turn_deg=80).go(30, 0.7, 180), 0.7, 350),
        (lambda track: track.go(30, 0.6, 180).spoil(speed_knots=None), 0.6, 240),
        (lambda track: track.go(45, 0.6, 180).spoil(heading_deg=None), 0.6, 520),
    ],
    ids=["slow", "creeping", "yawing", "broadside", "no speed", "no heading"],
)
def test_harder_drags_are_told_later(drag, knots, within_m):
    track = Track().lie(60)
    began = track.time
    events = drag(track).events()
    assert events[1].event == "dragging"
    assert (events[1].time - began) * knots * KNOT_M_S < within_m


def test_the_drift_of_a_ship_that_gathers_way_is_her_latest():
    traffic = Traffic()
    Track().lie(60).go(9, 0.4, 180).go(3, 1.2, 180).events(traffic)
    assert traffic.ships[MMSI].drift().speed_knots == pytest.approx(1.2, abs=0.1)


QUIET = {
    "slack chain straightens": lambda track: track.go(30, 0.13, 180),
    "two shackles are veered": lambda track: track.go(3, 0.6, 180),
    "tides turn her on a taut chain": lambda track: (
        track.go(60, 0.075, 180).swing(30, 180).lie(120).swing(18, 180)
    ),
    "a squall turns her and lays her back": lambda track: track.go(9, 0.2, 30, turn_deg=120).go(
        6, 0.7, 300
    ),
    "she yaws in a gale": lambda track: track.yaw(330),
    "she steams up to her anchor and falls back": lambda track: (
        track.go(60, 0.07, 180).go(9, 0.6, 0).lie(30).go(9, 0.6, 180)
    ),
}


@pytest.mark.parametrize("every_s", [10, 180])
@pytest.mark.parametrize("hull", [(150, 30, 15, 15), (179, 1, 15, 15), (0, 180, 0, 30), None])
@pytest.mark.parametrize("case", QUIET)
def test_what_ships_do_at_anchor_is_no_drag(case, hull, every_s):
    track = QUIET[case](Track(every_s=every_s).lie(60)).lie(60)
    track.particulars = track.particulars._replace(hull=hull and hull_about_antenna(*hull))
    assert track.story() == ["anchored"]


@pytest.mark.parametrize("case", QUIET)
def test_nor_is_it_without_a_heading(case):
    assert QUIET[case](Track().lie(60)).lie(60).spoil(heading_deg=None).story() == ["anchored"]


def test_a_front_that_swings_a_small_ship_round_six_shackles_is_no_drag():
    track = Track(hull=(12, 23, 5, 5))
    track.bow = -160j
    assert track.lie(60).swing(12, 100).lie(60).story() == ["anchored"]


def test_paying_out_chain_is_no_drag():
    assert Track().lie(6).go(12, 0.6, 180).lie(60).story() == ["anchored"]


def test_her_way_in_does_not_blunt_the_watch():
    track = Track().go(18, 0.3, 0).lie(60)
    began = track.time
    assert moved_at_alarm_m(track.go(12, 1, 180), began, 1) < 100


def test_a_ship_first_heard_dragging_is_told():
    assert Track().go(30, 1, 180).story() == ["anchored", "dragging"]


@pytest.mark.parametrize("off_m", [100, 200, 400, 20_000])
@pytest.mark.parametrize("copies", [1, 3])
def test_one_bad_position_is_no_drag_and_hides_none(off_m, copies):
    track = Track().lie(60)
    stray = track.reports[12]._replace(lat=track.reports[12].lat - off_m / 111_000)
    track.reports[12:13] = [stray] * copies
    began = track.time
    assert 0 < moved_at_alarm_m(track.go(12, 1, 180), began, 1) < 100


def test_rounded_positions_are_no_drag():
    track = Track().lie(60).swing(120, 360)
    track.reports = [
        each._replace(lat=round(each.lat * 6000) / 6000, lon=round(each.lon * 6000) / 6000)
        for each in track.reports
    ]
    assert track.story() == ["anchored"]


def test_she_is_at_anchor_if_she_swings_whatever_she_says():
    (event,) = Track(status=0, every_s=10).lie(20).swing(60, 40).events()
    assert event.text == "ALBATROS is at anchor. Her AIS status does not say so."


def test_a_ship_that_hardly_swung_and_never_said_so_is_still_seen_to_drag():
    track = Track(status=0, every_s=10).lie(20).swing(10, 4).lie(30).go(30, 1, 180)
    assert track.story() == ["dragging"]


@pytest.mark.parametrize("status", [0, 5])
def test_a_ship_that_backs_off_a_quay_was_never_at_anchor(status):
    track = Track(status=status, every_s=10).lie(120)
    track.status = 0
    assert track.go(8, 1.5, 180).go(5, 0.3, 180, turn_deg=180).go(10, 6, 180).story() == []


def test_she_can_steam_with_the_status_at_anchor():
    assert Track().go(60, 11, 0).story() == []
    assert Track().lie(60).go(12, 6, 0).story() == ["anchored", "left"]
    assert Track().lie(60).go(30, 1, 0).story() == ["anchored", "left"]


def test_a_ship_next_heard_miles_away_has_left():
    track = Track(status=1).lie(60)
    track.time, track.bow, track.status = track.time + 4 * 3600, 9000 - 9000j, 5
    assert track.lie(12).story() == ["anchored", "left"]


def test_a_ship_next_heard_a_mile_astern_and_still_going_is_dragging():
    track = Track().lie(60).go(150, 1, 180)
    track.reports[20:] = track.reports[44::25]
    assert track.story() == ["anchored", "dragging"]


def test_a_second_drag_is_a_new_event():
    track = Track().lie(60).go(12, 1, 180).lie(30).go(12, 1, 180)
    assert track.story() == ["anchored", "dragging", "holding", "dragging"]


def test_silence_does_not_end_a_drag():
    track = Track().lie(60).go(60, 0.5, 180)
    del track.reports[25:36]
    assert track.story() == ["anchored", "dragging"]


def test_her_hull_may_be_heard_late_or_change():
    track, traffic = Track().lie(30), Traffic()
    told = track.particulars
    track.particulars = told._replace(hull=None)
    track.events(traffic)
    for hull in (hull_of_size(120, 20), told.hull):
        track.particulars, track.reports = told._replace(hull=hull), []
        assert track.lie(15).events(traffic) == []
    track.reports = []
    assert [event.event for event in track.go(3, 1, 180).events(traffic)] == ["dragging"]


def test_late_reports_are_counted_and_a_clock_put_back_is_followed():
    track, traffic = Track().lie(60), Traffic()
    track.time -= 86_400
    events = track.lie(60).go(12, 1, 180).events(traffic)
    assert [event.event for event in events] == ["anchored", "anchored", "dragging"]
    assert traffic.left_out == {"out of order": 3}


def test_a_flood_of_ships_stays_within_the_limit_and_spares_those_at_anchor():
    traffic = Traffic(most_ships=100)
    Track().lie(30).events(traffic)
    for mmsi in range(1, 1001):
        traffic.hear(Report(START + 1801, mmsi, 51, 3, 10, 0, 0, 0))
    assert len(traffic.ships) <= 100
    assert len(traffic.ships) + traffic.forgotten == 1001
    assert traffic.ships[MMSI].state == "anchored"


def test_a_long_stay_keeps_only_its_last_hour():
    traffic = Traffic()
    Track(every_s=10).lie(300).events(traffic)
    assert len(traffic.ships[MMSI].berth.recent) <= 66
