import gzip
import io
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from edge.common.clock import iso
from edge.common.errors import InputError
from edge.wire.messages import READING, WindlassReading
from tests.review.records import NOON, check_corrupted

HEADER = "time,chain_out_m,brake_load_kn,brake_on\n"
ROWS = "2025-04-03T12:00:00Z,137.5,1200.5,1\n2025-04-03T12:00:01Z,137.5,98.5,0\n"
TABLE = HEADER + ROWS
FIGURES = [(NOON, 137.5, 1200.5, True), (NOON + 1, 137.5, 98.5, False)]


def figures(inputs):
    return [(time, r.chain_out_m, r.brake_load_kn, r.brake_on) for time, r in inputs]


def stamped(*stamps, header="time"):
    return f"{header};chain_out_m;brake_load_kn\n" + "".join(f"{each};10;20\n" for each in stamps)


def workbook(*sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets:
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


SPELLINGS = {
    "gzip": gzip.compress(TABLE.encode()),
    "byte-order mark": TABLE.encode("utf-8-sig"),
    "Excel's Unicode text": TABLE.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": TABLE.encode("utf-16-be"),
    "a title in a code page": ("Ankerspill på Sjøhest\n\n" + TABLE).encode("cp1252"),
    "old Mac line ends": TABLE.replace("\n", "\r"),
    "decimal comma": TABLE.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "thousands": TABLE.replace("1200.5", '"1,200.5"'),
    "header in words": " Time , Chain Out (m) ,BRAKE LOAD [kN],Brake On\n" + ROWS,
    "line break in the header": 'time,"Chain out\n(m)",brake_load_kn,brake_on\n' + ROWS,
    "row of units": "time,chain out,brake load,brake on\n,m,kN,-\n" + ROWS,
    "empty rows and a total": TABLE.replace("1\n", "1\n,,,\n\n") + "Total,275,1299,1\n",
    "words for switches": TABLE.replace(",1\n", ", TRUE\n").replace(",0\n", ",off\n"),
    "units in cells": TABLE.replace("137.5", "137.5 m"),
    "newest first": HEADER + "".join(reversed(ROWS.splitlines(keepends=True))),
    "two logs joined": HEADER + ROWS.replace("1\n", "1\n" + HEADER),
    "workbook": workbook(
        ("Notes", [["Exported by the logger"]]),
        (
            "Data",
            [
                [],
                [None, "Time (UTC)", "chain_out_m", "brake_load_kn", "brake_on"],
                [None, datetime.fromisoformat("2025-04-03 12:00:00"), 137.5, 1200.5, True],
                [None, datetime.fromisoformat("2025-04-03 12:00:01"), "137.5", 98.5, False],
            ],
        ),
    ),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_table_reads_the_same_however_it_was_saved(read, spelling):
    inputs, tally = read(SPELLINGS[spelling])
    assert figures(inputs) == FIGURES
    assert tally.complaints() == []


@pytest.mark.parametrize(
    ("header", "metres", "kilonewtons"),
    [
        ("chain_out_shackles,brake_load_t", 55, 19.6133),
        ("Chain out (fathoms),Brake load (tonnes)", 3.6576, 19.6133),
        ("chain_out_ft,brake_load_kN", 0.6096, 2),
        ("chain_out_m (ft),brake_load_kn [t]", 0.6096, 19.6133),
        ("chain_out_m,brake_load_kn\n,shackles,t", 55, 19.6133),
    ],
)
def test_units_are_converted(read, header, metres, kilonewtons):
    [(_, reading)], _ = read(f"time,{header}\n{iso(NOON)},2,2\n")
    assert (reading.chain_out_m, reading.brake_load_kn) == pytest.approx((metres, kilonewtons))


@pytest.mark.parametrize(
    ("stamp", "hints"),
    [
        ("2025-04-03T17:30:00+05:30", {}),
        ("2025-04-03 12:00:00 UTC", {}),
        ("2025/04/03 07:00:00 -0500", {}),
        ("3 Apr 2025 12:00:00Z", {}),
        ("Thu, April 3, 2025 12:00:00 PM GMT", {}),
        ("03-Apr-25 12:00:00Z", {}),
        ("20250403T120000Z", {}),
        ("1743681600", {}),
        ("1743681600000", {}),
        ("45750,5", {"timezone": UTC}),
        ("2025-04-03 14:00:00", {"timezone": ZoneInfo("Europe/Oslo")}),
        ("03.04.2025 12:00:00,000", {"timezone": UTC, "date_order": "dmy"}),
        ("4/3/25 12:00:00 PM", {"timezone": UTC, "date_order": "mdy"}),
        ("25-04-03 12:00:00", {"timezone": UTC, "date_order": "ymd"}),
        ("12:00:00Z", {"first_day": date(2025, 4, 3)}),
        ("60.0", {"start": NOON - 60}),
    ],
)
def test_a_time_is_read_in_any_spelling(read, stamp, hints):
    [(time, _)], _ = read(stamped(stamp), **hints)
    assert time == NOON


def test_date_and_time_may_have_a_column_each(read):
    [(time, _)], _ = read(stamped("2025-04-03;20:00:00", header="Date;Time (UTC+8)"))
    assert time == NOON


def test_a_later_row_settles_whether_the_day_comes_first(read):
    later = [f"13/04/2025 00:00:0{n}Z" for n in range(3)]
    inputs, _ = read(stamped("12/04/2025 23:59:59Z", *later))
    assert iso(inputs[0].time) == "2025-04-12T23:59:59Z"


@pytest.mark.parametrize("next_day", ["05/04", "04/05"])
def test_so_does_one_day_that_follows_another(read, next_day):
    inputs, _ = read(stamped("04/04/2025 23:59:59Z", f"{next_day}/2025 00:00:00Z"))
    assert iso(inputs[1].time) == "2025-04-05T00:00:00Z"


def test_times_of_day_run_on_past_midnight(read):
    inputs, _ = read(stamped("23:59:59", "00:00:00"), first_day=date(2025, 4, 3), timezone=UTC)
    assert iso(inputs[1].time) == "2025-04-04T00:00:00Z"


def test_the_hour_that_comes_twice_is_two_hours(read):
    oslo, first = ZoneInfo("Europe/Oslo"), datetime(2025, 10, 25, 23, 50, tzinfo=UTC)
    moments = [first + timedelta(seconds=20 * n) for n in range(500)]
    inputs, _ = read(stamped(*(f"{m.astimezone(oslo):%F %T}" for m in moments)), timezone=oslo)
    assert [time for time, _ in inputs] == [moment.timestamp() for moment in moments]


@pytest.mark.parametrize(
    ("table", "flag"),
    [
        (stamped("2025-04-03 12:00:00"), "--timezone"),
        (stamped("2025-04-03 12:00:00 CST"), "--timezone"),
        (stamped("03/04/2025 12:00:00Z"), "--date-order"),
        (stamped("25-04-03 12:00:00Z"), "--date-order dmy or ymd"),
        (stamped("04/04/2025 23:59:59Z", "07/04/2025 00:00:00Z"), "--date-order"),
        (stamped("12:00:00Z"), "--date YYYY"),
        (stamped("0", "1"), "--start"),
        (stamped(*["2025-04-03 12:00Z"] * 20), "--interval-s"),
        ("chain_out_m,brake_load_kn\n10,20\n", "--column time="),
        (f"time;chain_out_m;brake_load_kn\n{iso(NOON)};100;1,234\n", "--decimal"),
        (f"time,chain out,brake_load_kn\n{iso(NOON)},5,20\n", "chain_out_UNIT"),
        (f"time,chain_out_ft (m),brake_load_kn\n{iso(NOON)},5,20\n", "chain_out_UNIT"),
        (f"time,chain_out_m,Load 1\n{iso(NOON)},5,20\n", "--column brake_load_kn="),
        (f"Zeit,Kette,Last\n{iso(NOON)},5,20\n", "--column"),
        (f"time,anchor,chain_out_m,brake_load_kn\n{iso(NOON)},No. 1,5,20\n", "--anchor"),
    ],
)
def test_what_is_ambiguous_is_refused_with_the_flag_that_settles_it(read, table, flag):
    with pytest.raises(InputError, match=flag):
        read(table)


def test_a_loggers_own_names_are_mapped_in_any_code_page(read):
    table = f"Время;Цепь (ft);Нагрузка\n{iso(NOON)};100;2\n".encode("cp1251")
    columns = (("time", "Время"), ("chain_out", "Цепь (ft)"), ("нагрузка", "brake_load_t"))
    inputs, _ = read(table, columns=columns)
    assert figures(inputs) == [(NOON, pytest.approx(30.48), pytest.approx(19.6133), None)]


def test_with_two_anchors_a_table_must_say_which(read):
    both = ("port", "starboard")
    with pytest.raises(InputError, match="--anchor NAME"):
        read(TABLE, anchors=both)
    inputs, _ = read(TABLE, TABLE, anchors=both, aliases={"file0": "Stbd", "": "port"})
    assert [reading.anchor for _, reading in inputs] == ["starboard", "port"] * 2


BOTH = ("port", "starboard")


@pytest.mark.parametrize(
    ("header", "hints"),
    [
        ("port_chain_out_m,port_brake_load_kn,starboard_chain_out_m,starboard_brake_load_kn", {}),
        ("Chain out P (m),Brake load P (kN),Chain out Stbd (m),Brake load Stbd (kN)", {}),
        (
            "chain_out_m_1,brake_load_kn_1,chain_out_m_2,brake_load_kn_2",
            {"aliases": {"1": "port", "2": "stbd"}},
        ),
        (
            "Cable,port_brake_load_kn,stbd_chain_out_m,Cell",
            {"columns": (("port_chain_out_m", "Cable"), ("Cell", "starboard_brake_load_kn"))},
        ),
    ],
)
def test_two_anchors_may_stand_side_by_side(read, header, hints):
    inputs, tally = read(f"time,{header}\n{iso(NOON)},165,90,0,35\n", anchors=BOTH, **hints)
    assert [reading.anchor for _, reading in inputs] == list(BOTH)
    assert figures(inputs) == [(NOON, 165, 90, None), (NOON, 0, 35, None)]
    assert tally.complaints() == []


def test_columns_of_an_anchor_that_the_ship_lacks_are_not_taken_for_another(read):
    header = "time,stbd_chain_out_m,stbd_brake_load_kn,chain_out_m_p,brake_load_kn_p"
    table = f"{header}\n{iso(NOON)},0,35,165,90"
    inputs, tally = read(table)
    assert figures(inputs) == [(NOON, 165, 90, None)]
    assert "not used: 'stbd_chain_out_m'" in tally.complaints()[0]
    with pytest.raises(InputError, match="--anchor THEIRS=OURS"):
        read(table, anchors=("bower",))


def test_counted_rows_give_each_anchor_the_whole_interval(read):
    table = "anchor,chain_out_m,brake_load_kn\n" + "port,165,90\nstbd,0,35\n" * 2
    inputs, _ = read(table, anchors=BOTH, start=NOON, interval_s=1)
    assert [time - NOON for time, _ in inputs] == [0, 0, 1, 1]


def test_a_sheet_with_no_rows_yet_does_not_stop_the_others(read):
    header, *rows = [line.split(",") for line in TABLE.splitlines()]
    inputs, tally = read(workbook(("April", [header, *rows]), ("May", [header])))
    assert figures(inputs) == FIGURES
    assert "sheet May: has a header, but no rows" in tally.complaints()[0]


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0)])
def test_a_table_sorted_by_anchor_is_merged_by_time(read, order):
    rows = [f"{iso(NOON + n)},{name},5,20\n" for name in ("PORT", "stbd") for n in order]
    table = "time,anchor,chain_out_m,brake_load_kn\n" + "".join(rows)
    inputs, tally = read(table, anchors=("port", "starboard"))
    assert [time - NOON for time, _ in inputs] == [0, 0, 1, 1, 2, 2]
    assert {(time, reading.anchor) for time, reading in inputs} == {
        (NOON + n, anchor) for n in order for anchor in BOTH
    }
    assert tally.complaints() == []


def test_an_empty_cell_is_unknown_and_a_spoilt_one_is_a_fault(read):
    inputs, tally = read(TABLE.replace("1200.5", "").replace("98.5", "#DIV/0!"))
    assert [(r.chain_out_m, r.brake_load_kn, r.faults) for _, r in inputs] == [
        (137.5, None, None),
        (137.5, None, {"brake_load_kn": "not_a_number"}),
    ]
    assert tally.rejected == 1


def test_damaged_rows_are_counted_and_the_first_few_shown(read):
    damage = '2025-04-03T12:00:00Z,"13\n' + "2025-04-03T12:00:00Z,137,5,98,5,1\n" + "x,1,2,1\n" * 8
    inputs, tally = read(HEADER + ROWS.replace("1\n", "1\n" + damage))
    assert figures(inputs) == FIGURES
    assert tally.rejected == 10
    assert "line 3" in tally.complaints()[0]
    assert tally.complaints()[5:] == ["and 5 more damaged lines"]


def test_a_header_that_changes_is_refused(read):
    with pytest.raises(InputError, match="line 4: the header changes"):
        read(TABLE + TABLE.replace("_kn", "_t"))


def test_gzip_that_was_cut_short_gives_what_it_has(read):
    packed = gzip.compress(stamped(*(iso(NOON + n) for n in range(3000))).encode())
    inputs, tally = read(packed[:-200])
    assert 2500 < len(inputs) < 3000
    assert "the rest cannot be read" in tally.complaints()[0]


def test_an_endless_line_is_one_damaged_row(read):
    inputs, tally = read(TABLE + "9," * 2_000_000)
    assert (len(inputs), tally.rejected) == (2, 1)


@given(
    st.sampled_from(sorted(SPELLINGS)),
    st.lists(
        st.tuples(
            st.integers(0, 5000),
            st.binary(max_size=3) | st.sampled_from([b'"', b"e999", b"\n", b"-"]),
        ),
        max_size=4,
    ),
)
def test_a_corrupted_table_is_read_or_refused_but_never_crashes(read, spelling, changes):
    content = SPELLINGS[spelling]
    check_corrupted(read, content if isinstance(content, bytes) else content.encode(), changes)


@given(st.text("0123456789:/-.,TZ+ apm", max_size=30), st.sampled_from([None, "dmy", "ymd"]))
def test_any_stamp_is_a_time_or_is_refused(read, stamp, order):
    hints = {"timezone": ZoneInfo("Asia/Tokyo"), "first_day": date(2025, 4, 3), "date_order": order}
    try:
        inputs, _ = read(stamped(stamp), **hints)
    except InputError as error:
        assert "file0" in str(error)
    else:
        assert all(0 <= time < 8e9 for time, _ in inputs)


def test_a_row_gives_a_reading_like_any_other(read):
    [(_, first), (_, second)], _ = read(TABLE)
    checked = WindlassReading(anchor="port", chain_out_m=137.5, brake_load_kn=1200.5, brake_on=True)
    assert first == checked == READING.validate_json(first.encode())
    assert first.encode() == checked.encode()
    assert first.model_copy(update={"brake_load_kn": 98.5, "brake_on": False}) == second != first


def test_damage_is_shown_in_the_order_of_its_lines(read):
    rows = [f"{iso(NOON + n)},10,NaN,1\nnever,10,20,1\n" for n in range(6)]
    _, tally = read(TABLE + "".join(rows))
    assert [each.split(", line ")[1][0] for each in tally.shown] == list("45678")
    assert tally.rejected == 12


def test_a_damaged_cell_in_a_long_table_changes_no_other_row(read):
    rows = [f"{iso(NOON + n)},10,{n % 7},{n // 500}\n" for n in range(1000)]
    sound, _ = read(HEADER + "".join(rows))
    rows[450] = f"{iso(NOON + 450)},10,#DIV/0!,0\n"
    spoilt, _ = read(HEADER + "".join(rows))
    assert spoilt.pop(450).input.faults == {"brake_load_kn": "not_a_number"}
    assert spoilt == sound[:450] + sound[451:]
