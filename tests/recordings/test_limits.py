import gzip
import io
import random
import tracemalloc
import zipfile
from contextlib import ExitStack

import pytest

from edge.common.errors import InputError
from monitor.recordings import Hints, Recordings
from tests.recordings.test_tables import FIGURES, SPELLINGS, TABLE, figures


def with_part(name, content):
    file, sound = io.BytesIO(), zipfile.ZipFile(io.BytesIO(SPELLINGS["workbook"]))
    parts = {part: sound.read(part) for part in sound.namelist()} | {name: content}
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as book:
        for part, data in parts.items():
            book.writestr(part, data)
    return file.getvalue()


@pytest.mark.parametrize("filling", [b"\n", b"\0", b"x\n", b"$HEHDT,4.0,T\n"])
@pytest.mark.parametrize("opening", ["", TABLE])
def test_gzip_that_unpacks_to_gigabytes_is_refused(read, opening, filling):
    member = gzip.compress(filling * (2_000_000 // len(filling)))
    with pytest.raises(InputError, match="file0: unpacks to over 200 times"):
        read(gzip.compress(opening.encode()) + member * 1000)


def test_packing_is_limited_later_in_a_file_too(read):
    noise = "#" + random.Random(1).randbytes(200_000).hex()
    with pytest.raises(InputError, match="unpacks to over"):
        read(gzip.compress((TABLE + noise).encode()) + gzip.compress(bytes(2_000_000)) * 1000)


def test_a_spreadsheets_million_blank_rows_are_read_and_more_are_refused(read):
    assert figures(read(TABLE + "\n" * 1_048_576)[0]) == FIGURES
    with pytest.raises(InputError, match="blank lines"):
        read("\n" * 3_000_000 + TABLE)


@pytest.mark.parametrize(
    ("part", "element", "count", "cause"),
    [
        ("xl/styles.xml", "<font/>", 4_000_000, "too many styles"),
        ("xl/workbook.xml", "<definedName/>", 400_000, "too many styles or names"),
        ("xl/sharedStrings.xml", "<si/>", 5_000_000, "too many texts"),
        ("xl/worksheets/sheet1.xml", "<c/>", 9_000_000, "too large"),
    ],
)
def test_a_workbook_of_millions_of_parts_is_refused(read, part, element, count, cause):
    with pytest.raises(InputError, match=cause):
        read(with_part(part, element * count))


def test_a_header_too_far_down_is_not_taken_for_an_empty_table(read):
    assert figures(read("A remark\n" * 198 + TABLE)[0]) == FIGURES
    with pytest.raises(InputError, match="no figures in its first 200 rows"):
        read("A remark\n" * 199 + TABLE)


def test_a_run_of_damaged_rows_is_refused(read):
    with pytest.raises(InputError, match="10,000 rows before it"):
        read(TABLE + "x,1\n" * 10_001)


def test_memory_does_not_grow_with_a_table_that_must_be_sorted(tmp_path):
    def peak_bytes(count):
        rows = [f"{1_743_681_600 + n},10,20\n" for n in range(count)]
        (tmp_path / "ring").write_text(
            "time,chain_out_m,brake_load_kn\n" + "".join(rows[99:] + rows[:99])
        )
        tracemalloc.start()
        with ExitStack() as cleanup:
            inputs = Recordings([tmp_path / "ring"], ["port"], Hints(), cleanup).inputs()
            assert sum(1 for _ in inputs) == count
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    assert peak_bytes(12_000) < peak_bytes(3000) + 200_000
