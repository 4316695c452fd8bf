"""Neighbours and hazards in a real browser, on a staged ship."""

import pytest
from playwright.sync_api import expect

from monitor.physics.geo import Plane
from monitor.traffic.hazards import Hazard
from monitor.traffic.neighbours import neighbours
from monitor.traffic.picture import Traffic
from monitor.watch.inputs import Chart, Neighbours
from tests.bridge.helm import (  # noqa: F401
    SPILLING,
    button,
    confirm,
    display_fixture,
    enter,
    helm_fixture,
    open_form,
    page_fixture,
    stage_fixture,
)
from tests.traffic.tracks import Track


def crowd(helm):
    circle, traffic = helm.do(helm.watch.surroundings).circle, Traffic()
    at = Plane(circle.centre).place
    tracks = [
        Track(at(-100, 1100), 1, name="<b>ALBATROS").lie(60).go(12, 1, 180),
        Track(at(450, 0), 2, name="PETREL").lie(30).swing(42, 90),
        Track(at(-1400, -500), 3, name="").lie(72),
    ]
    for track in tracks:
        track.events(traffic)
    ships = neighbours(traffic, tracks[0].time, helm.watch.place, circle)
    cable = Hazard("cable", "Link", ((at(-9000, -2000), at(9000, 800)),))
    bank = (at(-600, 100), at(-1200, 0), at(-1300, 700), at(-800, 500), at(-600, 100))
    chart = Chart(hazards=(cable, Hazard("shoal", "Bank", areas=((bank,),), radius_m=20)))
    for given in (Neighbours(ships=ships), chart):
        helm.do(helm.bridge.live.feed, helm.watch.time, given)
    helm.sail(6)


def test_neighbours_are_drawn_to_scale_and_a_name_stays_text(helm, page):
    crowd(helm)
    plan = helm.show(page).locator("#plan-view")
    dragger = plan.locator('.neighbour[data-threat="warning"]')
    expect(dragger).to_have_text("<b>ALBATROS")
    expect(plan.locator('.hazard[data-kind="cable"]')).to_have_text("Link (cable)")
    length, own = (
        each.evaluate("(path) => path.getTotalLength()")
        for each in (dragger.locator(".body"), plan.locator(".hull"))
    )
    assert length / own == pytest.approx(180 / helm.watch.vessel.vessel.length_m, rel=0.1)
    expect(plan.locator(".ours")).to_be_visible()
    button(page, "Wider").click()
    expect(plan.get_by_text("MMSI 3")).to_be_visible()


def test_the_status_line_tells_of_the_ship_and_fits_its_box(helm, page):
    for _ in range(20):
        if not helm.state().status.assured:
            helm.sail(30)
    crowd(helm)
    expect(helm.show(page).locator("#status h1")).to_have_text("Ship drags to us")
    assert page.evaluate(SPILLING) == []


def test_the_officer_marks_a_hazard_and_removes_it(display, helm):
    open_form(display, "Hazard by bearing")
    button(display, "Pipeline").click()
    display.get_by_label("Name", exact=True).fill("Outfall")
    display.get_by_label("Bearing from the antenna").fill("270")
    enter(display, "Distance from the antenna", "150")
    mark = confirm(display, helm)
    assert Plane(helm.watch.place).metres(mark) == pytest.approx((-150, 0), abs=5)
    expect(display.locator(".hazard")).to_have_text("Outfall (pipeline)")
    helm.sail_until("hazard_near")
    open_form(display, "Remove a hazard")
    button(display, "Outfall").click()
    display.locator("#dialog button.primary").click()
    assert confirm(display, helm).name == "Outfall"
    expect(display.locator(".hazard")).to_have_count(0)
