"""Fixtures that give an empty or a filled registry, on each kind of database."""

import uuid

import pytest

from fibrelab.actions.registry import Registry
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
    registry.store_project("Tunnel", "{}", {"P1": "conforms"})
    registry.store(evaluation("B2", f_R1=(5.1, 5.6, 6.1)))
    return registry
