import time
from datetime import datetime

import pytest
from playwright.sync_api import expect

from scoring.formats.simulate import as_table, regular_sleep, simulate


def table(days, **options):
    return as_table(simulate(days, **options))


@pytest.fixture(scope="module")
def ids(rest):
    """A patient who runs free over the autumn clock change, is then entrained, and a scrap."""
    patient = rest.post("patients/", data={"identifier": "INSIGHTS"}).json()["id"]
    free = regular_sleep(12, period_hours=24.6)
    files = {
        "free": table(12, sleep=free, start=datetime(2025, 10, 20, 12)),
        "entrained": table(3, start=datetime(2025, 11, 17, 12)),
        "short": table(0.02, start=datetime(2025, 12, 1, 12)),
    }
    found = {"patient": patient}
    for name, content in files.items():
        file = {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": content}
        answer = rest.post("recordings/", multipart={"patient": str(patient), "file": file})
        found[name] = answer.json()["id"]
    deadline = time.monotonic() + 120
    for name in files:
        while rest.get(f"recordings/{found[name]}/").json()["status"] != "scored":
            assert time.monotonic() < deadline
            time.sleep(0.2)
    return found


def drawn(page, selector):
    """A chart's traces by name, once it is drawn."""
    expect(page.locator(f"{selector} .main-svg").first).to_be_attached()
    return {t.get("name"): t for t in page.locator(selector).evaluate("chart => chart.data")}


def test_the_rhythm_page_shows_a_free_runner(new_page, ids):
    page = new_page(viewport={"width": 390, "height": 800})
    page.goto(f"/recordings/{ids['free']}/rhythm/")
    expect(page.locator("#period_hours dd")).to_have_text("24.6 h")
    # The first rest starts at 23:00: a twenty-fourth of a turn to the left of straight up.
    rest = drawn(page, "#spiral")["rest"]
    assert rest["x"][0] / rest["y"][0] == pytest.approx(-0.268, abs=0.06)
    assert rest["y"][0] > 0
    assert {"L5", "M10", "Cosinor", "Asleep"} <= set(drawn(page, "#average-day"))
    midpoints = drawn(page, "#midpoints")["Work day"]["y"]
    assert midpoints[1] - midpoints[0] == pytest.approx(0.6, abs=0.25)
    drawn(page, "#light")
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_the_fit_follows_a_typed_time_and_a_click(new_page, ids):
    page = new_page(timezone_id="Asia/Tokyo")
    page.goto(f"/recordings/{ids['free']}/evidence/")
    assert len(drawn(page, "#parameters")) == 6
    assert len(drawn(page, "#cloud")) == 2
    # Seven days on the clock, and the hour that it was put back.
    with page.expect_response(f"**/fit.json?minute={7 * 1440 + 60}"):
        page.get_by_label("Moment", exact=True).fill("2025-10-27T12:00")
    assert sum(drawn(page, "#fit")["61 minutes"]["y"]) == pytest.approx(1, abs=1e-3)
    page.locator("#parameters").scroll_into_view_if_needed()
    box = page.locator("#parameters .nsewdrag").first.bounding_box()
    with page.expect_request("**/fit.json?minute=*") as asked:
        page.mouse.click(box["x"] + box["width"] / 4, box["y"] + box["height"] / 2, delay=100)
    assert int(asked.value.url.split("=")[1]) == pytest.approx(3 * 1440, abs=60)
    expect(page.locator("#check")).to_contain_text("windows that hold movement")


def test_a_disagreement_opens_in_the_editor(page, ids):
    page.goto(f"/recordings/{ids['entrained']}/agreement/")
    page.get_by_label("Against").select_option("transitions")
    page.get_by_role("button", name="Compare").click()
    page.locator("#engines").get_by_role("link", name="mixture").click()
    expect(page.get_by_role("heading", name="mixture against transitions")).to_be_visible()
    assert len(drawn(page, "#disagreements")["both"]["x"]) == 3 * 5  # a box for each night
    page.locator("#longest a").first.click()
    expect(page.locator("#editor")).to_be_visible()


def test_recordings_are_chosen_and_set_side_by_side(page, ids):
    page.goto(f"/patients/{ids['patient']}/")
    page.get_by_role("link", name="Compare side by side").click()
    expect(page.locator(".raster.js-plotly-plot")).to_have_count(3)
    page.get_by_label("short.csv").uncheck()
    page.get_by_role("button", name="Compare").click()
    expect(page.locator(".raster.js-plotly-plot")).to_have_count(2)
    period = page.locator("#compared tr", has=page.get_by_role("link", name="Period", exact=True))
    expect(period.locator("td")).to_have_text(
        ["24.6 h", "Needs 5 valid days; the recording has 3.", "–"]
    )
    assert list(drawn(page, "#asleep")) == ["A", "B"]


def test_charts_without_data_say_why(page, ids):
    page.goto(f"/recordings/{ids['short']}/rhythm/")
    expect(page.locator("#periodogram")).to_contain_text("Needs 5 valid days")
    page.get_by_role("link", name="Evidence").click()
    for chart in ("#parameters", "#fit", "#check"):
        expect(page.locator(chart)).to_contain_text("needs at least 61 minutes")
