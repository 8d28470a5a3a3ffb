import json
import os
import signal
from pathlib import Path

import pytest

from campaigns import FLOWS, all_gone, batch
from postgres import free_port


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return str(tmp_path_factory.mktemp("unused") / "prefect")


def test_with_no_set_up_a_temporary_server_comes_and_goes_unseen(python, home):
    running = python(*FLOWS, "run", batch("a"), "--json", PREFECT_HOME=home).says("[1/1]")
    servers = running.process.children()
    assert running.ends().err == "[1/1] a: done\n"
    assert servers and all_gone(servers)
    names = [Path(file).name for file in running.batches["a"]["files"]]
    assert names == ["results.json", "report.html", "report.pdf", "results.xlsx"]


@pytest.mark.parametrize("way", ["interrupted", "killed"])
def test_the_temporary_server_ends_with_the_command(python, home, way):
    for n in range(10):
        batch(f"in/{n}")
    running = python(*FLOWS, "run", "in", "--formats", "html", "--jobs", "1", PREFECT_HOME=home).says(
        "[1/10]"
    )
    servers = running.process.children()
    if way == "killed":
        running.process.kill()
    else:
        os.killpg(running.process.pid, signal.SIGINT)
    running.ends(-signal.SIGKILL if way == "killed" else 130)
    assert servers and all_gone(servers)


def test_a_server_that_does_not_answer_is_named(python):
    url = f"http://127.0.0.1:{free_port()}/api"
    ended = python(*FLOWS, "run", batch("a"), "--json", PREFECT_API_URL=url).ends(1)
    (finding,) = json.loads(ended.out)["findings"]
    assert finding["code"] == "prefect-unavailable"
    assert url in finding["message"]


def test_analytics_are_off_whatever_the_environment_says(python):
    script = (
        "import os, fibrelab_flows.server; from prefect.settings import get_current_settings as settings;"
        "print(settings().server.analytics_enabled, os.environ['DO_NOT_TRACK'], end='')"
    )
    # CI keeps Prefect quiet here even if the package should fail to.
    assert (
        python("-c", script, PREFECT_SERVER_ANALYTICS_ENABLED="true", DO_NOT_TRACK="", CI="1").ends().out
        == "False 1"
    )


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        (["run", "a", "--formats", "doc"], "no format"),
        (["run", "a", "--jobs", "2", "--dask", "127.0.0.1:1"], "either"),
        (["watch", "missing"], "does not exist"),
        (["watch", ".", "--out", "."], "inbox cannot lie"),
        (["run", "a", "--cron", "nightly"], "not a schedule"),
        (["run", "a", "--cron", "0 2 * * *"], "permanent server"),
    ],
)
def test_wrong_usage_starts_nothing(python, arguments, hint):
    assert hint in python(*FLOWS, *arguments).ends(2).err
