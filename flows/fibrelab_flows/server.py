"""The Prefect server that a command works with: the one that is set up, else a temporary one."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from prefect import get_client
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker
from prefect.settings import get_current_settings, temporary_settings

from fibrelab.model.finding import FibrelabError, UnavailableError
from fibrelab.registry.location import printable


def configured_url() -> str | None:
    """From PREFECT_API_URL or the active Prefect profile."""
    return get_current_settings().api.url or None


@contextmanager
def connected() -> Iterator[None]:
    with ExitStack() as stack:
        if configured_url():
            _require_answer()
        else:
            stack.enter_context(temporary_settings({"api.url": stack.enter_context(_temporary_server())}))
            # These would otherwise go on sending, at exit, to a server that has gone.
            stack.callback(APILogWorker.drain_all)
            stack.callback(EventsWorker.drain_all)
        with explained():
            yield


@contextmanager
def explained() -> Iterator[None]:
    """A server that has gone shows as any of several exceptions, so it is asked."""
    try:
        yield
    except FibrelabError:
        raise
    except Exception:
        _require_answer()
        raise


def _require_answer() -> None:
    with get_client(sync_client=True) as client:
        fault = client.api_healthcheck()
    if fault:
        raise UnavailableError.of(
            "prefect-unavailable",
            f"The Prefect server {printable(str(configured_url()))} does not answer ({fault}).",
            "Start it with `prefect server start`, or unset PREFECT_API_URL to use a temporary one.",
        )


@contextmanager
def _temporary_server() -> Iterator[str]:
    # A company's proxy cannot reach this machine's loopback.
    direct = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
    os.environ["no_proxy"] = ",".join(filter(None, [direct, "127.0.0.1"]))
    with (
        tempfile.TemporaryFile("w+", errors="replace") as log,
        subprocess.Popen(
            [sys.executable, "-P", "-m", "fibrelab_flows.temporary_server"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            text=True,
            env=os.environ | {"PREFECT_UI_ENABLED": "false"},
        ) as server,
    ):
        port = next((line.strip() for line in server.stdout or () if line.strip().isdecimal()), None)
        if port is None:
            log.seek(0)
            cause = [line.strip() for line in log if "Error" in line][-1:] or ["no cause given"]
            raise FibrelabError.of(
                "prefect-unavailable",
                f"Prefect's temporary server did not start ({cause[0]}).",
                f"It keeps its database in {get_current_settings().home}; set PREFECT_HOME to a new folder "
                "that you can write to.",
            )
        yield f"http://127.0.0.1:{port}/api"
