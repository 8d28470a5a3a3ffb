import re
import threading
from contextlib import ExitStack, closing
from html.parser import HTMLParser

import httpx
import pytest

from browsing import browser, page  # noqa: F401
from fibrelab.web.access import Access
from fibrelab.web.server import address_of, listen, server_for
from fibrelab.web.site import Site
from fibrelab.web.workers import Workers


@pytest.fixture(scope="session")
def workers():
    with closing(Workers()) as started:
        yield started


@pytest.fixture
def serve(tmp_path, workers):
    """Start a real server on loopback, under the rules for `host`, and give a client with the server's `site`."""
    with ExitStack() as stopping:

        def start(host="127.0.0.1", names=(), limit_mb=200):
            folder = tmp_path / "laboratory"
            site = Site(None, folder, Access(host, names, tmp_path / "tokens.json"), workers, limit_mb)
            stopping.enter_context(site.registry)
            listening, server = listen("127.0.0.1", 0), server_for(site)
            address = address_of(listening)
            thread = threading.Thread(target=server.run, args=([listening],))
            thread.start()
            stopping.callback(thread.join)
            stopping.callback(setattr, server, "should_exit", True)
            client = stopping.enter_context(httpx.Client(base_url=address, timeout=300, trust_env=False))
            client.site = site
            assert client.get("/static/icon.svg").status_code == 200
            return client

        yield start


@pytest.fixture
def client(serve):
    return serve()


@pytest.fixture
def example(root):
    """The files of an example batch, by name."""

    def files(name="example-3-2", pattern="*"):
        return {path.name: path.read_bytes() for path in sorted((root / "raw_data" / name).glob(pattern))}

    return files


@pytest.fixture
def upload():
    def post(client, files, **options):
        return client.post("/api/v1/batches", files=[("files", each) for each in files.items()], **options)

    return post


@pytest.fixture
def refused():
    """The message of an answer that must be a refusal with this status and code."""

    def message(answer, status, code):
        assert (answer.status_code, answer.json()["findings"][0]["code"]) == (status, code), answer.text
        return answer.json()["findings"][0]["message"]

    return message


class Form(HTMLParser):
    """The form for a batch as a browser without scripts would hold it."""

    def __init__(self, client, answer):
        super().__init__()
        self.client, self.answer, self.values, self.mistaken = client, answer, {}, set()
        self.action = self._select = None
        self.feed(answer.text)
        self.text = " ".join(re.sub(r"<[^>]*>", "", answer.text).split())

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if "aria-invalid" in given:
            self.mistaken.add(given["name"])
        if given.get("id") == "entry":
            self.action = given["action"]
        elif tag == "select":
            self._select = given["name"]
            if "multiple" in given:
                self.values[self._select] = []
        elif tag == "option" and isinstance(self.values.get(self._select), list):
            self.values[self._select] += [given["value"]] * ("selected" in given)
        elif tag == "option" and self._select and ("selected" in given or self._select not in self.values):
            self.values[self._select] = given.get("value", "")
        elif tag == "input" and (given.get("type") not in ("file", "checkbox") or "checked" in given):
            self.values[given["name"]] = given.get("value", "")

    def handle_endtag(self, tag):
        if tag == "select":
            self._select = None

    def post(self, typed=None, files=None):
        parts = [("files", each) for each in (files or {}).items()]
        answer = self.client.post(self.action, data=self.values | (typed or {}), files=parts)
        return Form(self.client, answer)

    def save(self, typed=None):
        return self.post({"evaluate": ""} | (typed or {}))


@pytest.fixture
def form(client):
    def opened(path="/enter", **query):
        return Form(client, client.get(path, params=query))

    return opened


@pytest.fixture
def named(tmp_path):
    """The laboratory has a name, without which the page issues nothing."""
    (tmp_path / "lab.toml").write_text('[laboratory]\nname = "Example Laboratory"\n')
