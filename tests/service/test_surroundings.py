import json

from edge.common.clock import Clock
from edge.wire.messages import Ais
from monitor.live import LiveWatch
from monitor.service.surroundings import MOST_WAITING, AisListener, keep_charted
from monitor.traffic.hazards import Hazards, marked
from tests.edge.bench import running
from tests.parts import eventually
from tests.traffic.tracks import Track, position_sentence, sentences
from tests.watch.rig import Rig


async def test_a_neighbours_sentences_become_a_warning_whatever_else_is_sent(planet_v):
    rig, clock = Rig(planet_v).riding(), Clock(100)
    ais = AisListener(LiveWatch(rig.watch, clock), rig.feed, None)
    track = Track(rig.plane.place(0, 1500)).lie(60).go(12, 1, 180)
    ais.take(b"{", retained=False)
    ais.take(Ais(sentences=["", "!AIVDM,é"]).encode(), retained=False)
    named = sentences(type=5, shipname="ALBATROS", to_bow=150, to_stern=30)
    for report in track.reports:
        clock.steady = lambda report=report: report.time
        ais.take(Ais(sentences=[*named, position_sentence(report)]).encode(), retained=False)
    async with running(ais.run()):
        await eventually(lambda: "neighbour_dragging" in rig.run(5).open())
    assert rig.open()["neighbour_dragging"].text.startswith("ALBATROS is dragging towards us")
    assert +ais.traffic.left_out == {"message refused": 1, "damaged": 2}


async def test_her_own_reports_do_not_hide_that_no_other_ship_is_heard(planet_v):
    rig, clock, told = Rig(planet_v).riding(), Clock(1000), []
    ais = AisListener(LiveWatch(rig.watch, clock), told.append, None)
    clock.steady = lambda: 0
    ais.take(Ais(sentences=sentences(type=1, **rig.plane.place(0, 900)._asdict())).encode(), False)
    async with running(ais.run()):
        await eventually(lambda: told and told[-1].ships)
        assert not told[-1].silent
        clock.steady = lambda: 500
        own = sentences("VDO", type=1, mmsi=244_000_009, lat=51, lon=3)
        ais.take(Ais(sentences=own).encode(), retained=False)
        await eventually(lambda: 244_000_009 in ais.traffic.ships)
        told.clear()
        clock.steady = lambda: 600
        assert (await eventually(lambda: told))[-1].silent


async def test_ais_is_read_as_leniently_as_a_reading(planet_v):
    rig = Rig(planet_v)
    ais = AisListener(LiveWatch(rig.watch, Clock()), rig.feed, None)
    said = {"sentences": sentences(type=1, mmsi=244_000_001, lat=51, lon=3), "dropped": None}
    ais.take(json.dumps(said).encode("utf-8-sig") + b"\0", retained=False)
    async with running(ais.run()):
        await eventually(lambda: ais.traffic.ships)
    assert list(ais.traffic.ships) == [244_000_001]


async def test_a_flood_and_a_retained_message_are_counted_and_not_kept(planet_v):
    rig = Rig(planet_v)
    ais = AisListener(LiveWatch(rig.watch, Clock()), rig.feed, None)
    for number in range(MOST_WAITING + 6):
        heard = sentences(type=1, mmsi=244_000_000 + number, lat=51, lon=3)
        ais.take(Ais(sentences=heard).encode(), retained=number == 0)
    async with running(ais.run()):
        await eventually(lambda: len(ais.traffic.ships) == MOST_WAITING)
    assert ais.traffic.left_out["message refused"] == 6
    assert 244_000_000 not in ais.traffic.ships


async def test_the_chart_follows_her_and_is_told_again_for_a_replay_that_begins_later(planet_v):
    rig, told = Rig(planet_v).run(5), []
    rock = marked("shoal", rig.plane.place(0, -11_000), "Rock")
    async with running(
        keep_charted(LiveWatch(rig.watch, Clock(1000)), told.append, Hazards([rock]))
    ):
        await eventually(lambda: told)
        rig.drag(2000, 300)
        await eventually(lambda: len(told) >= 3)
    assert [[each.name for each in chart.hazards] for chart in told[:3]] == [[], ["Rock"], ["Rock"]]
