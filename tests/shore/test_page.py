"""The fleet page in a browser, on the real command, with a thousand ships."""

import asyncio
import random
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import combinations

import httpx
import pytest
from playwright.sync_api import expect

from edge.common.clock import iso
from edge.common.mqtt import BrokerSettings
from monitor.uplink.messages import record_of
from monitor.watch.inputs import Note, SetOrders, Timed
from tests.parts import Chainwatch, eventually, wait_until
from tests.parts.servers import Mosquitto
from tests.shore.rig import (
    PASSWORD,
    START,
    Ship,
    alerts,
    client_for,
    present,
    running,
    start_worker,
    summary,
    tell,
)

MARKUP = "<img src=x onerror=alert(1)>"
FIRST_NAMES = ("Nordic", "Pacific", "Atlantic", "Cape", "Baltic", "Southern", "Ocean", "Star")
SECOND_NAMES = ("Trader", "Pioneer", "Horizon", "Spirit", "Carrier", "Venture", "Pearl", "Dawn")
ROADS = ((51.9, 3.5), (1.2, 103.9), (25.2, 56.5), (29.2, -94.6), (-24, -46.3), (31, 122.5))

expect.set_options(timeout=60_000)


async def fill(broker, folder):
    chance = random.Random(1)
    async with client_for(broker) as ships:
        for number in range(992):
            lat, lon = (degrees + chance.gauss(0, 0.3) for degrees in chance.choice(ROADS))
            figures = {"lat": lat, "lon": lon, "used": round(chance.uniform(0.1, 0.7), 3)}
            if number % 3:
                lat, lon = (
                    chance.uniform(-35, 40),
                    chance.choice((-35, 70, 150)) + chance.gauss(0, 9),
                )
                figures = {"lat": lat, "lon": lon, "phase": "housed"}
            elif number % 300 == 0:
                figures |= {"priority": "warning", "used": 0.81 + number / 10_000}
            elif number % 111 == 0:
                figures |= {"priority": "caution", "alert": "short_scope"}
            name = f"{chance.choice(FIRST_NAMES)} {chance.choice(SECOND_NAMES)} {number}"
            await tell(ships, f"ship-{number}", present(name, **figures))
            await asyncio.sleep(0.001)  # The broker drops what is over a thousand behind.
        await tell(ships, "markup", present(MARKUP, "warning", MARKUP, MARKUP, used=0.5))
        await tell(ships, "sao", present("São Tomé", lat=0.23, lon=6.6))
        for hull in ("Alpha", "Bravo"):
            name = f"Mærsk Mediterranean Atlantic Express of the Southern Ocean Trading Line {hull}"
            await tell(ships, hull, present(name, "warning", "anchor_dragging", used=0.6))
        story = [(10 * n, "brake_slipping", "ends" if n % 2 else "caution") for n in range(250)]
        await tell(ships, "busy", present("Busy"), map(record_of, alerts(*story)[:125]))
        drilling = present("Drilling", figures={"detectable_drag_m": 14.2}, drill="deck_work")
        entries = [SetOrders(wind_kn=35, text="Call me."), Note(text=MARKUP, officer="Okafor")]
        await tell(ships, "drill", drilling, [record_of(Timed(START, each)) for each in entries])
        await tell(ships, "busy", records=map(record_of, alerts(*story)[125:]))
        await tell(ships, "unheard", records=[record_of(summary())])
    ship = Ship(folder / "ship")
    async with running(ship.uplink(broker, around_alarm_s=10)):
        await ship.sail_into_alarm()
        await eventually(lambda: ship.is_known_in(folder / "shore-data"))


@pytest.fixture(scope="module")
def worker(tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    with closing(Mosquitto(folder / "broker")) as server, closing(Chainwatch(folder)) as command:
        broker = BrokerSettings(port=server.start().port)
        worker = start_worker(command, folder / "shore.toml", broker, "silent_at_anchor_s = 1800")
        worker.wait_for_url(f"{worker.url}/healthz")
        with ThreadPoolExecutor(1) as thread:  # The browser has this thread's event loop.
            thread.submit(asyncio.run, fill(broker, folder)).result()
        yield worker


def log_in(page, worker):
    page.goto(worker.url)
    page.get_by_label("User").fill("office")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Log in").click()
    expect(page.locator("#rows a").first).to_contain_text("Planet V")


@pytest.fixture
def fleet(page, worker):
    wrongs = []
    page.on("pageerror", lambda error: wrongs.append(error))
    page.on("dialog", lambda dialog: wrongs.append(dialog))
    page.on("request", lambda asked: asked.url.startswith(worker.url) or wrongs.append(asked))
    page.set_viewport_size({"width": 1920, "height": 1080})
    log_in(page, worker)
    yield page
    assert wrongs == []


def test_nothing_about_a_ship_is_given_without_the_login_and_nothing_can_be_posted(worker):
    with httpx.Client(base_url=worker.url, trust_env=False) as client:
        for path in ("fleet", "troubles", "history?ship=planet-v", "report?ship=planet-v"):
            assert client.get(f"/api/{path}").status_code == 401
        assert "planet" not in client.get("/metrics").text
        client.auth = "office", PASSWORD
        wait_until(lambda: len(client.get("/api/fleet").json()) == 1000)
        assert client.post("/api/alerts/holding_overload-1/acknowledge").status_code == 404
        for query in ("from=now&to=later", "from=2025-06-02T00:00Z&to=2025-06-01T00:00Z"):
            assert client.get(f"/api/report?ship=planet-v&{query}").status_code == 422


@pytest.mark.parametrize("size", [(1920, 1080), (1280, 800), (820, 1180), (390, 844), (844, 390)])
def test_a_thousand_ships_are_listed_by_urgency_in_few_rows_that_fit(fleet, size):
    fleet.set_viewport_size(dict(zip(("width", "height"), size, strict=True)))
    rows = fleet.locator("#rows a")
    expect(rows.nth(0).locator(".status")).to_have_text("Alarm")
    expect(rows.nth(0).locator(".margin")).to_have_text(re.compile(r"\d+ %of holding"))
    expect(rows.nth(1).locator(".status")).to_have_text("Silent")
    expect(rows.nth(1)).not_to_contain_text("%")
    expect(rows.nth(2).locator(".status")).to_have_text("Warning")
    assert fleet.locator("*").count() < 1500
    page_size = "[document.documentElement.scrollWidth, document.documentElement.scrollHeight]"
    assert tuple(fleet.evaluate(page_size)) == size
    is_cut = "cells => cells.filter(cell => cell.scrollWidth > cell.clientWidth).length"
    assert rows.locator(".status, .margin, .margin > span, .age").evaluate_all(is_cut) == 0
    assert rows.locator(".alerts > span:not(:has-text('img'))").evaluate_all(is_cut) == 0
    expect(rows.nth(3)).to_be_in_viewport(ratio=1)
    boxes = "parts => parts.map(part => part.getBoundingClientRect().toJSON())"
    labels = fleet.locator("#chart .label, #zoom").evaluate_all(boxes)
    assert len(labels) > 2 or size[1] < 500
    for a, b in combinations(labels, 2):
        assert any(
            a[far] <= b[near] or b[far] <= a[near]
            for near, far in (("left", "right"), ("top", "bottom"))
        )

    fleet.locator("#scroller").evaluate("box => box.scrollTo(0, box.scrollHeight)")
    expect(rows.last).to_contain_text("At sea")
    expect(rows.last).to_be_in_viewport()


def test_search_and_the_tally_narrow_the_list_and_the_plot(fleet):
    expect(fleet.get_by_label("Positions of 999 ships")).to_be_visible()
    expect(fleet.locator("#plot")).to_contain_text("1 not shown: no position")
    fleet.get_by_label("Search").fill("sao tome")
    expect(fleet.locator("#rows .name")).to_have_text(["São Tomé"])
    expect(fleet.locator("#plot")).not_to_contain_text("not shown")
    fleet.locator("#chart").click()
    expect(fleet.locator("#ship h2")).to_contain_text("São Tomé")
    fleet.get_by_label("Search").fill("no such ship")
    expect(fleet.get_by_text("No ship matches.")).to_be_visible()
    fleet.get_by_label("Search").fill("")
    fleet.locator("[data-status=warning]").click()
    expect(fleet.locator("#rows a")).to_have_count(7)


def test_a_ships_words_stay_words(fleet):
    fleet.locator("#rows a", has_text=MARKUP).click()
    expect(fleet.locator("#ship h2")).to_contain_text(MARKUP)
    expect(fleet.locator("#ship .open")).to_contain_text(MARKUP)
    assert fleet.locator("img").count() == 0


def test_a_ship_has_her_trend_her_history_and_a_report(fleet):
    fleet.locator("#rows a").first.press("Enter")
    expect(fleet.locator("#ship .trend .peaks").first).to_be_attached()
    expect(fleet.locator("#ship .trend")).to_contain_text("Holding")
    expect(fleet.locator("#ship-events")).to_contain_text("HOLDING OVERLOAD · port raised")
    with fleet.expect_popup(timeout=120_000) as opened:
        fleet.locator("#ship-events a").first.click()
    expect(opened.value.locator("h1")).to_contain_text("Planet V")


def test_a_reports_link_leads_through_the_login_and_shows_its_progress(page, worker):
    span = f"from={iso(START)}&to={iso(START + 3600)}"
    titles = []
    page.expose_function("saw", titles.append)
    page.add_init_script("addEventListener('DOMContentLoaded', () => saw(document.title))")
    page.goto(f"{worker.url}/api/report?ship=planet-v&{span}")
    page.get_by_label("User").fill("office")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_label("Password").press("Enter")
    expect(page.locator("h1")).to_contain_text("Planet V")
    assert "Making the report · Chainwatch" in titles
    page.goto(f"{worker.url}/api/report?ship=nobody&{span}")
    expect(page.locator(".refusal")).to_contain_text("has not reached the shore")


def test_search_filter_and_span_outlast_a_reload_and_sister_ships_look_different(fleet):
    fleet.set_viewport_size({"width": 1280, "height": 800})
    fleet.get_by_label("Search").fill("maersk anchor_dragging")
    fleet.locator("[data-status=warning]").click()
    fleet.locator("#rows a").first.click()
    fleet.get_by_role("button", name="24 h").click()
    fleet.reload()
    expect(fleet.locator("#rows a")).to_have_count(2)
    expect(fleet.locator("[aria-pressed=true]")).to_have_text([re.compile("Warning"), "24 h"])
    for hull in ("Alpha", "Bravo"):
        expect(fleet.locator("#rows").get_by_text(f"Line {hull}").last).to_be_in_viewport(
            ratio=0.99
        )


def test_the_keyboard_goes_to_the_panel_and_escape_brings_it_back(fleet):
    row = fleet.locator("#rows a").nth(2)
    row.press("Enter")
    expect(fleet.locator("#ship")).to_be_focused()
    fleet.keyboard.press("Tab")
    expect(fleet.locator("#ship").get_by_text("Close")).to_be_focused()
    fleet.keyboard.press("Escape")
    expect(fleet.locator("#ship")).to_be_hidden()
    expect(row).to_be_focused()


def test_a_long_history_says_where_it_ends_and_goes_on(fleet, worker):
    fleet.goto(f"{worker.url}/#busy")
    expect(fleet.locator("#ship-events .change")).to_have_count(200)
    expect(fleet.locator("#ship-earlier")).to_contain_text("Shown back to 2025-06-15 15:18:20.")
    fleet.get_by_role("button", name="Show earlier").click()
    expect(fleet.locator("#ship-events .change")).to_have_count(250)
    expect(fleet.locator("#ship-earlier")).to_contain_text("nothing earlier")


def test_a_drill_the_detectable_drag_the_orders_and_the_notes_are_shown(fleet):
    fleet.get_by_label("Search").fill("drilling")
    expect(fleet.locator("#rows .drill")).to_have_text("Drill")
    fleet.locator("#rows a").click()
    for words in ("in a drill: deck work", "Detectable drag14 m", "orders: wind 35 kn", "Call me."):
        expect(fleet.locator("#ship-now")).to_contain_text(words)
    expect(fleet.locator("#ship-events")).to_contain_text(f"Note · Okafor{MARKUP}")


def test_the_plot_has_land_where_there_is_land(fleet):
    middle = """land => land.getContext("2d")
        .getImageData(land.width / 2, land.height / 2, 1, 1).data.slice(0, 3).join(" ")"""
    ground = "69 63 52"
    # São Tomé is put in the middle of her island, and Planet V lies in the roads.
    for name, is_land in (("sao tome", True), ("planet-v", False)):
        fleet.get_by_label("Search").fill(name)
        fleet.get_by_role("button", name="Zoom out").click()
        wait_until(lambda: (fleet.locator("#land").evaluate(middle) == ground) is is_land)  # noqa: B023
        expect(fleet.locator("#credit")).to_contain_text("GSHHG")
        fleet.get_by_role("button", name="Fit").click()


def test_the_ranking_leads_to_a_ships_anchorings_and_her_ledger_and_can_be_saved(fleet):
    def ranks_her_first():
        fleet.get_by_role("button", name="Slow answers").click()
        fleet.get_by_role("button", name="Alarms").click()
        expect(fleet.locator("#ranking-note")).to_contain_text("anchorings")
        return fleet.locator("#ranking td a").all_text_contents()[:1] == ["Planet V"]

    fleet.get_by_role("button", name="Ranking").click()
    wait_until(ranks_her_first)
    with fleet.expect_download() as saved:
        fleet.get_by_text("Save as CSV").click()
    assert saved.value.path().read_text().splitlines()[1].startswith("planet-v,Planet V,1,")
    fleet.locator("#ranking td a").first.click()
    fleet.locator("#ship summary", has_text="Anchorings").click()
    expect(fleet.locator("#ship-anchorings")).to_contain_text("holding overload × 1")
    fleet.get_by_text("The gear's ledger").click()
    expect(fleet.locator("#ship-ledger")).to_contain_text("Hours at the hawse")


def test_a_ship_with_a_backlog_and_no_report_has_her_trend_under_a_notice(fleet):
    fleet.locator("#rows a", has_text="unheard").click()
    expect(fleet.locator("#ship .trend")).to_contain_text("Holding")
    expect(fleet.locator("#ship-now")).to_contain_text("No report for")
    expect(fleet.locator("#ship-spans a")).to_have_text("Report")


def test_a_page_that_loses_the_shore_shows_no_ship_as_safe_and_recovers(fleet, worker):
    fleet.locator("#rows a").first.click()
    expect(fleet.locator("#ship .trend").first).to_be_visible()
    worker.kill()
    try:
        expect(fleet.locator("#troubles")).to_contain_text("has lost the shore")
        assert set(fleet.locator("#rows .status").all_text_contents()) == {
            "Unwatched",
            "In alarm, Unwatched",
        }
        expect(fleet.locator("#rows a").first).to_have_class(re.compile(r"\balarm\b"))
        expect(fleet.locator("#ship-now")).to_contain_text("as they were last read")
        expect(fleet.locator("#ship .trend").first).to_be_visible()
        expect(fleet.locator("#ship-events")).to_contain_text("HOLDING OVERLOAD")
    finally:
        worker.start().wait_for_url(f"{worker.url}/healthz")
    expect(fleet.locator("#troubles")).to_be_hidden()
    expect(fleet.locator("#rows .status").first).to_have_text("Alarm")
