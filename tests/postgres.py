"""A throw-away PostgreSQL cluster on loopback, one per test process. Import the fixtures into a conftest."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
import uuid
from pathlib import Path

import pytest

PASSWORD = "s3cret-of-the-test"


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


def _programs():
    on_path = shutil.which("initdb")
    found = [Path(on_path).resolve()] if on_path else sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    if not found:
        pytest.skip("PostgreSQL is not installed")
    return found[-1].parent


def _owner_of(folder):
    """PostgreSQL refuses to run as root."""
    if not hasattr(os, "geteuid") or os.geteuid() != 0:
        return {}
    import pwd

    account = pwd.getpwnam("nobody")
    os.chown(folder, account.pw_uid, account.pw_gid)
    return {"user": account.pw_uid, "group": account.pw_gid, "extra_groups": []}


def _answers(server, address):
    import psycopg

    while server.poll() is None:
        try:
            psycopg.connect(f"{address}/postgres", connect_timeout=10).close()
            return True
        except psycopg.OperationalError:
            time.sleep(0.05)
    return False


@pytest.fixture(scope="session")
def postgres_server():
    """The server's URL, without a database."""
    pytest.importorskip("psycopg")
    programs = _programs()
    # Not under pytest's own folder, which another account cannot enter.
    with tempfile.TemporaryDirectory(prefix="fibrelab-postgres-") as name:
        folder = Path(name)
        process = {"cwd": folder, "stdout": subprocess.DEVNULL, **_owner_of(folder)}
        (folder / "password").write_text(PASSWORD)
        (folder / "password").chmod(0o644)
        setup = "-D data -U lab -A scram-sha-256 --pwfile password -E UTF8 --no-locale --no-sync"
        subprocess.run([programs / "initdb", *setup.split()], check=True, **process)
        # Another process may take the port between its choice and its use.
        for _ in range(3):
            port = free_port()
            address = f"postgresql://lab:{PASSWORD}@127.0.0.1:{port}"
            options = (
                f"-D data -h 127.0.0.1 -p {port} -F -c unix_socket_directories= -c log_min_messages=panic"
            )
            with subprocess.Popen([programs / "postgres", *options.split()], **process) as server:
                try:
                    if _answers(server, address):
                        yield address
                        return
                finally:
                    server.send_signal(signal.SIGINT)
        pytest.fail("PostgreSQL did not start")


@pytest.fixture
def new_database(postgres_server):
    """Each call gives the URL of an empty database."""
    import psycopg

    names = []

    def create():
        names.append(f"registry_{uuid.uuid4().hex}")
        admin.execute(f"CREATE DATABASE {names[-1]}")
        return f"{postgres_server}/{names[-1]}"

    with psycopg.connect(f"{postgres_server}/postgres", autocommit=True) as admin:
        yield create
        for name in names:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")
