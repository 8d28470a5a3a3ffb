import json
import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from fibrelab.cli import main

# As the command does. With a process on every core, threads make the matrix work many times slower.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parents[1]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _no_skips_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _no_skips_in_ci((yield))


def _no_skips_in_ci(report):
    """CI provides every service, browser and file, so a skip there is a hole in the checks."""
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    """No test can touch the user's registry or write into the checkout."""
    monkeypatch.delenv("FIBRELAB_REGISTRY", raising=False)
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    if not (folder / "curves").is_dir():
        pytest.skip("the third-party test files are not in ../shared")
    return folder


@dataclass
class Ended:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run the `fibrelab` command in this process."""

    def run(*arguments):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        ended = Ended(status, *capsys.readouterr())
        assert "internal-error" not in ended.out + ended.err, ended.out + ended.err
        return ended

    return run
