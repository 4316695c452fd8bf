import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from edge.wire.messages import NavigationReading, WindlassReading
from monitor.store import blocks
from monitor.store.ranges import MOST_RUNS, MOST_STREAMS, Ranges, Streams
from monitor.watch.inputs import ClockStep, Link, SetDepth, Silence, Start, StoreHealth, Tick, Timed
from monitor.watch.memory import Memory
from tests.store.samples import event, reading

times = st.integers(0, 4 * 10**12).map(lambda ms: ms / 1000)
names = st.sampled_from(["port", "at", 'a "b"\n', "å"])
numbering = {
    "time": st.none() | times,
    "stream": st.none() | names,
    "seq": st.none() | st.integers(1, 2**53 - 1),
}
inputs = st.one_of(
    st.builds(
        WindlassReading,
        anchor=names,
        chain_out_m=st.none() | st.floats(allow_nan=False),
        brake_on=st.none() | st.booleans(),
        faults=st.sampled_from([None, {}, {"brake_load_kn": "broken_wire"}]),
        **numbering,
    ),
    st.builds(NavigationReading, sensor=names, lat=st.none() | st.floats(-90, 90), **numbering),
    st.sampled_from(
        [
            Tick(),
            ClockStep(by_s=-3600.5),
            Start(),
            Start(memory=Memory(typed_depth_m=20, alerts=(event(0).alert,))),
            Link(broken=None),
            Link(broken="edge"),
            StoreHealth(fault=None),
            SetDepth(depth_m=None),
            Silence(by="panel"),
        ]
    ),
)


@given(st.lists(st.builds(Timed, times, inputs), min_size=1, max_size=20))
def test_a_block_gives_back_exactly_what_was_fed(fed):
    assert blocks.decode(blocks.encode(fed)) == fed


@pytest.mark.parametrize("at", [b"NaN", b"1e999", b"-1e15"])
def test_a_block_with_a_time_that_is_no_date_is_damaged(at):
    block = blocks.encode([Timed(12.345, Link(broken=None))])
    with pytest.raises(ValueError, match="no date"):
        blocks.decode(block.replace(b"12345", at))


def test_a_cell_that_gave_no_number_is_kept_as_such():
    [(_, back)] = blocks.decode(blocks.encode([reading(0, math.nan)]))
    assert math.isnan(back.brake_load_kn)


@given(st.lists(st.tuples(st.integers(1, 60), st.integers(0, 5))))
def test_ranges_hold_just_the_numbers_added_in_the_fewest_runs(runs):
    ranges = Ranges((first, first + more) for first, more in runs)
    numbers = {n for first, more in runs for n in range(first, first + more + 1)}
    assert {n for n in range(70) if n in ranges} == numbers
    assert len(list(ranges)) == len({n for n in numbers if n - 1 not in numbers})


def test_ranges_and_streams_are_bounded_and_keep_the_newest():
    streams = Streams()
    for n in range(1, 2 * MOST_RUNS):
        streams.add(f"once-{n}", 1, 1)
        streams.add("steady", 2 * n, 2 * n)
    assert len(streams) == MOST_STREAMS
    assert len(list(streams["steady"])) == MOST_RUNS
    assert 2 * n in streams["steady"]
