import json

import fibrelab
from campaigns import batch
from postgres import free_port

ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def test_every_batch_is_stored_once_though_a_dask_worker_is_killed(
    python, flows, new_database, monkeypatch, tmp_path
):
    names = [batch(f"in/{n:02}").name for n in range(12)]
    port = free_port()
    address, url = f"tcp://127.0.0.1:{port}", new_database()
    with monkeypatch.context() as elsewhere:
        (tmp_path / "other machine").mkdir()
        elsewhere.chdir("other machine")
        scheduler = python("-m", "dask", "scheduler", "--port", port, *ON_LOOPBACK)
        worker = ("-m", "dask", "worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", ".")
        workers = [python(*worker, *ON_LOOPBACK) for _ in range(2)]
    for each in workers:
        each.says("Registered to")

    running = flows("run", "in", "--dask", address, "--registry", url, "--formats", "json,html", "--json")
    running.says("[1/12]")
    workers[0].process.kill()
    outcomes = running.ends().batches
    assert "Remove worker" in scheduler.err
    with fibrelab.Registry(url) as registry:
        stored = [(each.batch_id, each.revision, each.version) for each in registry.batches()]
        assert stored[::-1] == [(name, 1, number) for number, name in enumerate(names, start=1)]
        assert registry.verify(reevaluate=True).intact
    assert all(len(each["files"]) == 2 for each in outcomes.values())

    # The scheduler goes too: the batch is named as not done, and nothing hangs.
    workers[1].stop()
    scheduler.says("Remove worker", times=2)
    running = flows("run", batch("late"), "--dask", address, "--json").says("Waiting for a worker")
    scheduler.stop()
    assert running.ends(1).batches["late"]["findings"][0]["code"] == "worker-lost"


def test_a_scheduler_that_does_not_answer_is_named(flows):
    impatient = "from fibrelab_flows import workers; workers._DASK_PATIENCE_S = 0.5"
    ended = flows("run", batch("a"), "--dask", f"127.0.0.1:{free_port()}", "--json", before=impatient).ends(1)
    assert json.loads(ended.out)["findings"][0]["code"] == "dask-unavailable"
