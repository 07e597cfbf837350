"""A real site, with its worker, and Chromium pages that are logged in to it."""

import itertools
import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
PASSWORD = "a long test password"
TIMEOUT_MS = 30_000

ADD_USER = """
import json, sys
from sleepweb.cli import setup_django
setup_django(migrate=False)
from django.contrib.auth.hashers import PBKDF2PasswordHasher
from django.test import Client
from sleepweb.clinic.models import Clinic, Token, User
name, role, clinic, password = sys.argv[1:]
clinic, _ = Clinic.objects.get_or_create(name=clinic, defaults={"timezone": "Europe/London"})
quick_hash = PBKDF2PasswordHasher().encode(password, "a-salt-of-ample-length", iterations=1)
user = User.objects.create(username=name, role=role, clinic=clinic, password=quick_hash)
client = Client()
client.force_login(user, "sleepweb.clinic.backends.StaffBackend")
print(json.dumps({"token": Token.issue(user)[1], "session": client.session.session_key}))
"""


class Site:
    """`sleepweb serve` on a free port, with a data directory of its own."""

    password = PASSWORD

    def __init__(self, directory, **environment):
        self.data_dir = directory / "data"
        self.log = directory / "serve.log"
        self.env = {
            **{k: v for k, v in os.environ.items() if k not in ("DATABASE_URL", "REDIS_URL")},
            "DJANGO_SETTINGS_MODULE": "sleepweb.settings",
            "SLEEPWEB_DATA_DIR": str(self.data_dir),
            "SLEEPWEB_LOG_ERROR_TEXT": "true",
            **environment,
        }
        self._accounts = {}
        self._numbers = itertools.count(1)

    def __enter__(self):
        command = [sys.executable, "-m", "sleepweb.cli", "serve", "--port", "0"]
        with self.log.open("w") as log:
            self.process = subprocess.Popen(command, cwd=ROOT, env=self.env, stdout=log, stderr=log)
        deadline = time.monotonic() + 120
        while not (found := re.search(r"running at (\S+)/\n", self.log.read_text())):
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.process.kill()
                raise RuntimeError(f"The site did not start:\n{self.log.read_text()}")
            time.sleep(0.1)
        self.url = found[1]
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.wait(30)

    def python(self, code, *arguments):
        """Run code with the site's settings, and return what it prints."""
        command = [sys.executable, "-c", code, *arguments]
        return subprocess.check_output(command, cwd=ROOT, env=self.env, text=True)

    def add_user(self, role="clinician", clinic="Sleep clinic"):
        """A new user's `name`, `token` and `session`. Their password is `site.password`."""
        name = f"{role}{next(self._numbers)}"
        return {"name": name, **json.loads(self.python(ADD_USER, name, role, clinic, PASSWORD))}

    def account(self, role="clinician", clinic="Sleep clinic"):
        """The user of this role whom all tests share."""
        if (role, clinic) not in self._accounts:
            self._accounts[role, clinic] = self.add_user(role, clinic)
        return self._accounts[role, clinic]

    def token(self, role="clinician", clinic="Sleep clinic"):
        return self.account(role, clinic)["token"]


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
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("Chromium is not on PATH.")
    expect.set_options(timeout=TIMEOUT_MS)
    chromium = playwright.chromium.launch(executable_path=path)
    yield chromium
    chromium.close()


@pytest.fixture(scope="session")
def rest(site, playwright):
    """REST as the shared clinician: `rest.post("patients/", data={...}).json()`."""
    return playwright.request.new_context(
        base_url=f"{site.url}/api/v1/",
        extra_http_headers={"Authorization": f"Bearer {site.token()}"},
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
