import os
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial

import pytest

from fibrelab.model.finding import UnavailableError
from fibrelab.web import jobs
from fibrelab.web.shelf import Shelf
from fibrelab.web.workers import Workers
from web import held

READ = (
    "/api/v1/materials",
    "/api/v1/materials/C30-PF6?version=1",
    "/api/v1/materials/C30-PF6/parameters?code=ss674&version=1",
    "/api/v1/batches/example-3-2",
    "/materials",
    "/",
)


def test_twenty_clients_read_during_uploads(client, example, upload):
    upload(client, example())
    records = example(pattern="B0*")
    with ThreadPoolExecutor(26) as threads:
        uploads = [threads.submit(upload, client, records, data={"id": f"batch {n}"}) for n in range(6)]

        def read():
            statuses = []
            while not statuses or not all(each.done() for each in uploads):
                statuses += [client.get(path).status_code for path in READ]
            return statuses

        readers = [threads.submit(read) for _ in range(20)]
    assert {status for each in readers for status in each.result()} == {200}
    assert [each.result().status_code for each in uploads] == [201] * 6
    assert client.site.registry.verify().intact


def test_a_long_evaluation_blocks_neither_readers_nor_other_uploads(
    client, example, upload, monkeypatch, tmp_path
):
    monkeypatch.setattr(jobs, "results_of", partial(held.results_of, tmp_path))
    with ThreadPoolExecutor() as threads:
        long = threads.submit(upload, client, example(pattern="B0*"), data={"id": "long"})
        try:
            while not (tmp_path / "started").exists() and not long.done():
                time.sleep(0.02)
            assert upload(client, example()).status_code == 201
            assert [client.get(path).status_code for path in READ] == [200] * len(READ)
            assert not long.done()
        finally:
            (tmp_path / "released").touch()
    assert long.result().status_code == 201


def test_the_work_goes_on_after_a_worker_has_died():
    with closing(Workers()) as workers:
        with pytest.raises(UnavailableError, match="Try again"):
            workers.run(os._exit, 1)
        assert workers.run(abs, -3) == 3


def test_a_full_shelf_drops_what_was_not_asked_for_the_longest():
    shelf = Shelf(10)
    shelf.put("a", 1, 4)
    shelf.put("b", 2, 4)
    shelf.get("a")
    shelf.put("c", 3, 4)
    shelf.put("c", 3, 4)
    assert [shelf.get(key) for key in "abc"] == [1, None, 3]
