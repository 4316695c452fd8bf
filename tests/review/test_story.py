"""A drag, a lost anchor and the crew's part, as a report tells them."""

import re

import pytest

from edge.common.clock import from_iso
from monitor.physics.geo import Place, Plane
from monitor.review.replay import Replay
from monitor.simulator import Simulation
from monitor.traffic.berth import Circle
from monitor.traffic.hazards import Hazard
from monitor.traffic.neighbours import neighbours
from monitor.traffic.picture import Traffic
from monitor.vessel import load_vessel
from monitor.watch import inputs
from monitor.watch.inputs import Timed
from monitor.watch.state import Lost, Mark
from monitor.watch.summary import Summary
from tests.review.records import NOON, riding, words
from tests.traffic.tracks import Track

NORTH_DEG_A_M = 1 / 111_195


@pytest.fixture
def summaries(vessel_file):
    """Ten minutes at anchor, with the anchor at 50° N. `change` gives each one's other figures."""
    outputs = Replay(load_vessel(vessel_file)).run(riding(30))
    like = [each for each in outputs if isinstance(each, Summary)][1]

    def make(change):
        for at in range(10, 601, 10):
            ship, anchor = change(at)
            anchor = {"mark_lat": 50.0, "mark_lon": 0.0} | anchor
            port = like.anchors["port"].model_copy(update=anchor)
            ship = {"time": NOON + at, "lat": 50.002, "lon": 0.0, "anchors": {"port": port}} | ship
            yield like.model_copy(update=ship)

    return make


def test_a_simulated_drag_is_told_as_it_happened(report):
    run = Simulation("gale", start=NOON)
    page = report(run.readings(1500))
    summary = words(page, "summary")
    moved_m, began = re.search(r"dragged about (\d+) m.*? began at about (\S+),", summary).groups()
    assert int(moved_m) == pytest.approx(run.tackles["port"].dragged_m, abs=10)
    assert from_iso(f"2025-04-03T{began}Z") == pytest.approx(run.marks["dragged_2m"], abs=90, rel=0)
    assert "Anchor dragged, m" in words(page, "plots")
    assert f"port anchor, dragged {moved_m} m" in words(page, "track")


def test_each_drag_that_the_watch_reports_has_its_start_distance_and_speed(report, summaries):
    def change(at):
        moved_m = min(max(at - 100, 0), 100) * 0.5 + max(at - 500, 0) * 0.2
        began = 100 if 120 <= at <= 260 else 500 if at >= 530 else None
        place = {"anchor_lat": 50 + moved_m * NORTH_DEG_A_M, "anchor_lon": 0.0}
        return {}, {"dragged_m": moved_m * (at >= 120) if began or at < 500 else 50} | (
            {"drag_began": NOON + began, **place} if began else {}
        )

    summary = words(report(summaries=summaries(change)), "summary")
    assert "Dragged, port 70 m" in summary
    assert (
        "about 50 m toward 000°. It began at about 12:01:40, and moved until about 12:03:20. "
        "Its mean speed was 1.0 kn" in summary
    )
    assert "about 20 m toward 000°. It began at about 12:08:20, and was still moving" in summary


def test_a_mark_that_is_refined_is_not_drawn_as_movement(report, summaries):
    page = report(summaries=summaries(lambda at: ({}, {"mark_lat": 50 + at * 1e-6})))
    assert re.findall(
        r"<text[^>]*>([^<]*(?:port|mark)[^<]*)</text>", page.partition('id="plots"')[0]
    ) == ["port anchor"]
    assert "dragged" not in words(page).lower()


def test_the_condition_the_trust_the_yaw_and_a_lost_anchor_are_given(report, summaries):
    mark = Mark(lat=50, lon=0, error_m=8, origin="let_go")
    lost = {"phase": "lost", "lost": Lost(at=NOON + 500, mark=mark, depth_m=25, chain_m=140)}

    def change(at):
        ship = {
            "condition": "ballast" if at > 300 else "laden",
            "draught_m": 4.0 if at > 300 else 6.5,
        }
        ship |= {
            "yaw_deg": at / 20,
            "doubted": {"heading": "It is frozen."} if 100 < at <= 200 else None,
        }
        return ship, {"detectable_drag_m": 60 if at == 150 else 9} | (lost if at > 500 else {})

    page = report(summaries=summaries(change))
    summary = words(page, "summary")
    assert "the condition “laden”, with a draught of 6.5 m. From 12:05:00" in summary
    assert "did not trust the heading for 1 min 40 s" in summary
    assert "unseen for up to 60 m, at 12:02:30" in summary
    assert "yawed up to 30°" in summary
    assert "lost at 50°00.000'N 000°00.000'E (±8 m), in 25 m, with at most 140 m" in summary
    assert "heading. It is frozen." in words(page, "timeline")
    assert re.search("Sensors not trusted Heading.*go unseen.*Yaw", words(page, "plots"))


def test_a_ship_that_drags_towards_us_a_cable_and_silence_on_ais_are_told(report, summaries):
    here, traffic = Plane(Place(50, 0)), Traffic()
    track = Track(here.place(0, 1500), name="<b>ALBATROS").lie(60).go(12, 1, 180)
    track.events(traffic)
    ships = neighbours(traffic, track.time, here.origin, Circle(here.origin, 250))
    cable = Hazard("cable", "Link", ((here.place(-900, 100), here.place(900, 100)),))
    far = Hazard("shoal", "Bank", ((here.place(0, -1500),),))
    told = [Timed(NOON + 15, inputs.Chart(hazards=(cable, far)))] + [
        Timed(NOON + at, inputs.Neighbours(ships=ships, silent=at > 300))
        for at in range(25, 500, 10)
    ]
    page = report(told, summaries=summaries(lambda at: ({}, {})))
    summary = words(page, "summary")
    assert "<b>ALBATROS was seen to drag at 12:00:25, and came towards us." in summary
    assert 'An anchor came within 100 m of the cable "Link".' in summary
    assert ("Link" in words(page, "track"), "Bank" in words(page, "track")) == (True, False)
    assert "12:05:05 12:08:15 3 min 10 s No other ship heard on AIS" in words(page, "gaps")


def test_the_orders_and_the_notes_are_given_in_the_crews_own_words(report):
    actions = [
        inputs.SetOrders(wind_kn=30, text="Call me <at once>", officer="Master"),
        inputs.Note(text="Engine on standby"),
        inputs.SetSea(wave_m=1.5),
        inputs.SetOrders(),
    ]
    said = [Timed(NOON + 10.2 + n, action) for n, action in enumerate(actions)]
    page = report(sorted([*riding(30), *said], key=lambda timed: timed.time))
    assert words(page, "orders").endswith(
        "12:00:10 Orders: wind 30 kn; “Call me <at once>” (Master, bridge) "
        "12:00:11 Note: “Engine on standby” (bridge) 12:00:13 Orders withdrawn (bridge)"
    )
    assert "Set sea: wave m 1.5" in words(page, "timeline")
