"""Take every picture in docs/pictures/ from a new site's simulated demo patient, in Chromium.

Run it with `./run screenshots`. The picture of the PDF needs `pdftoppm`, from Poppler.
"""

import io
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

from harness.site import Site

PICTURES = Path(__file__).parents[1] / "docs/pictures"
LOCALE = {"locale": "en-GB", "timezone_id": "Europe/London"}
DESKTOP = {"viewport": {"width": 1360, "height": 860}}
PHONE = {"viewport": {"width": 360, "height": 700}, "is_mobile": True, "has_touch": True}
TIMEOUT_MS = 180_000


def save(name: str, picture: Image.Image) -> None:
    """Write a palette PNG, to keep the repository small."""
    path = PICTURES / f"{name}.png"
    # Maximum coverage keeps rare colours, such as those of thin lines.
    small = picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1)
    small.save(path, optimize=True)
    print(f"{path.name}: {path.stat().st_size // 1000} kB")


def capture(page: Page, down_to: Locator | None = None) -> Image.Image:
    """The window, or the page from its top to just below an element."""
    page.wait_for_load_state("networkidle")
    page.mouse.move(0, 0)
    area = {}
    if down_to:
        bottom = down_to.evaluate("element => element.getBoundingClientRect().bottom + scrollY")
        clip = {"x": 0, "y": 0, "width": page.viewport_size["width"], "height": bottom + 12}
        area = {"clip": clip, "full_page": True}
    return Image.open(io.BytesIO(page.screenshot(animations="disabled", **area)))


def side_by_side(pictures: list[Image.Image], gap: int = 20) -> Image.Image:
    width, height = pictures[0].size
    sheet = Image.new("RGB", (len(pictures) * (width + gap) + gap, height + 2 * gap), "#e5e7eb")
    for index, picture in enumerate(pictures):
        sheet.paste(picture, (gap + index * (width + gap), gap))
    return sheet


def open_tab(page: Page, name: str) -> None:
    page.locator(".tabs").get_by_role("link", name=name).click()


def create_first_account(page: Page, site: Site) -> None:
    page.goto(re.search(r"/welcome/\w+/", site.log.read_text())[0])
    answers = {
        "clinic_name": "Demo clinic",
        "first_name": "Demo",
        "last_name": "Clinician",
        "username": "demo",
        "password1": site.password,
        "password2": site.password,
    }
    for name, value in answers.items():
        page.locator(f"[name={name}]").fill(value)
    page.locator("[name=timezone]").select_option(LOCALE["timezone_id"])
    page.get_by_role("button", name="Create account").click()


def picture_review(page: Page) -> None:
    page.get_by_role("button", name="Open the demo patient").click()
    page.wait_for_selector("#actogram[data-revision]")
    save("actogram", capture(page, page.locator(".card.plot")))
    page.locator("#nights tbody tr:not(.nap)").nth(1).click()
    page.wait_for_selector("#editor[data-at]")
    page.wait_for_selector("#night-chart .main-svg")
    page.wait_for_load_state("networkidle")
    editor = Image.open(io.BytesIO(page.locator("#editor").screenshot()))
    save("night-editor", editor.crop((0, 2, *editor.size)))  # The page shows above its border.
    while page.locator("#to-report").is_hidden():
        revision = int(page.locator("#actogram").get_attribute("data-revision"))
        page.keyboard.press("r")
        page.wait_for_selector(f'#actogram[data-revision="{revision + 1}"]')
        page.wait_for_timeout(500)  # The next night opens after the actogram is redrawn.
    page.keyboard.press("Escape")


def picture_views(page: Page) -> None:
    for tab, name in (("Rhythm", "rhythm"), ("Agreement", "agreement"), ("Diary", "diary-tab")):
        open_tab(page, tab)
        first_chart = page.locator(".card:has(.main-svg)").first
        first_chart.wait_for()
        page.wait_for_timeout(2000)  # The other charts are drawn after it.
        save(name, capture(page, first_chart))


def picture_report(page: Page) -> None:
    open_tab(page, "Report")
    page.get_by_label("Indication").fill("Sleepy on work days (simulated).")
    page.get_by_label("Interpretation").fill("Sleep is shorter and earlier before work days.")
    page.get_by_role("button", name="Hand over for signature").click()
    expect(page.locator("[data-report-status]")).to_have_text("Awaits signature")
    page.reload()  # Clears the message about handing over.
    save("report", capture(page, page.locator("#report-form")))
    page.get_by_role("button", name="Sign", exact=True).click()
    expect(page.locator("[data-report-status]")).to_contain_text("Signed")
    pdf = page.request.get("/api/v1/recordings/1/report.pdf").body()
    commands = [["pdftoppm", "-png", "-r", "78", "-f", n, "-l", n, "-"] for n in "12"]
    sheets = [subprocess.check_output(command, input=pdf) for command in commands]
    save("signed-pdf", side_by_side([Image.open(io.BytesIO(sheet)) for sheet in sheets]))


def picture_upload(page: Page) -> None:
    page.goto("/patients/1/")
    save("patient", capture(page, page.locator(".card").last))


def picture_phone(browser: Browser, page: Page) -> None:
    phone = browser.new_page(**PHONE, **LOCALE)
    phone.goto(page.request.get("/api/v1/diaries/1/").json()["link"])
    phone.wait_for_selector("[data-type=bed]")
    screens = []
    for name in ("record", "days", "timeline"):
        phone.locator(f"[data-screen={name}]").tap()
        phone.wait_for_timeout(1500)
        screens.append(capture(phone))
    save("phone-diary", side_by_side(screens))


def picture_training(page: Page) -> None:
    page.goto("/models/")
    page.get_by_role("button", name="Add simulated nights").click()
    page.get_by_label("Bed sensors").check()
    expect(page.locator("[name=recording]:checked")).to_have_count(3)
    page.get_by_role("button", name="Train", exact=True).click()
    expect(page.locator(".js-plotly-plot")).to_have_count(4)
    save("model-card", capture(page, page.locator(".card:has(.main-svg)").first))


def main() -> None:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium or not shutil.which("pdftoppm"):
        sys.exit("The pictures need Chromium and pdftoppm on PATH.")
    expect.set_options(timeout=TIMEOUT_MS)
    with (
        tempfile.TemporaryDirectory() as folder,
        Site(Path(folder)) as site,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(base_url=site.url, **DESKTOP, **LOCALE)
        page.set_default_timeout(TIMEOUT_MS)
        page.on("dialog", lambda dialog: dialog.accept())
        create_first_account(page, site)
        picture_review(page)
        picture_upload(page)
        picture_phone(browser, page)
        page.goto("/recordings/1/")
        picture_views(page)
        picture_report(page)
        picture_training(page)


if __name__ == "__main__":
    main()
