import json
import signal
from pathlib import Path

import fibrelab
from campaigns import batch, change
from fibrelab.actions.revise import revised
from fibrelab.model.results import Evaluation

WATCH = ("watch", "inbox", "--settle", "0.5", "--out", "inbox/reports", "--formats", "json,xlsx", "--json")


def arrive(name, batch_id=None):
    """At once, so that the test does not depend on how quickly files are copied."""
    batch("arriving", batch_id).rename(f"inbox/{name}")


def revisions():
    with fibrelab.Registry("registry.db") as registry:
        return {each.batch_id: each.revision for each in registry.batches()}


def test_an_inbox_loses_and_doubles_nothing_across_a_restart(flows):
    Path("inbox").mkdir()
    first = flows(*WATCH).says("Watching")
    arrive("b")
    first.says("b: done")
    change("inbox/b")
    arrive("c")
    first.says("b: done", times=2).says("c: done")
    first.process.kill()
    assert revisions() == {"b": 2, "c": 1}

    change("inbox/c")
    arrive("d")
    arrive("a-copy", "b")
    second = flows(*WATCH).says('{"batches"', times=3).says("b: unchanged")
    second.process.send_signal(signal.SIGINT)
    told = [json.loads(line)["batches"][0] for line in second.ends().out.splitlines()]
    assert {Path(each["folder"]).name: each["complete"] for each in told} == {
        "a-copy": False,
        "c": True,
        "d": True,
    }
    assert revisions() == {"b": 2, "c": 2, "d": 1}


def test_a_batch_waits_for_its_registry(flows):
    Path("inbox").mkdir()
    Path("registry.db").mkdir()
    arrive("Pr\udcfcfung 5%41", "a")  # Named in Latin-1.
    impatient = "from fibrelab_flows import watching; watching._AGAIN_AFTER_S = 0.5"
    running = flows(*WATCH, before=impatient).says("registry-invalid")
    Path("registry.db").rmdir()
    running.says("fung 5%41: done")
    assert revisions() == {"a": 1}


def test_a_restart_does_not_bring_back_a_beam_that_the_page_excluded(flows):
    Path("inbox").mkdir()
    arrive("b")
    flows(*WATCH).says("b: done").process.kill()
    with fibrelab.Registry("registry.db") as registry:
        source, results = revised(
            registry.source("b"), registry.results("b"), {"B02": {"exclude": "Honeycomb"}}
        )
        registry.store(Evaluation(results, {}, source), origin="page", after=1)
    flows(*WATCH).says("revised-elsewhere")
    assert revisions() == {"b": 2}
    assert (
        json.loads(Path("inbox/reports/b/results.json").read_text())["specimens"][1]["status"] == "excluded"
    )
