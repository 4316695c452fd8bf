from edge.wire.messages import WindlassReading
from edge.wire.unchecked import windlass_readings


def test_readings_made_in_bulk_are_like_checked_ones():
    """They are built on pydantic's own slots, which a new version may change."""
    made = windlass_readings(2, {"anchor": "port"}, {"chain_out_m": [1.0, 2.0]})
    checked = [WindlassReading(anchor="port", chain_out_m=out_m) for out_m in (1, 2)]
    assert made == checked
    assert [each.encode() for each in made] == [each.encode() for each in checked]
    assert made[0].model_copy(update={"seq": 7}).seq == 7
    assert made[1].model_fields_set == {"anchor", "chain_out_m"}
