from string import Formatter

import pytest
from msgspec.structs import fields

import monitor.watch  # noqa: F401  It imports every cause.
from monitor.alerts.catalogue import CATALOGUE
from monitor.alerts.causes.sensors import NoPosition
from monitor.alerts.wording import Cause, Figure, phrase
from tests.conftest import ROOT


@pytest.mark.parametrize("name", CATALOGUE)
def test_every_alert_has_wording_that_fits_and_a_place_in_the_manual(name):
    entry = CATALOGUE[name]
    assert 0 < len(entry.title) <= 16
    assert entry.advice.endswith(".")
    assert f"`{name}` ({entry.number})" in (ROOT / "docs" / "alerts.md").read_text()


@pytest.mark.parametrize("cause", Cause.__subclasses__())
def test_a_cause_uses_each_of_its_figures_and_no_other_and_fits(cause):
    named = {name for _, name, _, _ in Formatter().parse(cause.words) if name}
    assert named == {field.name for field in fields(cause)}
    samples = {float: 123.4, str: "Words."}
    worded = cause(*(samples.get(field.type, (NoPosition(25),)) for field in fields(cause)))
    assert 0 < len(str(worded)) <= 140
    assert str(worded).endswith(".")


def test_figures_are_data_and_a_users_text_is_only_text():
    parts = phrase("{name}: {load_kn}, {out_chain_m:1}", name="{x} 5 kN", load_kn=9, out_chain_m=2)
    assert parts == (
        *("{x} 5 kN", ": ", Figure(value=9, unit="kN", places=0)),
        *(", ", Figure(value=2, unit="chain_m", places=1)),
    )


def test_each_alert_has_its_own_number_in_the_makers_range():
    numbers = {entry.number for entry in CATALOGUE.values()}
    assert len(numbers) == len(CATALOGUE)
    assert min(numbers) >= 10000


@pytest.mark.parametrize("entry", CATALOGUE.values(), ids=list(CATALOGUE))
def test_the_bridge_card_gives_each_alerts_advice(entry):
    assert f"| {entry.title} | {entry.advice} |" in (ROOT / "docs" / "card.md").read_text()
