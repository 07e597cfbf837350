"""How long a clinician waits, in Chromium, on a served site with simulated recordings."""

import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from harness.servers import find_program
from harness.site import Site
from scoring.formats.simulate import as_table, simulate

RUNS = 5
DRAW_MS = "performance.getEntriesByName('actogram').at(-1)?.duration"
# From the typed time to the first frame that shows the new figures.
EDIT_MS = """(text) => new Promise((resolve) => {
  const began = performance.now();
  const painted = () => requestAnimationFrame(() => resolve(performance.now() - began));
  const figures = document.querySelector("#summary tbody");
  new MutationObserver(painted).observe(figures, { childList: true });
  const input = document.getElementById("time-end");
  input.value = text;
  input.dispatchEvent(new Event("change"));
})"""


def time_study(page, patient_url, days, seed):
    """Seconds from upload to actogram, for drawing alone, and for one edit."""
    content = as_table(simulate(days, seed=seed))
    page.goto(patient_url)
    began = time.perf_counter()
    file = {"name": "watch.csv", "mimeType": "text/csv", "buffer": content}
    page.locator("#drop-zone input").set_input_files(file)
    page.locator("#actogram[data-revision]").wait_for()
    upload = time.perf_counter() - began
    page.keyboard.press("j")
    page.locator("#editor[data-at]").wait_for()
    return upload, page.evaluate(DRAW_MS) / 1000, page.evaluate(EDIT_MS, "07:40") / 1000


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as directory,
        Site(Path(directory)) as site,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(
            executable_path=find_program("chromium", "chromium-browser")
        )
        page = browser.new_page(base_url=site.url, viewport={"width": 1440, "height": 900})
        account = site.account()
        page.context.add_cookies(
            [{"name": "sessionid", "value": account["session"], "url": site.url}]
        )
        patient = page.request.post(
            "/api/v1/patients/",
            data={"identifier": "SIMULATED"},
            headers={"Authorization": f"Bearer {account['token']}"},
        ).json()["id"]
        for days in (14, 90):
            runs = [time_study(page, f"/patients/{patient}/", days, seed) for seed in range(RUNS)]
            names = ("upload to drawn actogram", "drawing", "edit to new figures")
            for name, seconds in zip(names, zip(*runs, strict=True), strict=True):
                median, worst = statistics.median(seconds), max(seconds)
                print(f"{days} days, {name}: median {median:.2f} s, worst {worst:.2f} s")


if __name__ == "__main__":
    main()
