"""Waitress as the site sets it up, around a stand-in application."""

import socket
import tempfile
import threading
from http.client import HTTPConnection

import pytest

from sleepweb.operations import server


@pytest.fixture
def serving(settings, monkeypatch):
    """A function that sends a request, and the event for which every POST waits."""
    settings.MAX_UPLOAD_BYTES = 2**20
    monkeypatch.setattr(tempfile, "tempdir", tempfile.tempdir)
    go_on, connections = threading.Event(), []

    def application(environ, start_response):
        if environ["REQUEST_METHOD"] == "POST":
            go_on.wait(120)
        start_response("200 OK", [("Content-Length", "0")])
        return []

    def send(method, **headers):
        connections.append(HTTPConnection(*listener.getsockname(), timeout=60))
        connections[-1].request(method, "/", headers=headers)
        return connections[-1]

    listener = socket.create_server(("127.0.0.1", 0))
    site = server.build_server(application, listener)
    thread = threading.Thread(target=site.run, daemon=True)
    thread.start()
    yield send, go_on
    go_on.set()
    for connection in connections:
        connection.close()
    site.task_dispatcher.shutdown()
    site.trigger.pull_trigger(site.close)
    thread.join(10)


def test_a_page_is_served_while_uploads_wait(serving):
    send, go_on = serving
    multipart = {"Content-Type": "multipart/form-data; boundary=x"}
    uploads = [send("POST", **multipart) for _ in range(3 * server.PAGE_THREADS)]
    assert send("GET").getresponse().status == 200
    go_on.set()
    assert {upload.getresponse().status for upload in uploads} == {200}


def test_too_large_an_upload_is_refused_with_the_limit(serving):
    send, _ = serving
    answer = send("POST", **{"Content-Length": str(2**21)}).getresponse()
    assert answer.status == 413 and b"at most 1 MB" in answer.read()
