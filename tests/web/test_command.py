import hashlib
import json
import subprocess
import sys

import httpx

from fibrelab.web.server import listen


def test_a_token_is_shown_once_and_kept_as_its_hash(cli, tmp_path):
    secret = cli("token", "add", "LIMS", "--write", "--json").json["token"]
    kept = (tmp_path / "tokens.json").read_text()
    assert secret not in kept
    assert hashlib.sha256(secret.encode()).hexdigest() in kept
    assert cli("token", "add", "lims", "--json").json["findings"][0]["code"] == "token-exists"
    assert cli("token", "add", " ", "--json").json["findings"][0]["code"] == "value-invalid"
    assert cli("token", "add", "Designer").out.startswith("fl_")
    listing = cli("token", "list", "--json").json["tokens"]
    assert [(each["name"], each["writes"]) for each in listing] == [("LIMS", True), ("Designer", False)]
    assert cli("token", "revoke", "LIMS").status == 0
    assert "LIMS" not in cli("token", "list").out
    assert cli("token", "revoke", "LIMS").status == 1


def test_it_does_not_start_on_another_address_without_tokens(cli, tmp_path):
    ended = cli("serve", "--host", "192.0.2.1", "--json")
    assert (ended.status, ended.json["findings"][0]["code"]) == (1, "tokens-missing")
    assert not list(tmp_path.iterdir())


def test_a_mistyped_file_of_tokens_does_not_leave_the_server_open(cli):
    assert cli("serve", "--port", 0, "--tokens", "tokns.json").status == 2


def test_a_port_in_use_and_a_faulty_certificate_are_named(cli):
    with listen("127.0.0.1", 0) as taken:
        assert "--port" in cli("serve", "--port", taken.getsockname()[1]).err
    assert "none.pem" in cli("serve", "--port", 0, "--certificate", "none.pem").err


def test_it_serves_on_loopback_by_default():
    command = [sys.executable, "-m", "fibrelab", "serve", "--port", "0", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            url = json.loads("".join(server.stdout.readline() for _ in range(4)))["url"]
            assert url.startswith("http://127.0.0.1:")
            assert httpx.get(f"{url}/api/v1/materials", trust_env=False, timeout=60).json()["total"] == 0
        finally:
            server.terminate()


def test_other_commands_do_not_import_the_server():
    script = "import sys, fibrelab.cli; sys.exit(any(m.startswith(('fibrelab.web', 'fastapi')) for m in sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
