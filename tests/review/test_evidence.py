"""A report says nothing that the record does not show, and says what the record lacks."""

import hashlib
import json
import os
import re
import shutil
from pathlib import Path

import pytest

from edge.common.clock import iso
from edge.wire.messages import NavigationReading
from monitor.review.journal import Span
from monitor.review.report import spans
from monitor.simulator import Simulation
from monitor.simulator.recording import write_vessel
from monitor.store.database import FILE_NAME
from monitor.store.journal import Journal
from monitor.store.records import Checkpoint, Memo, Unfed
from monitor.store.verify import verify
from monitor.vessel import load_vessel
from monitor.watch.inputs import SetDepth, Timed
from tests.review.records import NOON, in_and_out, riding, words
from tests.store.samples import tamper


def overloaded(seconds=120, **more):
    return riding(seconds, lambda at: 1400 if at >= 20 else 60, **more)


def times(first_s, last_s):
    return "--from", iso(NOON + first_s), "--to", iso(NOON + last_s)


def exported(cli, data_dir, *flags):
    out = data_dir / "out"
    assert cli("export", "--data-dir", data_dir, *flags, "-o", out).code == 0
    return "--vessel", out / "vessel.toml", out


def test_the_result_and_the_seal_head_the_page(cli, report_on, keep_watch, tmp_path):
    keep_watch(tmp_path, overloaded())
    seal = verify(tmp_path).seal
    assert f"verified: intact. Seal: {seal}" in words(
        report_on("--data-dir", tmp_path), "integrity"
    )
    tamper(tmp_path, "UPDATE records SET last_ms = last_ms + 1 WHERE id = 2")
    result = cli("report", "--data-dir", tmp_path, "--no-zoom", "-o", tmp_path / "r.html")
    assert "not intact: record 2" in result.err
    for page in ((tmp_path / "r.html").read_text(), report_on(*exported(cli, tmp_path))):
        assert re.search("not intact.*Record 2 .* has been changed", words(page, "integrity"))


def test_a_damaged_alert_record_is_named_and_not_taken_for_silence(report_on, keep_watch, tmp_path):
    keep_watch(tmp_path, overloaded())
    tamper(tmp_path, "UPDATE records SET body = x'00' WHERE kind = 'event'")
    summary = words(report_on("--data-dir", tmp_path), "summary")
    assert re.search(r"Record \d+ is damaged. It held a change of an alert", summary)
    assert "bridge was not given" not in summary
    assert "bridge was given no alert" not in summary


def test_a_journal_cut_short_still_gives_its_report(report_on, keep_watch, tmp_path):
    keep_watch(tmp_path, overloaded(600))
    os.truncate(tmp_path / FILE_NAME, (tmp_path / FILE_NAME).stat().st_size - 3000)
    page = report_on("--data-dir", tmp_path)
    assert "the file is damaged" in words(page, "integrity").lower()
    assert "1,400 kN" in words(page, "summary")


@pytest.mark.parametrize("command", ["replay", "anchorings", "calibrate"])
def test_a_journal_cut_short_is_read_by_the_other_commands(cli, keep_watch, tmp_path, command):
    keep_watch(tmp_path, overloaded(600))
    os.truncate(tmp_path / FILE_NAME, (tmp_path / FILE_NAME).stat().st_size - 3000)
    result = cli(command, "--data-dir", tmp_path)
    assert result.out
    assert "cannot be read" not in result.err


@pytest.mark.parametrize("command", ["replay", "report", "calibrate"])
def test_an_entry_by_flag_is_refused_for_a_journal(cli, keep_watch, tmp_path, command):
    keep_watch(tmp_path, riding(30))
    out = ("-o", tmp_path / "r.html") if command == "report" else ()
    result = cli(command, "--data-dir", tmp_path, "--chain-out-m", 100, *out)
    assert "are for files; a journal has its own" in result.err


@pytest.mark.parametrize("by_0_1", [False, True])
def test_simulated_data_is_marked_also_through_an_export(
    cli, report_on, keep_watch, tmp_path, vessel_file, by_0_1
):
    write_vessel(load_vessel(vessel_file), written := tmp_path / "written.toml")
    keep_watch(tmp_path, riding(30), None if by_0_1 else written.read_text())
    if by_0_1:
        assert "Simulated" not in report_on("--data-dir", tmp_path)
        (tmp_path / "demo-vessel.toml").touch()
    cli("export", "--data-dir", tmp_path, "-o", table := tmp_path / "alone.csv")
    for source in (
        ["--data-dir", tmp_path],
        exported(cli, tmp_path),
        ["--vessel", vessel_file, table],
    ):
        assert "Simulated data" in words(report_on(*source), "integrity")


def test_an_export_begun_while_alarms_stand_has_the_journals_findings(
    cli, report_on, keep_watch, tmp_path
):
    keep_watch(tmp_path, overloaded(270), answer_after_s=140)
    # By then the warnings for no position and an unheard windlass stand too.
    span = times(130, 250)
    own = words(report_on("--data-dir", tmp_path, *span), "summary")
    assert "“Brake overload” alarm came at 12:00:2" in own and "did not trust" not in own
    assert words(report_on(*exported(cli, tmp_path, *span)), "summary") == own


def test_an_export_carries_the_seal_and_hashes_that_its_report_checks(
    cli, report_on, keep_watch, tmp_path
):
    keep_watch(tmp_path, overloaded())
    source, out = exported(cli, tmp_path), tmp_path / "out"
    manifest = json.loads((out / "manifest.json").read_text())
    assert manifest["journal"]["seal"] == verify(tmp_path).seal
    assert manifest["sha256"] == {
        path.name: hashlib.sha256(path.read_bytes()).hexdigest()
        for path in out.iterdir()
        if path.name != "manifest.json"
    }
    assert "The files match their manifest" in words(report_on(*source), "integrity")
    (out / "readings.csv").write_text((out / "readings.csv").read_text().replace("1400", "140"))
    assert "readings.csv has been changed" in words(report_on(*source), "integrity")


def test_a_sensor_missing_from_the_start_is_a_gap_and_its_figure_says_so(report):
    wind = (Timed(NOON + at, NavigationReading(wind_kn=20, wind_deg=0)) for at in range(100, 200))
    page = report(sorted([*riding(200), *wind], key=lambda timed: timed.time))
    assert "12:00:00 12:01:40 1 min 40 s No wind" in words(page, "gaps")
    assert "Highest wind 20 kn, with gaps" in words(page, "summary")
    assert "The record has no position" in words(page, "summary")


def test_an_answer_after_the_end_is_not_by_that_time(report_on, keep_watch, tmp_path):
    keep_watch(tmp_path, overloaded(), answer_after_s=60)
    page = report_on("--data-dir", tmp_path, "--to", iso(NOON + 50))
    assert "was not acknowledged by 12:00:50" in words(page, "summary")
    assert "not by 12:00:50" in words(page, "raised-then")


@pytest.fixture
def off_ten_minutes(keep_watch, tmp_path):
    keep_watch(tmp_path, riding(100))
    keep_watch(tmp_path, riding(100, start=NOON + 700), memory=keep_watch.memory)
    return "--data-dir", tmp_path


def test_time_with_the_monitor_off_is_counted_as_unmeasured(report_on, off_ten_minutes):
    summary = words(report_on(*off_ten_minutes), "summary")
    assert re.search(r"For 10 min( \d+ s)? of the 13 min \d+ s with chain out", summary)
    assert "12:01:39 to 12:11:40: The monitor was off" in summary


def test_a_report_that_begins_in_a_gap_knows_nothing_of_it(report_on, off_ten_minutes):
    page = report_on(*off_ten_minutes, *times(400, 790))
    assert not re.search(r"\b0 m", words(page, "timeline"))
    assert re.search("12:06:40 12:11:40 5 min No readings at all", words(page, "gaps"))
    assert "For 5 min" in words(page, "summary")


def test_an_export_of_an_empty_span_says_so(cli, off_ten_minutes, tmp_path):
    result = cli("export", *off_ten_minutes, *times(300, 400), "-o", tmp_path / "out")
    assert "this export is empty" in result.err
    assert json.loads((tmp_path / "out" / "manifest.json").read_text())["readings"] == 0


def test_failed_outputs_losses_and_two_anchorings_are_said(cli, report_on, keep_watch, tmp_path):
    notes = [
        Memo(topic="output", time=NOON + 120, part="horn", text="no answer"),
        Memo(topic="output", time=NOON + 180, part="horn", text=None),
        Memo(topic="loss", time=NOON + 300, until=NOON + 320, text="The disk was full."),
    ]
    second = riding(200, chain_m=in_and_out, start=NOON + 600)
    keep_watch(tmp_path, [*riding(600, chain_m=in_and_out), *notes, *second])
    span = times(0, 800)
    for source in (["--data-dir", tmp_path, *span], exported(cli, tmp_path, *span)):
        summary = words(report_on(*source), "summary")
        assert "12:02:00 to 12:03:00: The horn was not working: no answer." in summary
        assert "12:05:00 to 12:05:20: The disk was full." in summary
        assert "covers 2 anchorings" in summary
    assert "horn" not in words(report_on("--data-dir", tmp_path), "summary")


def test_changes_are_given_with_old_and_new_values_and_a_renamed_anchor_keeps_its_figures(
    cli, report_on, keep_watch, tmp_path, vessel_file
):
    old = vessel_file.read_text()
    new = re.sub("draught_m = .*", "draught_m = 4.25", old).replace("anchors.port", "anchors.bb")

    def scaled(at, full_scale):
        scaling = {"port": {"brake_load_kn": {"full_scale": full_scale}}}
        return Checkpoint(time=NOON + at, vessel=old, scaling=scaling)

    keep_watch(tmp_path, [*overloaded(), scaled(119.5, 2000.0), scaled(119.5, 1400.0)])
    keep_watch(tmp_path, riding(60, start=NOON + 150, anchor="bb"), new, memory=keep_watch.memory)
    for source in (["--data-dir", tmp_path], exported(cli, tmp_path)):
        page = report_on(*source)
        changes = words(page, "calibration")
        assert "anchors.port.brake_load_kn.full_scale changed from 2000 to 1400" in changes
        assert re.search(r"vessel.draught_m changed from [\d.]+ to 4.25", changes)
        assert "on the port chain was 1,400 kN" in words(page, "summary")
        assert "on the bb chain was 60 kN" in words(page, "summary")
        assert "“Brake overload” alarm (port)" in words(page, "summary")


def test_a_runaway_leads_with_what_happened_and_gives_one_speed(report):
    summary = words(report(Simulation("runaway", start=NOON).readings()), "summary")
    assert re.match(r"Runaway, port [\d.]+ m/s Highest tension, port Unknown", summary)
    assert summary.index("a runaway of the port chain") < summary.index("was let go")
    assert "kn over the ground" not in summary


def test_a_long_journal_is_reported_from_its_summaries_with_detail_where_it_matters(
    report_on, keep_watch, tmp_path, monkeypatch
):
    inputs = list(
        riding(2400, lambda at: 1400 if 903 <= at < 917 else 90 if 2030 < at < 2040 else 60)
    )
    inputs = [Unfed(each) if 2000 <= each.time - NOON < 2060 else each for each in inputs]
    inputs.insert(5000, Timed(inputs[5000].time, SetDepth(depth_m=25, by="mate")))
    keep_watch(tmp_path, inputs, answer_after_s=8)
    replayed = report_on("--data-dir", tmp_path)
    monkeypatch.setattr(spans, "LONGEST_REPLAY_S", 60)
    monkeypatch.setattr(spans, "_DETAIL_S", 60)
    page = report_on("--data-dir", tmp_path)
    assert "No replay was made of so long a time" in words(page, "found-now")
    same = words(replayed, "summary").partition("A replay")[0]
    assert words(page, "summary").startswith(same)
    assert words(page, "gaps") == words(replayed, "gaps")
    assert "Depth typed as 25 m (mate)" in words(page, "timeline")
    assert "No replay" not in words(report_on("--data-dir", tmp_path, "--replay"), "found-now")


def test_an_unanswered_warnings_repeats_are_exported_but_not_held_for_a_report(
    cli, keep_watch, tmp_path
):
    keep_watch(tmp_path, riding(240))
    with Journal(tmp_path) as journal:
        told = {event.event for event, _ in Span(journal, None, None).events()}
    assert ("raised" in told, "repeated" in told) == (True, False)
    assert "repeated" in (exported(cli, tmp_path)[-1] / "alerts.csv").read_text()


def test_a_journal_of_0_1_gives_its_report_and_export(cli, report_on, tmp_path):
    data_dir = shutil.copytree(
        Path(__file__).parents[1] / "fixtures" / "data-0.1", tmp_path / "data"
    )
    for source in (["--data-dir", data_dir], exported(cli, data_dir)):
        page = report_on(*source)
        assert re.search(r"At 22:00:\d\d the watch reported a runaway", words(page, "summary"))
        assert "intact" in words(page, "integrity")
        assert "from a record by 0.1." in words(page)
