"""Running `fibrelab-flows` and its services as processes, and batches for them to work on."""

import json
import shutil
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import psutil

FLOWS = ("-m", "fibrelab_flows")
_EXAMPLE = Path(__file__).resolve().parents[1] / "raw_data" / "example-3-2"
_PATIENCE_S = 240


def batch(folder, batch_id=None):
    """Five simulated beams of mix M."""
    shutil.copytree(_EXAMPLE, folder)
    named = f"id = {json.dumps(batch_id)}\n" if batch_id else ""
    (Path(folder) / "batch.toml").write_text(f'{named}simulated = true\n[mix]\nid = "M"\n')
    return Path(folder)


def change(folder):
    with (Path(folder) / "batch.toml").open("a") as settings:
        settings.write("# reviewed\n")


def until(condition):
    """The limit is there so that a fault ends the test, and says nothing about speed."""
    limit = time.monotonic() + _PATIENCE_S
    while not (found := condition()):
        assert time.monotonic() < limit, "waited in vain"
        time.sleep(0.05)
    return found


class Running:
    def __init__(self, command, environment, log):
        self._out, self._err = log.with_suffix(".out"), log.with_suffix(".err")
        with self._out.open("wb") as out, self._err.open("wb") as err:
            self.process = psutil.Popen(
                [str(part) for part in command],
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
                env=environment,
                start_new_session=True,
            )

    @property
    def out(self):
        return self._out.read_text(encoding="utf-8")

    @property
    def err(self):
        return self._err.read_text(encoding="utf-8")

    @property
    def batches(self):
        return {Path(each["folder"]).name: each for each in json.loads(self.out)["batches"]}

    def until(self, condition):
        until(lambda: condition() or self.process.poll() is not None)
        assert condition(), self.out + self.err

    def says(self, text, times=1):
        self.until(lambda: (self.out + self.err).count(text) >= times)
        return self

    def ends(self, status=0):
        ended, printed = self.process.wait(_PATIENCE_S), self.out + self.err
        assert ended == status, printed
        assert "Traceback" not in printed and "internal-error" not in printed, printed
        return self

    def stop(self):
        if self.process.poll() is None:
            for process in [*self.process.children(recursive=True), self.process]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            self.process.wait()


def all_gone(processes):
    def gone(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return until(lambda: all(map(gone, processes)))


def codes(outcome):
    return [finding["code"] for finding in outcome["findings"]]
