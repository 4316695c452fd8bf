import codecs
import re
from pathlib import Path
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import BaseModel

from edge.common.errors import InputError
from monitor.vessel import Vessel, load_vessel, parse_vessel

ROOT = Path(__file__).parents[2]
TEXT = (ROOT / "config" / "planet-v.toml").read_text(encoding="utf-8")


def changed(old, new):
    assert old in TEXT
    return parse_vessel(TEXT.replace(old, new, 1), "ship.toml")


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "cp1252"),
    ],
)
def test_a_file_loads_however_notepad_saved_it(tmp_path, mark, encoding):
    text, path = TEXT.replace('"Planet V"', '"Ærø"'), tmp_path / "ship.toml"
    path.write_bytes(mark + text.replace("\n", "\r\n").encode(encoding))
    assert load_vessel(path) == parse_vessel(text)


@pytest.mark.parametrize(
    ("written", "grade"), [("K3", 3), ("U3", 3), ("q2", 2), ("NV K3", 3), ("Grade 1b", 1), ("3", 3)]
)
def test_a_grade_is_read_as_class_writes_it(written, grade):
    assert changed("grade = 3", f'grade = "{written}"').anchors["port"].chain.grade == grade


def test_choices_are_read_whatever_their_case_and_spacing():
    assert changed('"heavy_sand"', '"Heavy Sand"').anchorage.seabed == "heavy_sand"
    assert changed('"heavy_sand"', '"Sand / Mud"').anchorage.seabed == "sand_mud"
    assert changed('"stockless"', '"HHP"').anchors["port"].type == "hhp"
    assert changed('"gl"', '" IACS"').vessel.rules == "iacs"


def test_two_measured_diameters_give_their_mean():
    vessel = changed("grade = 3", "grade = 3, worn_diameter_mm = [43, 44.5]")
    assert vessel.anchors["port"].chain.worn_diameter_mm == 43.75


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("draught_m", "draft_m", "vessel.draft_m: unknown key; did you mean draught_m?"),
        ("diameter_mm", "diameter", "port.chain.diameter: unknown key; did you mean diameter_mm?"),
        ("[anchorage]", "[anchourage]", "anchourage: unknown key; did you mean anchorage?"),
        ("mass_kg = 4030\n", "", "anchors.port.mass_kg: missing; add it"),
        ("grade = 3", 'grade = "K4"', "anchors.port.chain.grade: should be 1, 2 or 3"),
        ("grade = 3", "grade = true", "anchors.port.chain.grade: should be 1, 2 or 3"),
        ('"heavy_sand"', '"cheese"', "anchorage.seabed: should be the chart's word"),
        ("breadth_m = 19.2", "breadth_m = 19,2", "write decimals with a point"),
        ("breadth_m = 19.2", "breadth_m = nan", "vessel.breadth_m: should be a finite number"),
        ("bow_m = 98", "bow_m = 320", "navigation.antenna_aft_of_bow_m: 320 is astern"),
        ("starboard_m = 0", "starboard_m = 15", "measure in metres from the centreline"),
        ("starboard_m = -3", "starboard_m = -30", "anchors.port.hawse_to_starboard_m: -30 is out"),
        ("[anchorage]", '[sensors]\nunwired = ["stbd"]\n[anchorage]', "'stbd' is no anchor"),
        ("waterline_m = 6.8", "waterline_m = 22.3", "far below the keel"),
        ("length_bp_m = 107.8", "length_bp_m = 170.8", "are they swapped?"),
        ("displacement_t = 10079", "displacement_t = 100790", "more than this hull floats"),
        ("area_m2 = 380", "area_m2 = 3800", "frontal_area_m2 is more than lateral_area_m2"),
        ("mass_kg = 4030", "mass_kg = 4.03", "anchors.port: mass_kg is less than a metre"),
        ("length_m = 250", "length_m = 9", "looks like a count of shackles"),
        ("kg_m = 43.7", "kg_m = 1200", "anchors.port.chain.submerged_kg_m"),
        ("kg_m = 43.7", "kg_m = 437", "give one metre's mass"),
        ("grade = 3", "grade = 3, worn_diameter_mm = 50", "are they swapped?"),
        ("grade = 3", "grade = 3, worn_diameter_mm = 4", "give what is left"),
        ("grade = 3", "grade = 3, worn_diameter_mm = [44]", "the two measured diameters"),
        ("grade = 3", "grade = 3, proof_load_kn = 1900", "more than breaking_load_kn"),
        ("grade = 3", "grade = 3, total_length_m = 200", "less than length_m"),
        ("stopper = true", "stopper = false\nstopper_holding_kn = 900", "stopper is false"),
    ],
)
def test_a_slip_is_refused_with_the_file_the_key_and_the_mend(old, new, message):
    with pytest.raises(InputError, match=f"(?m)^ship.toml: .*{re.escape(message)}"):
        changed(old, new)


VALUES = st.sampled_from(["[]", "[1, true]", "{}", '""', "-1", "1e400", "true", "1979-05-27", "0"])


@given(st.sampled_from([*re.finditer(r'(?<== )(-?[\d.]+|"\w+"|true)', TEXT)]), VALUES | st.text())
def test_any_value_loads_or_gets_a_message_that_names_the_file(place, value):
    try:
        assert parse_vessel(
            TEXT[: place.start()] + value + TEXT[place.end() :], "ship.toml"
        ).anchors
    except InputError as error:
        assert str(error).startswith("ship.toml: ")


def keys_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for key, field in annotation.model_fields.items():
            yield key
            if key not in ("alerts", "sensors"):
                yield from keys_in(field.annotation)
    for inner in get_args(annotation):
        yield from keys_in(inner)


def test_the_reference_page_has_every_key():
    page = (ROOT / "docs" / "vessel-file.md").read_text(encoding="utf-8")
    documented = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", page))))
    assert set(keys_in(Vessel)) - documented == set()
