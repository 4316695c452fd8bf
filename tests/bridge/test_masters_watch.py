"""Orders, loading, the forecast, drills and ships with few sensors: the browser on the watch."""

import re

import pytest
from playwright.sync_api import expect

from monitor.simulator import drill, load_scenario
from monitor.simulator.scenario import Scenario
from monitor.vessel.loading import Condition
from monitor.watch.inputs import SetDepth, SetOrders
from tests.bridge.helm import (  # noqa: F401
    SCREENS,
    SPILLING,
    UNCOVERED,
    button,
    confirm,
    display_fixture,
    enter,
    helm_fixture,
    open_form,
    page_fixture,
    stage_fixture,
)
from tests.parts import wait_until


def fits_each_screen(page):
    for screen in (*SCREENS.values(), {"width": 1024, "height": 768}):
        page.set_viewport_size(screen)
        wait_until(lambda: page.evaluate(SPILLING) == [], f"a fit at {screen}")


def test_the_card_says_how_short_a_drag_is_seen_and_what_the_holding_rests_on(display, helm):
    helm.sail(240)
    card = display.locator(".anchor")
    expect(card).to_contain_text(re.compile(r"A drag will be seen within \d+ m\."))
    expect(card).to_contain_text(re.compile(r"of holding, (on\spaper|proved)"))
    expect(card.locator(".scale")).to_contain_text(re.compile(r"Windlass.*Weighing takes \d+ min"))
    for _ in range(30):
        helm.do(helm.bridge.tick, 1)
    expect(card).to_contain_text("A drag may not be seen.")


def test_orders_show_on_the_instruments_and_open_as_they_stand(display, helm):
    open_form(display, "Standing orders")
    typed = {"Wind limit": "35", "Tension limit": "120", "distance": "170", "Yaw": "30"}
    for label, figure in (typed | {"words": "Call me <b>at once</b>. " * 20}).items():
        display.get_by_label(label).fill(figure)
    button(display, "Next").click()
    confirm(display, helm)
    expect(display.locator("#orders")).to_contain_text("Call me <b>at once</b>.")
    expect(display.locator("header")).to_contain_text(re.compile("limit 35 kn.*limit 30°"))
    expect(display.locator(".scale .order")).to_have_text("Order120")
    expect(display.locator("#plan-view")).to_contain_text("Order 170 m")
    helm.act(SetDepth(depth_m=23))
    expect(display.locator("header")).to_contain_text(re.compile(r"23\.0 msounder 2\d\.\d"))
    fits_each_screen(display)

    open_form(display, "Standing orders")
    expect(display.get_by_label("Tension limit")).to_have_value("120")
    button(display, "Withdraw the orders").click()
    confirm(display, helm)
    expect(display.locator("#orders")).to_be_hidden()


def test_a_forecast_is_typed_or_loaded_and_gives_one_time_to_leave(display, helm):
    helm.act(SetOrders(engine_notice_min=15))
    open_form(display, "Type a forecast")
    display.get_by_label("Wind at 08:00").fill("15")
    enter(display, "Wind at 13:00 UTC", "16,5")
    assert [hour.wind_kn for hour in confirm(display, helm).hours] == [15, 16.5]
    helm.sail(60)
    expect(display.locator("#orders")).to_contain_text("passes no limit up to 13:00 UTC")
    display.keyboard.press("p")  # It blows harder than that now.
    expect(display.get_by_label("Wind in gusts")).to_have_value(re.compile(r"2\d"))
    display.keyboard.press("Escape")

    open_form(display, "Load a forecast")
    display.get_by_label("Table").fill("time,wind_kn\n2027-01-15T08:00Z,strong")
    button(display, "Next").click()
    expect(display.locator(".refusal")).to_contain_text("line 2")
    table = "time\twind (m/s)\n2027-01-15T08:00Z\t8\n2027-01-15T16:00Z\t28\n".encode("utf-16")
    file = {"name": "wind.txt", "mimeType": "text/plain", "buffer": table}
    display.locator("input[type=file]").set_input_files(file)
    expect(display.get_by_label("Table")).to_have_value(re.compile("m/s"))
    button(display, "Next").click()
    assert confirm(display, helm).hours[1].wind_kn == pytest.approx(54.4, abs=0.1)
    helm.sail(60)
    expect(display.locator("#orders")).to_contain_text(re.compile(r"Start weighing by \d\d:\d\d"))
    display.keyboard.press("p")
    expect(display.locator("#dialog")).to_contain_text("The engine's notice is 15 min.")


def test_the_condition_is_asked_for_at_the_let_go_and_the_plan_follows_it(stage, page, planet_v):
    conditions = {"ballast": Condition(draught_m=4.5)}
    helm = stage("gale", planet_v.model_copy(update={"conditions": conditions}))
    helm.sail_until("condition_unconfirmed")
    helm.show(page).locator("#urgent .enter").click()
    button(page, "Ballast, 4.5 m").click()
    button(page, "Next").click()
    confirm(page, helm)
    helm.sail(2)
    expect(page.locator("#urgent .enter")).to_be_hidden()

    open_form(page, "Loading condition")
    expect(page.locator("form .now")).to_have_text("Now: Ballast, draught 4.5 m.")
    enter(page, "Or type the mean draught", "5,2")
    confirm(page, helm)
    page.keyboard.press("p")
    page.get_by_label("Depth").fill("5")
    expect(page.locator(".refusal")).to_contain_text("5.2 m")


def test_a_chart_s_seabed_says_what_it_is_taken_as_and_rock_promises_nothing(display, helm):
    open_form(display, "Set the seabed")
    display.keyboard.type("cheese\n")
    expect(display.locator(".refusal")).to_contain_text("is not known")
    display.get_by_role("textbox").fill("S.R")
    button(display, "Next").click()
    expect(display.locator(".confirm")).to_contain_text('No holding can be stated on "S.R"')
    confirm(display, helm)
    expect(display.locator("header")).to_contain_text("Rock")
    display.keyboard.press("p")
    expect(display.locator(".verdict")).to_have_text("The anchor may not hold.")


def test_a_drill_stays_in_view_with_its_time_left_and_ends_by_itself(display, helm):
    open_form(display, "Drill")
    button(display, "Work on deck").click()
    enter(display, "It ends by itself after", "2")
    confirm(display, helm)
    helm.sail(60)
    strip = display.locator("#drill")
    expect(strip).to_contain_text(re.compile(r"DRILL: Work on deck\. It ends in \d\d s"))
    for screen in SCREENS.values():
        display.set_viewport_size(screen)
        display.evaluate("scrollTo(0, 9999)")
        assert strip.evaluate(UNCOVERED), screen
    helm.sail(62)
    expect(strip).to_be_hidden()


def test_with_a_position_alone_the_officer_lets_go_and_weighs_on_the_card(stage, page):
    story = drill.without(load_scenario("quiet-night"), ["windlass", "wind", "depth"])
    helm = stage(story)
    helm.sail(26)
    card = helm.show(page).locator("[data-anchor=port]")
    fits_each_screen(page)
    button(card, "Let go now").click()
    confirm(page, helm)
    helm.sail(400)
    button(card, "Type the chain out").click()
    enter(page, "Chain out", "6")
    confirm(page, helm)
    helm.sail(30)
    expect(card).to_contain_text(re.compile(r"To anchor1\d\dm.*Chain outtyped6\.0"))
    expect(card).to_contain_text("A drag will be seen within")
    fits_each_screen(page)
    button(card, "Weighed").click()
    confirm(page, helm)
    helm.sail(2)

    button(card, "Let go earlier").click()
    enter(page, "Time of let-go", "0801")
    expect(page.locator(".confirm")).to_contain_text("let go at 08:01 UTC, 7 min ago?")


def test_the_evidence_against_an_entry_is_in_the_reader_s_unit(display):
    open_form(display, "Correct the counter")
    enter(display, "Chain out", "8")
    expect(display.locator(".confirm .refusal")).to_have_text(
        re.compile(r"You gave 8\.0 shackles\. The chain counter shows 5\.\d shackles\.")
    )


def test_a_doubted_sensor_is_named_with_its_reason(stage, page):
    helm = stage("frozen-cell")
    helm.sail_until("sensor_fault")
    witness = helm.state().anchors["port"].trust["brake_cell"]
    button(helm.show(page), "Sensors · 1 in doubt").click()
    row = page.locator("#dialog tr", has_text=witness.reason)
    expect(row).to_contain_text(re.compile("Brake cell.*doubted"))
    expect(page.locator("#dialog tr", has_text="BRAKE OVERLOAD")).to_contain_text("a working cell")


def test_a_lost_anchor_s_card_is_ready_for_the_harbour_master(stage, page):
    story = load_scenario("chain-parts").model_dump(exclude_unset=True)
    heave = {"after": "parted", "at_s": 100, "do": "walk", "to_m": 0}
    helm = stage(Scenario.model_validate(story | {"script": [*story["script"], heave]}))
    helm.sail_until("chain_parted")
    card = helm.show(page).locator("[data-anchor=port]")
    expect(card.locator(".title")).to_contain_text("parted")
    helm.sail_until("anchor_lost")
    expect(card).to_contain_text(re.compile(r"Position\d\d° \d\d\.\d{3}. N.*Depth2\d\.\d m"))
    fits_each_screen(page)
    button(card, "Anchor is back").click()
    expect(page.locator(".confirm")).to_contain_text("recovered or replaced")
