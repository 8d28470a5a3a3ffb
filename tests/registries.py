"""Fixtures that give an empty or a filled registry, on each kind of database."""

import uuid

import pytest

from fibrelab.actions.registry import Registry, database_of
from fibrelab.model.batch import Source
from fibrelab.model.qa import Period
from fibrelab.registry import machines, projects, refusals, reports
from fibrelab.registry.ledger import new_entry
from fibrelab.registry.numbering import set_next
from stored_batches import evaluation


@pytest.fixture(params=["sqlite", "postgresql"])
def new_location(request, tmp_path):
    if request.param == "postgresql":
        return request.getfixturevalue("new_database")
    return lambda: str(tmp_path / f"{uuid.uuid4().hex}.db")


@pytest.fixture
def location(new_location):
    return new_location()


@pytest.fixture
def registry(location):
    with Registry(location, create=True) as opened:
        yield opened


@pytest.fixture
def filled(registry):
    """With a row in every table, in five entries."""
    registry.store(evaluation("B1"))
    registry.approve("M@1", by="Engineer")
    registry.store_report("B1", by="Manager", render=lambda issue: {"report.pdf": b"%PDF"})
    with new_entry(database_of(registry), "check Tunnel") as entry:
        inputs = projects.Inputs(Source("tunnel", {"project.toml": b"%PDF"}), projects.Folder())
        projects.store(entry, "Tunnel", "{}", {"P1": "conforms"}, (inputs, "folder", "Engineer"))
        key = {"project_id": "Tunnel", "revision": 1}
        reports.issue_for_project(entry, key, Period(), "Manager", None, None, lambda _: {"qa.pdf": b"%PDF"})
        machines.keep(entry, "key", machines.Machine(headings=[["F", "w"]], channels={"load": 1}))
        set_next(entry, "OLD-2020-0007", "Manager")
        refusals.add(entry, evaluation("B1", f_R1=(2.0, 5.5, 6.0)), "api", 1)
        refusals.settle(entry, *refusals.every(entry.connection))
    registry.store(evaluation("B2", f_R1=(5.1, 5.6, 6.1)))
    return registry
