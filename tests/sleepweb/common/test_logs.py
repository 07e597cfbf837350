import logging
import shutil
import time
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import pytest

from harness.site import Site
from sleepweb.common.logs import DiscreetFormatter
from tests import world
from tests.world import MARK


def logged(message, error):
    record = logging.LogRecord("x", logging.ERROR, "", 0, "Failed: %s", (message,), error)
    return DiscreetFormatter().format(record)


@pytest.mark.parametrize(
    "message",
    ["/d/SECRET/events/", "/welcome/SECRET/", "/reset/MQ/SECRET/", "/?q=SECRET", "Bearer SECRET"],
)
def test_secrets_and_the_text_of_exceptions_are_hidden(message):
    line = logged(message, (KeyError, KeyError("SECRET"), None))
    assert "SECRET" not in line and "KeyError" in line


def test_an_error_keeps_its_cause_but_not_a_file_name():
    error = ValueError("SECRET")
    error.__cause__ = OSError(28, "SECRET", "SECRET.csv")
    line = logged("", (ValueError, error, None))
    assert "SECRET" not in line and "No space left" in line and "ValueError" in line


def test_a_site_that_works_refuses_and_fails_logs_no_name_token_or_link(tmp_path):
    with Site(tmp_path, SLEEPWEB_LOG_LEVEL="DEBUG", SLEEPWEB_LOG_ERROR_TEXT="false") as site:
        ids, account = world.furnish_site(site)
        token = {"Authorization": f"Bearer {account['token']}"}
        session = {"Cookie": f"sessionid={account['session']}"}
        link = {"Authorization": f"Bearer {ids['link_secret']}"}
        recording = f"{world.API}recordings/{ids['recordings']}"

        def status(path, headers, body=None):
            request = Request(site.url + path, body and body.encode(), headers)
            try:
                return build_opener(ProxyHandler({})).open(request).status
            except HTTPError as error:
                return error.code

        csrf = {"Cookie": f"csrftoken={'a' * 32}", "X-CSRFToken": "a" * 32}
        for _ in range(6):
            locked = status("/login/", csrf, f"username={MARK}&password={MARK}")
        assert locked == 429
        assert status(f"/?q={MARK}", session) == status(f"/d/{ids['d']}/api/", link) == 200
        assert status(f"/d/{ids['d']}/?{ids['link_secret']}", {}, "no=csrf") == 403
        assert status(f"/{MARK}/", session) == 404
        assert status(f"/{MARK}/", session, "no=csrf") == 404
        assert status(f"/?q={MARK}%00", session) == 400
        assert status(f"{world.API}patients/", token, f"identifier={MARK}-1") == 409

        shutil.rmtree(site.data_dir / "files")
        assert status(f"{recording}/file/?name={MARK}", token) >= 500
        assert status(f"{recording}/scorings/", token, "rest_engine=auto") == 202
        deadline = time.monotonic() + 120
        while not any(words in site.log.read_text() for words in ("failed on", "refused its")):
            assert time.monotonic() < deadline
            time.sleep(0.1)

    log = site.log.read_text()
    assert f"{recording}/file/" in log and "FileNotFoundError" in log
    secrets = [MARK, ids["d"], ids["link_secret"], *account.values()]
    assert [secret for secret in secrets if secret in log] == []
