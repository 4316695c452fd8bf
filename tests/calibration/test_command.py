"""`chainwatch calibrate` as its user runs it, and the lines that it prints."""

import json
import tomllib

import pytest

from edge.channels import AnchorSettings
from edge.scaling import gauge_sample
from monitor.calibration import Figure, Findings, advice
from monitor.calibration.findings import AnchorFindings
from monitor.simulator import load_ship
from monitor.simulator.recording import write_recording, write_vessel
from monitor.store.records import Checkpoint
from monitor.store.writer import JournalWriter
from tests.calibration.test_estimates import LET_GO, anchoring

WIRING = {
    "source": "plc",
    "chain_out_m": {"holding": 0, "metres_per_pulse": 0.2},
    "brake_load_kn": {"input": 2, "raw_4ma": 4000, "raw_20ma": 20000, "full_scale": 2000},
}


def with_a_false_zero():
    script = [LET_GO, {"at_s": 900, "do": "walk", "to_m": 140}]
    return anchoring("planet-v", script, 1000, sensors={"installation": {"load_zero_kn": 6}})


def test_recordings_give_the_figures_and_the_lines_and_are_not_changed(chainwatch, tmp_path):
    write_recording(with_a_false_zero(), tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.glob("*.*")}
    files = "--vessel", *(tmp_path / name for name in ("vessel.toml", "windlass.csv", "nav.nmea"))
    found = json.loads(chainwatch.run("calibrate", "--json", *files).stdout)
    assert found.keys() >= {"antenna_aft_of_bow_m", "antenna_to_starboard_m", "position_m"}
    assert found["heading_bias_deg"] is None
    assert found["anchors"]["port"].keys() == {"counter_scale", "load_zero_kn", "load_gain"}
    assert found["anchors"]["port"]["load_zero_kn"]["value"] == pytest.approx(6, abs=0.5)
    printed = chainwatch.run("calibrate", *files).stdout
    assert "not shown" in printed
    assert all(line in printed for line in found["changes"]["edge"])
    assert {path: path.read_bytes() for path in before} == before


def test_a_journal_is_read_too(chainwatch, tmp_path):
    run = with_a_false_zero()
    write_vessel(run.vessel, vessel := tmp_path / "vessel.toml")
    with JournalWriter(tmp_path) as writer:
        writer.write([Checkpoint(time=run.start, vessel=vessel.read_text()), *run.readings()])
    found = json.loads(chainwatch.run("calibrate", "--json", "--data-dir", tmp_path).stdout)
    assert found["anchors"]["port"]["load_zero_kn"]["value"] == pytest.approx(6, abs=0.5)


def test_with_nothing_to_read_it_says_what_to_give(chainwatch):
    result = chainwatch.run("calibrate")
    assert (result.returncode, result.stdout) == (2, "")
    assert "give --vessel" in result.stderr


def changes(error):
    def figure(value, scale):
        return Figure(value, scale * error)

    port = AnchorFindings(figure(1.04, 0.01), figure(-9, 1), figure(1.25, 0.1), "brake_load_kn")
    place = figure(90, 1), figure(4, 1)
    found = Findings(*place, None, figure(4, 1), {"port": port}, place[1], [])
    lines = advice.changes_for(found, load_ship("planet-v"), {"port": WIRING})
    return {file: tomllib.loads("\n".join(each)) for file, each in lines.items()}


def test_the_new_lines_load_and_take_the_errors_out():
    files = changes(error=1)
    assert files["vessel"] == {
        "navigation": {"antenna_aft_of_bow_m": 90, "antenna_to_starboard_m": 4},
        "sensors": {"position_m": 4},
    }
    old, new = (AnchorSettings(**WIRING | more) for more in ({}, files["edge"]["anchors"]["port"]))
    read_kn, mended_kn = (gauge_sample(each.brake_load_kn, 9000).value for each in (old, new))
    assert mended_kn == pytest.approx((read_kn + 9) / 1.25, abs=0.1)
    assert new.chain_out_m.metres_per_pulse == pytest.approx(0.2 / 1.04, rel=1e-4)


def test_a_figure_within_twice_its_error_changes_no_line():
    assert changes(error=5) == {}


def test_a_recording_that_shows_nothing_is_not_said_to_be_right():
    port = AnchorFindings(None, None, None, "brake_load_kn")
    found = Findings(None, None, None, None, {"port": port}, None, [])
    *_, last = advice.as_lines(found, {}, load_ship("planet-v"))
    assert "nothing has been checked" in last
