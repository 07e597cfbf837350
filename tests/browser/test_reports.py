"""From the worklist to a signed PDF, and on to an amendment."""

import time
from pathlib import Path
from uuid import uuid4

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from scoring.formats.simulate import as_table, simulate


@pytest.fixture
def study(rest):
    """The patient's identifier, and the id of three simulated nights of theirs."""
    identifier = uuid4().hex[:10]
    patient = rest.post("patients/", data={"identifier": identifier, "name": "Тест Δοκιμή"}).json()
    file = {"name": "watch.csv", "mimeType": "text/csv", "buffer": as_table(simulate(3))}
    fields = {"patient": str(patient["id"]), "file": file, "units": "actiwatch"}
    id = rest.post("recordings/", multipart=fields).json()["id"]
    deadline = time.monotonic() + 120
    while rest.get(f"recordings/{id}/").json()["status"] != "scored":
        assert time.monotonic() < deadline
        time.sleep(0.2)
    return identifier, id


def download(page, target):
    with page.expect_download() as started:
        target.click()
    return started.value.suggested_filename, Path(started.value.path())


def sign(page, label="Sign"):
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name=label, exact=True).click()


def test_prepare_sign_download_and_amend(new_page, rest, study):
    identifier, id = study
    technologist = new_page("technologist")
    technologist.goto("/worklist/?status=review")
    technologist.get_by_role("row", name=identifier).get_by_role("link", name="Review").click()
    technologist.locator(".tabs").get_by_role("link", name="Report").click()
    technologist.get_by_label("Indication").fill("Insomnia <b>since spring</b>")
    expect(technologist.get_by_role("button", name="Sign", exact=True)).to_have_count(0)
    technologist.get_by_role("button", name="Hand over for signature").click()
    expect(technologist.locator("[data-report-status]")).to_have_text("Awaits signature")

    page = new_page("clinician", expect_failed_requests=True)
    page.goto("/worklist/")
    page.get_by_role("row", name=identifier).get_by_role("link", name="Read and sign").click()
    expect(page.locator("#preview")).to_contain_text("Insomnia <b>since spring</b>")
    page.get_by_label("Interpretation").fill("Regular sleep.")
    span = {"start": "2025-06-03T02:00", "end": "2025-06-03T03:00"}
    rest.post(f"recordings/{id}/corrections/", data={"kind": "force_wake", **span})
    sign(page)
    expect(page.get_by_role("alert")).to_contain_text("corrections changed")
    expect(page.get_by_label("Interpretation")).to_have_value("Regular sleep.")
    sign(page)
    expect(page.locator("[data-report-status]")).to_have_text("Signed")

    name, first = download(page, page.get_by_role("link", name="Download the PDF"))
    assert name == f"actigraphy-{identifier}-2025-06-02-v1.pdf"
    text = PdfReader(first).pages[0].extract_text()
    assert all(words in text for words in ("Тест Δοκιμή", "Regular sleep.", "Final report"))

    page.get_by_text("Amend the text").click()
    page.get_by_label("Medication").fill("Melatonin")
    page.get_by_role("button", name="Sign the amendment").click()
    expect(page.get_by_label("Reason for the amendment")).to_be_focused()
    page.get_by_label("Reason for the amendment").fill("Medication was left out")
    sign(page, "Sign the amendment")
    expect(page.locator("[data-report-status]")).to_have_text("Signed, amended")
    _, again = download(page, page.get_by_role("link", name="Version 1 as PDF"))
    assert again.read_bytes() == first.read_bytes()

    page.goto(f"/?q={identifier}")
    page.get_by_label("Select all on this page").check()
    _, table = download(page, page.get_by_role("button", name="Export nights"))
    assert table.read_text(encoding="utf-8-sig").count(identifier) == 3


def test_unsaved_text_is_not_lost_on_a_phone(new_page, study):
    page = new_page(viewport={"width": 390, "height": 800})
    page.goto(f"/recordings/{study[1]}/report/")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.get_by_label("Interpretation").click()
    page.keyboard.type("Half a thought")
    expect(page.locator("#unsaved")).to_be_visible()
    page.once("dialog", lambda dialog: dialog.dismiss())
    with page.expect_event("dialog") as asked:
        page.get_by_role("link", name="Worklist").click(no_wait_after=True)
    assert asked.value.type == "beforeunload"
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#preview")).to_contain_text("Half a thought")
    expect(page.locator("#unsaved")).to_be_hidden()
