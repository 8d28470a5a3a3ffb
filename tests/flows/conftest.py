"""Prefect runs only in child processes, with a home of its own, so that it cannot touch the user's."""

import os
import sys
import uuid

import httpx
import pytest

from campaigns import FLOWS, Running
from postgres import free_port, new_database, postgres_server  # noqa: F401


@pytest.fixture(scope="session")
def environment(tmp_path_factory):
    kept = {name: value for name, value in os.environ.items() if not name.startswith(("PREFECT", "FIBRELAB"))}
    return kept | {
        "PREFECT_HOME": str(tmp_path_factory.mktemp("prefect")),
        "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
        "DO_NOT_TRACK": "1",
        "PYTHONUTF8": "1",
        "no_proxy": "127.0.0.1",
    }


@pytest.fixture(scope="session")
def api(environment, tmp_path_factory):
    """A client of a real `prefect server start`."""
    port = free_port()
    command = [
        sys.executable,
        "-m",
        "prefect",
        "server",
        "start",
        "--host",
        "127.0.0.1",
        "--port",
        port,
        "--no-ui",
    ]
    quick = {"PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "0.5"}
    server = Running(command, environment | quick, tmp_path_factory.mktemp("server") / "log")
    with httpx.Client(base_url=f"http://127.0.0.1:{port}/api", trust_env=False, timeout=60) as client:

        def answers():
            try:
                return client.get("health").is_success
            except httpx.TransportError:
                return False

        try:
            server.until(answers)
            yield client
        finally:
            server.stop()


@pytest.fixture
def python(environment, tmp_path_factory):
    """Start Python with arguments and further variables. Whatever still runs is stopped after the test."""
    started, logs = [], tmp_path_factory.mktemp("logs")

    def start(*arguments, **variables):
        started.append(
            Running([sys.executable, *arguments], environment | variables, logs / uuid.uuid4().hex)
        )
        return started[-1]

    yield start
    for each in started:
        each.stop()


@pytest.fixture
def flows(python, api):
    """Start `fibrelab-flows` against the real server, after the Python statements in `before`."""

    def start(*arguments, before=None, **variables):
        program = ("-c", f"from fibrelab_flows.cli import main; {before}; exit(main())") if before else FLOWS
        if before:
            # Those statements may import Prefect before the command has quietened it.
            variables["PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL"] = "CRITICAL"
        return python(*program, *arguments, PREFECT_API_URL=str(api.base_url), **variables)

    return start


@pytest.fixture
def history(api):
    """The flow runs since the test began, or the task runs or artifacts of the last of them."""

    def find(kind, **query):
        return api.post(f"{kind}/filter", json=query).raise_for_status().json()

    earlier = {run["id"] for run in find("flow_runs")}

    def look(kind="flow_runs"):
        runs = [run for run in find("flow_runs", sort="START_TIME_ASC") if run["id"] not in earlier]
        if kind == "flow_runs":
            return runs
        return find(kind, **{kind: {"flow_run_id": {"any_": [runs[-1]["id"]]}}})

    return look
