import pytest

from fibrelab.model.finding import FibrelabError
from fibrelab.web.access import Access
from fibrelab.web.tokens import add_token, revoke_token
from stored_batches import evaluation

MATERIALS = "/api/v1/materials"
APPROVE = "/material/approve?mix=M&version=1"


@pytest.fixture
def tokens(tmp_path):
    return tmp_path / "tokens.json"


@pytest.fixture
def secrets(tokens):
    return {
        "write": add_token(tokens, "Laboratory manager", writes=True)[1],
        "read": add_token(tokens, "Designer", writes=False)[1],
    }


def bearing(secret):
    return {"Authorization": f"Bearer {secret}"}


@pytest.mark.parametrize("host", ["localhost:8000", "LOCALHOST", "127.0.0.1:1", "[::1]:8000"])
def test_loopback_answers_to_its_own_names(client, host):
    assert client.get(MATERIALS, headers={"Host": host}).status_code == 200


@pytest.mark.parametrize("host", ["other.invalid", "localhost.other.invalid", "a@localhost", "192.0.2.1", ""])
def test_another_host_is_refused(client, refused, host):
    refused(client.get(MATERIALS, headers={"Host": host}), 400, "host-refused")
    refused(client.get("/static/page.css", headers={"Host": host}), 400, "host-refused")


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.invalid"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "script"},
        {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "iframe"},
    ],
)
def test_another_site_can_neither_read_nor_post(client, refused, headers):
    client.site.registry.store(evaluation())
    refused(client.get(MATERIALS, headers=headers), 403, "origin-refused")
    refused(client.post(APPROVE, data={"by": "NAME"}, headers=headers), 403, "origin-refused")
    assert client.site.registry.material("M@1").status == "draft"


def test_another_site_may_link_to_a_page_but_not_submit_a_form(client, refused):
    headers = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    answer = client.get("/", headers=headers)
    assert answer.status_code == 200
    assert "frame-ancestors 'none'" in answer.headers["Content-Security-Policy"]
    refused(client.post(APPROVE, data={"by": "NAME"}, headers=headers), 403, "origin-refused")


@pytest.mark.parametrize(
    ("host", "names"),
    [("0.0.0.0", []), ("::", []), ("", []), ("192.0.2.1", []), ("127.0.0.1", ["lab.invalid"])],
)
def test_a_server_that_others_can_reach_needs_tokens(tokens, host, names):
    with pytest.raises(FibrelabError, match="fibrelab token add"):
        Access(host, names, tokens)


def test_on_a_network_addresses_and_allowed_names_are_answered(serve, secrets, refused):
    client = serve("0.0.0.0", ["Lab.invalid"])
    client.headers.update(bearing(secrets["read"]))
    for host in ("192.0.2.1:8000", "lab.invalid"):
        assert client.get(MATERIALS, headers={"Host": host}).status_code == 200
    refused(client.get(MATERIALS, headers={"Host": "other.invalid"}), 400, "host-refused")


def test_every_route_asks_for_a_token(serve, secrets, refused):
    client = serve("0.0.0.0")
    for path in (MATERIALS, "/", "/openapi.json", "/docs", "/batch?id=B1", "/materials"):
        refused(client.get(path), 401, "token-missing")
    answer = client.get(MATERIALS, headers=bearing("guess"))
    refused(answer, 401, "token-invalid")
    assert answer.headers["WWW-Authenticate"] == "Bearer"
    assert client.get("/static/%2e%2e/access.py").status_code == 404


def test_a_read_only_token_cannot_write(serve, secrets, refused, upload, example):
    client = serve()
    client.site.registry.store(evaluation())
    client.headers.update(bearing(secrets["read"]))
    assert "Approve for design" not in client.get("/material?mix=M").text
    refused(upload(client, example()), 403, "token-read-only")
    refused(client.post(APPROVE), 403, "token-read-only")


def test_every_step_carries_the_tokens_name_whatever_is_typed(named, serve, secrets, upload, example):
    client = serve()
    client.headers.update(bearing(secrets["write"]))
    upload(client, example())
    client.post("/material/approve?mix=C30-PF6&version=1", data={"by": "Someone else"})
    client.post("/batch/issue?id=example-3-2&revision=1", data={"by": "Someone else"})
    registry = client.site.registry
    steps = [(step.status, step.by) for step in registry.material("C30-PF6").history]
    assert steps == [("draft", "Laboratory manager"), ("approved", "Laboratory manager")]
    assert registry.reports()[0].issued_by == "Laboratory manager"


def test_a_browser_signs_in_until_its_token_is_revoked(serve, secrets, tokens, refused):
    client = serve()
    asked = client.get("/materials?search=x", headers={"Accept": "text/html"})
    assert asked.headers["Location"] == "/sign-in?to=%2Fmaterials%3Fsearch%3Dx"
    refused(client.post("/sign-in", data={"token": "guess"}), 401, "token-invalid")
    answer = client.post("/sign-in", data={"token": secrets["read"], "to": "//other.invalid"})
    assert answer.headers["Location"] == "/"
    assert "HttpOnly" in answer.headers["Set-Cookie"]
    assert secrets["read"] not in answer.headers["Set-Cookie"]
    assert "Designer, read only" in client.get("/").text
    revoke_token(tokens, "designer")
    refused(client.get("/"), 401, "token-missing")


def test_a_lost_or_damaged_file_of_tokens_opens_nothing(serve, secrets, tokens, refused):
    client = serve()
    tokens.write_text("{")
    refused(client.get(MATERIALS), 500, "tokens-damaged")
    tokens.unlink()
    refused(client.get(MATERIALS, headers=bearing(secrets["read"])), 401, "token-invalid")


def test_an_upload_over_the_limit_is_refused_whether_or_not_it_states_its_length(serve, upload, refused):
    client = serve(limit_mb=1)
    assert "1 MB" in refused(upload(client, {"B.csv": bytes(1_000_001)}), 413, "input-too-large")
    opening = b'--x\r\nContent-Disposition: form-data; name="f"; filename="B.csv"\r\n\r\n'
    parts = iter([opening, bytes(600_000), bytes(600_000), b"\r\n--x--\r\n"])
    answer = client.post(
        "/api/v1/batches", content=parts, headers={"Content-Type": "multipart/form-data; boundary=x"}
    )
    refused(answer, 413, "input-too-large")
    assert "Up to 1 MB" in client.get("/enter").text
