"""The manual's links lead somewhere, the README lists every page, and the card can be printed."""

import re

import pytest
from markdown_it import MarkdownIt

from monitor.alerts.catalogue import CATALOGUE
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors_in(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors_in(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("name", CATALOGUE)
def test_an_officer_finds_each_alert_by_its_title_on_the_display(name):
    assert f"| {CATALOGUE[name].title}<br>`{name}`" in (ROOT / "docs" / "alerts.md").read_text()


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_bridge_card_prints_on_one_page(page, paper):
    card = MarkdownIt().enable("table").render((ROOT / "docs" / "card.md").read_text())
    page.set_content(f"<!doctype html><style>body, table {{ font: 10pt sans-serif }}</style>{card}")
    margins = dict.fromkeys(("top", "right", "bottom", "left"), "10mm")
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper, margin=margins))) == 1
