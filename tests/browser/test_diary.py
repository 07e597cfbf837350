"""The patient's app, on a phone."""

import csv
import re
from datetime import UTC, datetime, timedelta
from uuid import uuid4

import pytest
from playwright.sync_api import expect

from tests.diary.stories import event

PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}


class Diary:
    def __init__(self, rest):
        patient = {"identifier": f"DIARY-{uuid4().hex[:8]}", "name": "Test Patient"}
        opened = rest.post(
            "diaries/", data={"patient": rest.post("patients/", data=patient).json()["id"]}
        )
        self.rest, self.link, self.url = (
            rest,
            opened.json()["link"],
            f"diaries/{opened.json()['id']}/",
        )

    def listed(self, what="events"):
        return self.rest.get(f"{self.url}{what}/").json()["results"]


@pytest.fixture
def diary(rest):
    return Diary(rest)


@pytest.fixture
def open_phone(new_page, diary):
    def opened(**options):
        options = PHONE | {"locale": "en-GB", "timezone_id": "Europe/London"} | options
        page = new_page(None, expect_failed_requests=True, **options)
        page.goto(diary.link)
        page.locator("[data-type=bed]").wait_for()
        return page

    return opened


def tap(page, name):
    page.get_by_role("button", name=re.compile(f"^{name}")).last.tap()


def status(page, text):
    expect(page.locator("#status")).to_have_text(text)


def downloaded(page, name):
    with page.expect_download() as download:
        tap(page, name)
    return download.value.path()


def test_record_rate_backdate_and_delete(open_phone, diary, site):
    page = open_phone(timezone_id="Asia/Tokyo")
    requests = []
    page.context.on("request", lambda r: requests.append(r.url + r.headers.get("referer", "")))
    tap(page, "Headache")
    tap(page, "Intensity 4")
    tap(page, "Change")
    tap(page, "−1 day")
    page.locator("#event-dialog").get_by_label("Comment").fill("<i>left</i> side")
    tap(page, "Save")
    tap(page, "Meal")
    tap(page, "Undo")
    tap(page, "Days")
    expect(page.locator(".day li")).to_have_text([re.compile("Intensity 4/5 · <i>left</i> side$")])
    status(page, "All sent")

    (headache,) = diary.listed()
    ago = datetime.now(UTC) - datetime.fromisoformat(headache["time"])
    assert timedelta(hours=24) <= ago < timedelta(hours=25) and headache["time"].endswith("+09:00")
    assert headache["late"] and len(diary.listed(f"history/{headache['id']}")) == 3
    tap(page, "Timeline")
    tap(page, "Headache, ")
    tap(page, "Delete")
    status(page, "All sent")
    assert diary.listed() == []
    secret = diary.link.split("#")[1]
    assert requests and secret not in "".join(requests) + site.log.read_text()


def test_the_morning_form_makes_a_night(open_phone, diary):
    bed = datetime.now(UTC) - timedelta(hours=8)
    diary.rest.post(f"{diary.url}events/", data=event("bed", bed.isoformat()))
    page = open_phone()
    tap(page, "Morning form")
    for label, answer in (
        ("to fall asleep", "20"),
        ("Times you woke", "2"),
        ("Total minutes", "40"),
    ):
        page.get_by_label(label).fill(answer)
    page.locator("[name=quality][value='4']").check()
    page.get_by_label("Free day").check()
    tap(page, "Save")
    expect(page.locator("[data-type=up] time")).to_be_visible()
    status(page, "All sent")
    (night,) = diary.listed("nights")
    assert (night["awakenings"], night["quality"], night["day_type"]) == (2, 4, "free")
    assert night["total_sleep_minutes"] == pytest.approx(420, abs=3)


def test_offline_events_survive_a_reload_and_arrive_once(open_phone, diary):
    page = open_phone()
    page.evaluate("navigator.serviceWorker.ready.then(() => null)")
    page.context.set_offline(True)
    # Emulation does not cut a service worker off, so its requests are refused too.
    page.context.route("**/*", lambda route: route.abort())
    tap(page, "Meal")
    tap(page, "To bed")
    # Chromium puts a page that is being left back online, and it would then send them.
    page.evaluate("() => { window.fetch = () => Promise.reject(new TypeError('Offline')); }")
    page.goto("about:blank")
    page.goto(diary.link.split("#")[0])  # as the installed app starts
    status(page, "Offline · 2 unsent")
    assert diary.listed() == []
    tap(page, "Days")
    expect(page.locator(".day .unsent")).to_have_count(2)

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    page.context.route("**/entries/", lose_the_answer)
    with page.expect_event(
        "requestfailed",
        lambda request: request.url.endswith("/entries/") and len(diary.listed()) == 2,
    ):
        page.context.set_offline(False)
    status(page, "Offline · 2 unsent")
    page.context.unroute_all()
    page.reload()
    status(page, "All sent")
    assert [len(diary.listed(f"history/{e['id']}")) for e in diary.listed()] == [1, 1]


def test_an_expired_link_keeps_events_for_a_file_and_for_the_next_link(open_phone, diary, rest):
    page = open_phone()
    tap(page, "Caffeine")
    status(page, "All sent")
    rest.patch(diary.url, data={"link_expires_at": "2020-01-01T00:00:00Z"})
    tap(page, "To bed")
    tap(page, "Change")
    page.locator("#event-dialog").get_by_label("Comment").fill('=1+1, "às" 11')
    tap(page, "Save")
    page.reload()
    expect(page.get_by_role("alert")).to_contain_text("This link has expired")
    status(page, "1 unsent")
    path = downloaded(page, "Save as a file")
    with path.open(encoding="utf-8-sig") as file:
        assert [row["comment"] for row in csv.DictReader(file)] == ["", '\'=1+1, "às" 11']

    file = {"name": "diary.csv", "mimeType": "text/csv", "buffer": path.read_bytes()}
    assert (
        rest.post(f"{diary.url}import/", multipart={"file": file, "commit": "true"}).json()["new"]
        == 1
    )
    page.get_by_text("I have a new link").tap()
    page.get_by_label("Paste it here").fill(rest.post(f"{diary.url}link/").json()["link"])
    tap(page, "Open")
    status(page, "All sent")
    told = [(e["type"], e["comment"], e["source"]) for e in diary.listed()]
    assert told == [("caffeine", "", "phone"), ("bed", '=1+1, "às" 11', "phone")]
    page.goto("about:blank")
    page.goto(diary.link)  # an installed app may start from the old link
    status(page, "All sent")


def test_a_refused_event_waits_to_be_mended_and_holds_up_nothing(open_phone, diary, rest):
    page = open_phone()
    page.context.set_offline(True)
    for name in ("Headache", "Intensity 2", "OK", "Meal"):
        tap(page, name)
    types = [kind | {"intensity": False} for kind in rest.get(diary.url).json()["event_types"]]
    rest.patch(diary.url, data={"event_types": types})
    page.context.set_offline(False)
    status(page, "1 unsent")
    tap(page, "Days")
    page.get_by_text("Not accepted").tap()
    expect(page.locator("#event-dialog")).to_contain_text("Check: Intensity")
    tap(page, "Save")
    status(page, "All sent")
    assert {e["type"] for e in diary.listed()} == {"headache", "meal"}


def test_alarms_are_fixed_or_dismissed_in_one_tap_in_portuguese(open_phone, diary):
    bedtimes = [event("bed", f"2025-03-0{day}T23:00:00Z") for day in (3, 4)]
    diary.rest.post(f"{diary.url}events/", data=bedtimes)
    page = open_phone(locale="pt-PT")
    expect(page.locator("html")).to_have_attribute("lang", "pt")
    expect(page.locator("#alarms")).to_contain_text("Quando se levantou")
    tap(page, "Ignorar")
    expect(page.locator("#alarms")).to_contain_text("Deitou-se duas vezes")
    tap(page, "Adicionar «Levantar»")
    status(page, "Tudo enviado")
    assert [e["time"] for e in diary.listed() if e["type"] == "up"] == ["2025-03-04T07:00:00+00:00"]
    assert [alert["kind"] for alert in diary.listed("alerts")] == ["few_meals"]
    tap(page, "Mais")
    tap(page, "English")
    page.reload()
    status(page, "All sent")


def test_it_installs_reminds_and_suits_thumbs_and_screen_readers(open_phone, diary):
    page = open_phone(viewport={"width": 320, "height": 600})
    page.evaluate("navigator.serviceWorker.ready.then(() => null)")
    faults = page.context.new_cdp_session(page).send("Page.getInstallabilityErrors")
    assert {fault["errorId"] for fault in faults["installabilityErrors"]} <= {"in-incognito"}
    for step in ("Fatigue", "Change", "Cancel", "Morning form", "Cancel", "Days", "More"):
        tap(page, step)
        controls = page.locator(":is(button, input, select, textarea):visible")
        sides = controls.evaluate_all(
            "all => all.map(c => Math.min(c.offsetWidth, c.offsetHeight))"
        )
        assert min(sides) >= 43, step
        unnamed = r"- (button|radio|textbox|combobox|spinbutton)(:|$| \[)"
        assert not re.search(unnamed, page.locator("body").aria_snapshot(), re.M), step
        assert page.evaluate("document.documentElement.scrollWidth") == 320

    page.get_by_label("Before bed").fill("21:45")
    calendar = downloaded(page, "Add to my calendar").read_bytes().decode()
    assert re.findall(r"DTSTART:\d{8}T(\d{6})\r\n", calendar) == ["080000", "214500"]
    assert calendar.count("RRULE:FREQ=DAILY;COUNT=30") == calendar.count("BEGIN:VALARM") == 2
    assert diary.link.split("#")[1] not in calendar
