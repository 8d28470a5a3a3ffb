import json
import shutil
from collections import Counter
from pathlib import Path

import fibrelab
from campaigns import all_gone, batch, change, codes, until
from postgres import PASSWORD
from stored_batches import outsider

JSON = ("--formats", "json", "--json")


def finished_tasks(history, count):
    def finished():
        runs = [run for run in history("task_runs") if run["state_type"] in ("COMPLETED", "FAILED")]
        return len(runs) == count and runs

    return Counter(
        (run["name"].split("-")[0], run["state_type"], run["run_count"]) for run in until(finished)
    )


def test_the_flow_gives_what_the_plain_command_gives(flows, cli, root, history):
    for name in ("example-3-1", "example-3-2", "troubled"):
        shutil.copytree(root / "raw_data" / name, f"in/{name}")
    batch("in/m1", "<b>[1](x)|")
    batch("in/m2")
    plain = cli("run", "in", "--out", "plain", "--registry", "plain.db", *JSON).json["batches"]
    ended = flows("run", "in", "--jobs", "2", *JSON).ends()
    for theirs, ours in zip(plain, ended.batches.values(), strict=True):
        assert [ours[key] for key in ("results", "stored", "findings")] == [
            theirs[key] for key in ("results", "stored", "findings")
        ]
        assert Path(ours["files"][0]).read_bytes() == Path(theirs["files"][0]).read_bytes()
    assert [run["state_type"] for run in history()] == ["COMPLETED"]
    steps = ("read", "prepare", "evaluate", "report", "register", "write")
    assert finished_tasks(history, 30) == {(step, "COMPLETED", 1): 5 for step in steps}
    summaries = {each["data"].partition("\n")[0]: each["data"] for each in history("artifacts")}
    assert len(summaries) == 5
    assert "SS 674 R17/R38; Annex L 7d; MC2010 7d." in summaries["# Batch example-3-1"]
    assert r"# Batch \<b\>\[1\](x)\|" in summaries


def test_bad_batches_stop_no_other_are_not_retried_and_fail_the_run(flows, history):
    (batch("in/a-settings") / "batch.toml").write_text("colour = 1")
    (batch("in/b-beam") / "B01.csv").write_text("no numbers")
    batch("in/c-good")
    batch("in/d-same-id", "c-good")
    ended = flows("run", "in", "missing", *JSON).ends(1)
    assert {name: (each["complete"], codes(each)) for name, each in ended.batches.items()} == {
        "a-settings": (False, ["settings-invalid"]),
        "b-beam": (False, []),
        "c-good": (True, []),
        "d-same-id": (False, ["batch-id-taken"]),
        "missing": (False, ["no-batch"]),
    }
    (run,) = history()
    assert run["state_type"] == "FAILED"
    assert "Batches not complete (4 of 5)" in run["state"]["message"]
    failed = {key for key in finished_tasks(history, 20) if key[1] == "FAILED"}
    assert failed == {("read", "FAILED", 1), ("evaluate", "FAILED", 1)}


def test_passing_faults_are_retried_and_no_password_is_told(flows, history, new_database, postgres_server):
    url = new_database()
    allow = f"ALTER DATABASE {url.rpartition('/')[2]} ALLOW_CONNECTIONS"
    Path("reports/a/results.json").mkdir(parents=True)
    with outsider(f"{postgres_server}/postgres") as admin:
        admin.execute(f"{allow} false")
        running = flows("run", batch("a"), "--registry", url, *JSON).says("Will try again: The registry")
        admin.execute(f"{allow} true")
    running.says("Will try again: reports")
    Path("reports/a/results.json").rmdir()
    assert running.ends().batches["a"]["stored"]["new"]
    assert {step for step, _, tries in finished_tasks(history, 6) if tries > 1} == {"register", "write"}
    told = [running.out, running.err, Path("reports/a/.receipt.json").read_text()]
    assert PASSWORD not in json.dumps([told, history(), history("task_runs"), history("artifacts")])


def test_only_unchanged_work_is_skipped(flows):
    def redone(*arguments, **options):
        ended = flows("run", "in", *JSON, *arguments, **options).ends()
        return {
            name: each["stored"]["new"] for name, each in ended.batches.items() if codes(each) != ["skipped"]
        }

    for name in ("changed", "deleted", "edited", "overtaken", "same"):
        batch(f"in/{name}")
    assert len(redone()) == 5
    change("in/changed")
    Path("reports/deleted/results.json").unlink()
    Path("reports/edited/results.json").write_text("{}")
    change(batch("elsewhere/overtaken"))
    fibrelab.run("elsewhere", formats=[])
    assert redone() == {"changed": True, "deleted": False, "edited": False, "overtaken": True}
    newer = "import fibrelab.version; fibrelab.version.VERSION = '99.0.0'"
    assert list(redone(before=newer).values()) == [False] * 5
    Path("registry.db").unlink()
    assert list(redone(before=newer).values()) == [True] * 5
    assert list(redone("--formats", "json,xlsx", before=newer).values()) == [False] * 5


def test_a_killed_campaign_leaves_no_worker_and_resumes_even_when_a_worker_dies(flows):
    names = [batch(f"in/{n:02}").name for n in range(24)]
    first = flows("run", "in", "--jobs", "2", *JSON).says("[2/24]")
    workers = first.process.children(recursive=True)
    first.process.kill()
    assert workers and all_gone(workers)

    second = flows("run", "in", "--jobs", "2", *JSON)
    second.until(lambda: spawned(second))
    spawned(second)[0].kill()
    assert codes(second.ends().batches["01"]) == ["skipped"]
    with fibrelab.Registry("registry.db") as registry:
        assert [(each.batch_id, each.revision) for each in registry.batches()] == [
            (n, 1) for n in names[::-1]
        ]


def spawned(running):
    return [child for child in running.process.children() if "spawn_main" in " ".join(child.cmdline())]


LOCKED_ONCE = """
import pathlib
read, held = pathlib.Path.read_bytes, ["B02.csv"]
def read_bytes(path):
    if path.name in held:
        fault = PermissionError(13, "The file is being used by another process", held.pop())
        fault.winerror = 32
        raise fault
    return read(path)
pathlib.Path.read_bytes = read_bytes"""


def test_an_export_that_windows_holds_locked_is_read_again(flows):
    batch("b")
    (outcome,) = flows("run", "b", *JSON, before=LOCKED_ONCE).ends().batches.values()
    assert [each["status"] for each in outcome["results"]["specimens"]] == ["valid"] * 5
