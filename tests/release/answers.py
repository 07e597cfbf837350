"""What a site answers, in a form that can be kept and compared with a later version's."""

import csv
import hashlib
import io
import math
import re

import requests


class Visitor:
    """Calls a site with a token, a browser's cookies or neither."""

    def __init__(self, site, token="", cookies=None):
        self.url, self.session = site.url, requests.Session()
        self.session.trust_env = False  # No proxy.
        # Addresses in the answers then do not depend on the port.
        self.session.headers["Host"] = "localhost"
        self.cookies = dict(cookies or {})
        if token:
            self.session.headers["Authorization"] = f"Bearer {token}"

    def call(self, method, path, expect=(200, 201, 202, 204), **options):
        """A path with no leading slash is under /api/v1/."""
        address = self.url + (path if path.startswith("/") else f"/api/v1/{path}")
        cookies = "; ".join(f"{name}={value}" for name, value in self.cookies.items())
        response = self.session.request(
            method,
            address,
            headers={"Cookie": cookies},
            timeout=180,
            allow_redirects=False,
            **options,
        )
        self.cookies |= response.cookies.get_dict()
        assert response.status_code in expect, (path, response.status_code, response.text[:500])
        return response

    def get(self, path):
        return self.call("GET", path).json()

    def post(self, path, **body):
        response = self.call("POST", path, json=body)
        return response.json() if response.content else None

    def patch(self, path, **body):
        return self.call("PATCH", path, json=body).json()

    def page(self, path):
        return self.call("GET", path).text

    def submit(self, path, **fields):
        """Fill in a page's form. A form that is accepted redirects."""
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', self.page(path))[1]
        self.call("POST", path, expect=[302], data=fields | {"csrfmiddlewaretoken": token})

    def answer(self, path):
        """JSON as it is, a CSV file by column, and any other file as its SHA-256."""
        response = self.call("GET", path)
        if path.endswith(("/file/", ".pdf")) or re.search(r"/versions/\d+/fhir/", path):
            return {"sha256": hashlib.sha256(response.content).hexdigest()}
        if ".csv" in path:
            names, *rows = csv.reader(io.StringIO(response.content.decode("utf-8-sig")))
            return {name: [row[place] for row in rows] for place, name in enumerate(names)}
        return response.json()


def find_losses(released, current, where=""):
    """A line for each value of `released` that `current` has dropped or changed.

    Keys may be added.
    """
    if isinstance(released, dict) and isinstance(current, dict):
        for key, value in released.items():
            if key in current:
                yield from find_losses(value, current[key], f"{where} > {key}")
            else:
                yield f"{where} > {key} is gone"
    elif isinstance(released, list) and isinstance(current, list):
        if len(released) != len(current):
            yield f"{where} had {len(released)} items and has {len(current)}"
            return
        for place, pair in enumerate(zip(released, current, strict=True)):
            yield from find_losses(*pair, f"{where}[{place}]")
    elif not _is_same(released, current):
        yield f"{where} was {released!r:.200} and is {current!r:.200}"


def _is_same(released, current):
    if type(released) is float and type(current) in (int, float):
        return math.isclose(released, current, rel_tol=1e-9)  # Processors differ in the last bits.
    return type(released) is type(current) and released == current


def assert_nothing_lost(losses):
    losses = list(losses)
    assert not losses, "\n".join([f"{len(losses)} differences from the release:", *losses[:40]])
