"""A real site, with its worker, and Chromium pages that are logged in to it."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from harness.servers import find_program
from harness.site import Site

TIMEOUT_MS = 30_000


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("site")) as running:
        yield running


@pytest.fixture
def fresh_site(tmp_path):
    """A site that nobody has used."""
    with Site(tmp_path) as running:
        yield running


@pytest.fixture(scope="session")
def playwright():
    with sync_playwright() as driver:
        yield driver


@pytest.fixture(scope="session")
def browser(playwright):
    expect.set_options(timeout=TIMEOUT_MS)
    chromium = playwright.chromium.launch(
        executable_path=find_program("chromium", "chromium-browser")
    )
    yield chromium
    chromium.close()


@pytest.fixture(scope="session")
def rest(site, playwright):
    """REST as the shared clinician: `rest.post("patients/", data={...}).json()`."""
    return playwright.request.new_context(
        base_url=f"{site.url}/api/v1/",
        extra_http_headers={"Authorization": f"Bearer {site.token_of()}"},
    )


@pytest.fixture
def new_page(site, browser):
    """`new_page(role, **context_options)` is a logged-in page; a role of None is a stranger.

    The test fails on a console error or a request to another host. One that provokes an error
    answer or goes offline says so with `expect_failed_requests=True`.
    """
    contexts, problems = [], []

    def open_page(role="clinician", clinic="Sleep clinic", expect_failed_requests=False, **options):
        options = {"base_url": site.url, "viewport": {"width": 1440, "height": 900}, **options}
        context = browser.new_context(**options)
        contexts.append(context)
        context.set_default_timeout(TIMEOUT_MS)
        if role is not None:
            session = site.account(role, clinic)["session"]
            context.add_cookies([{"name": "sessionid", "value": session, "url": site.url}])

        def on_console(message):
            expected = expect_failed_requests and message.text.startswith("Failed to load resource")
            if message.type == "error" and not expected:
                problems.append(f"{message.text} ({message.location.get('url')})")

        def on_request(request):
            if urlsplit(request.url).netloc not in ("", urlsplit(options["base_url"]).netloc):
                problems.append(f"Request to another host: {request.url}")

        context.on("console", on_console)
        context.on("weberror", lambda error: problems.append(str(error.error)))
        context.on("request", on_request)
        return context.new_page()

    yield open_page
    for context in contexts:
        context.close()
    assert problems == []


@pytest.fixture
def page(new_page):
    return new_page()
