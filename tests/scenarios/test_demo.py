"""The `demo` command as its user runs it: real sockets, broker, edge and monitor."""

import os
import re
import signal
import socket
from pathlib import Path

import httpx
import pytest

from monitor.alerts.board import AlertEvent
from monitor.simulator import load_scenario
from monitor.simulator.demo import folder
from monitor.simulator.demo.ports import page_port
from monitor.store.journal import Journal
from monitor.store.records import Checkpoint
from monitor.store.state_file import StateFile
from monitor.store.writer import JournalWriter
from monitor.vessel import load_vessel, parse_vessel
from monitor.watch import Watch
from monitor.watch.inputs import Tick, Timed
from monitor.watch.memory import Memory
from tests.parts import free_port, wait_until


class Demo:
    def __init__(self, chainwatch, *arguments, env=None):
        self.process = chainwatch.start("demo", "--port", "0", *arguments, env=env)
        printed = self.process.wait_until(lambda: re.search(r"http://\S+/", self.process.stdout))
        self.http = httpx.Client(base_url=printed[0], trust_env=False, timeout=30)

    def get(self, route):
        return self.http.get(route).raise_for_status().json()

    def wait_for(self, alert):
        def standing():
            return [each for each in self.get("/api/alerts") if each["alert"] == alert]

        return self.process.wait_until(standing, alert)[0]

    def stop(self):
        assert self.process.stop(signal.SIGINT) == 0
        assert "Traceback" not in self.process.stderr


def raised_in(data_dir):
    with Journal(data_dir) as journal:
        return [event.alert for event in journal.events() if event.event == "raised"]


def group_is_gone(process):
    try:
        os.killpg(process.pid, 0)
    except ProcessLookupError:
        return True
    return False


def test_the_neighbours_and_the_cable_reach_the_bridge(chainwatch):
    demo = Demo(chainwatch, "--scenario", "neighbour", "--speed", "100")
    assert "PETREL" in demo.wait_for("circles_overlap")["text"]
    around = demo.get("/api/surroundings")
    assert {ship["name"] for ship in around["neighbours"]} == {"ALBATROS", "PETREL"}
    assert [hazard["name"] for hazard in around["hazards"]] == ["Shore link"]
    demo.stop()


def test_a_gale_reaches_the_bridge_and_its_journal_replays_to_the_same_alerts(chainwatch, tmp_path):
    demo = Demo(chainwatch, "--speed", "100", "--data-dir", tmp_path / "data")
    warning = demo.wait_for("holding_overload")
    demo.http.post(f"/api/alerts/{warning['id']}/acknowledge").raise_for_status()
    demo.wait_for("anchor_dragging")
    assert demo.get("/api/state")["anchors"]["port"]["mark"]["origin"] == "let_go"
    demo.stop()

    with Journal(tmp_path / "data") as journal:
        live = list(journal.events())
        watch = Watch(parse_vessel(journal.checkpoint(journal.span()[0]).vessel))
        outputs = [output for timed in journal.inputs() for output in watch.feed(*timed)]
    assert [output for output in outputs if isinstance(output, AlertEvent)] == live
    assert "acknowledged" in {event.event for event in live}
    loud = {alert.alert for alert in raised_in(tmp_path / "data") if alert.priority != "caution"}
    assert loud - {"anchor_uplift"} == {"holding_overload", "anchor_dragging"}
    assert "ANCHOR DRAGGING (port) alarm." in demo.process.stderr


def test_a_runaway_is_heard_on_the_alert_port(chainwatch):
    port = free_port()
    demo = Demo(chainwatch, "--scenario", "runaway", "--speed", "10", "--alert-port", port)
    with socket.create_connection(("127.0.0.1", port), timeout=60) as panel:
        assert any("CHAIN RUNAWAY" in sentence for sentence in panel.makefile())
    demo.stop()


@pytest.mark.parametrize(
    ("scenario", "alert"), [("broken-wire", "sensor_fault"), ("link-lost", "link_lost")]
)
def test_a_fault_is_staged_on_the_wire_and_then_mended(chainwatch, tmp_path, scenario, alert):
    demo = Demo(chainwatch, "--scenario", scenario, "--speed", "100", "--data-dir", tmp_path / "d")
    demo.process.wait_until(lambda: " cleared" in demo.process.stderr)
    demo.stop()
    assert [each.alert for each in raised_in(tmp_path / "d") if each.priority != "caution"] == [
        alert
    ]


def test_a_crew_drills_on_their_own_ship_with_no_windlass_sensors(chainwatch, tmp_path):
    ship = Path(__file__).parents[2] / "config" / "workboat.toml"
    flags = "--vessel", ship, "--scenario", "no-windlass", "--without", "log"
    demo = Demo(chainwatch, *flags, "--speed", "100", "--data-dir", tmp_path)
    demo.process.wait_until(lambda: "The officer enters let_go" in demo.process.stderr)
    state = demo.get("/api/state")
    demo.stop()
    assert state["vessel_id"] == load_vessel(ship).vessel.id
    with Journal(tmp_path) as journal:
        kinds = {timed.input.kind for timed in journal.inputs()}
    assert kinds & {"navigation", "let_go", "windlass"} == {"navigation", "let_go"}


def test_killed_in_mid_alarm_it_carries_on_with_the_same_mark_and_alerts(chainwatch, tmp_path):
    data = tmp_path / "data"
    first = Demo(chainwatch, "--speed", "200", "--data-dir", data)
    alarm = first.wait_for("anchor_dragging")
    first.http.post(f"/api/alerts/{alarm['id']}/acknowledge").raise_for_status()
    wait_until(lambda: '"acknowledged"' in (data / "state.json").read_text())
    before = first.get("/api/state")["anchors"]["port"]
    first.process.kill()

    second = Demo(chainwatch, "--speed", "1", "--data-dir", data)
    again, after = second.wait_for("anchor_dragging"), second.get("/api/state")["anchors"]["port"]
    second.stop()
    assert (again["raised_at"], again["state"]) == (alarm["raised_at"], "acknowledged")
    for key in ("lat", "lon", "origin"):
        assert after["mark"][key] == pytest.approx(before["mark"][key], abs=2e-5)
    assert after["chain_out_m"] == pytest.approx(before["chain_out_m"], abs=1)
    with Journal(data) as journal:
        times = [summary.time for summary in journal.summaries()]
    assert len(times) > 2
    assert times == sorted(times)
    assert "sensor_fault" not in {alert.alert for alert in raised_in(data)}


def test_only_the_same_story_is_carried_on(tmp_path):
    gale, runaway = load_scenario("gale"), load_scenario("runaway")
    assert folder.prepare(tmp_path, gale, start=1000) == 0
    with JournalWriter(tmp_path) as writer:
        writer.write([Checkpoint(time=1000, vessel=""), Timed(1300, Tick())])
    state = StateFile(tmp_path)
    state.save(remembered := Memory(typed_depth_m=20))
    assert folder.prepare(tmp_path, gale, start=5000) == 310
    # That demo was stopped before it recorded anything.
    assert (folder.prepare(tmp_path, gale, start=9000), state.load(None)) == (310, remembered)
    assert (folder.prepare(tmp_path, runaway, start=9500), state.load(None)) == (0, Memory())


def test_two_demos_started_together_do_not_both_take_the_usual_port():
    with page_port(None) as first, page_port(None) as second:
        assert (first in (8080, 0), second) == (True, 0)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_no_process_behind(chainwatch, tmp_path, how):
    (scratch := tmp_path / "scratch").mkdir()
    demo = Demo(chainwatch, env={"TMPDIR": str(scratch)})
    assert list(scratch.glob("chainwatch-*"))
    status = demo.process.stop(how)
    wait_until(lambda: group_is_gone(demo.process))
    if how != signal.SIGKILL:
        assert status == 0
        assert not list(scratch.glob("chainwatch-*"))


def test_a_fleet_reports_to_the_shore_page(chainwatch):
    demo = Demo(chainwatch, "--fleet", "3", "--scenario", "runaway", "--speed", "10")

    def runaway_is_first():
        ships = demo.get("/api/fleet")
        return len(ships) == 3 and ships[0]["status"] == "alarm" and ships

    ships = demo.process.wait_until(runaway_is_first)
    assert ships[0]["name"] == "Planet V"
    assert len({ship["id"] for ship in ships}) == 3
    demo.stop()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--scenario", "gael"], "did you mean gale?"),
        (["--without", "gyro"], "the sensors are windlass,"),
        (["--fleet", "0"], "--fleet: give 1 to"),
    ],
)
def test_bad_arguments_are_refused_with_the_mend(chainwatch, arguments, message):
    result = chainwatch.run("demo", "--port", "0", *arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr


def test_a_busy_port_is_refused(chainwatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = chainwatch.run("demo", "--port", taken.getsockname()[1])
    assert result.returncode == 2
    assert "choose another with --port" in result.stderr


def test_a_real_ships_journal_is_not_written_to(chainwatch, tmp_path):
    with JournalWriter(tmp_path) as writer:
        writer.write([Checkpoint(time=1000, vessel=""), Timed(1001, Tick())])
    result = chainwatch.run("demo", "--port", "0", "--data-dir", tmp_path)
    assert result.returncode == 2
    assert "a journal that no demo wrote" in result.stderr
