"""An evaluation that lasts until the test ends it. A worker imports it by name."""

import time

from fibrelab.evaluation.batch import evaluate


def results_of(folder, source):
    if source.name == "long":
        (folder / "started").touch()
        while not (folder / "released").exists():
            time.sleep(0.02)
    return evaluate(source).results
