import pytest

from monitor.watch.sensors.freshness import Freshness


def heard_at_gaps(*gaps_s):
    freshness, time = Freshness(3), 0.0
    for gap_s in (0, *gaps_s):
        freshness.beat(time := time + gap_s)
    return freshness, time


@pytest.mark.parametrize(
    ("gaps_s", "patience_s"),
    [
        ([0.1] * 50, 3),
        ([0.1] * 50 + [40], 3),
        ([0.1] * 50 + [10, 10], 30),
        ([10] * 8 + [0.1] * 50, 3),
    ],
    ids=["brisk", "one outage", "slowed", "quickened"],
)
def test_patience_follows_the_sensors_present_pace(gaps_s, patience_s):
    freshness, last = heard_at_gaps(*gaps_s)
    assert freshness.fresh(last + patience_s - 0.1)
    assert not freshness.fresh(last + patience_s + 0.1)
