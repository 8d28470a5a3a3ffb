"""Evaluations with chosen strengths, and ways to look behind a registry, for tests of what stores them."""

import sqlite3
from contextlib import closing, contextmanager

import pytest

from fibrelab.evaluation.series import summarise
from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError
from fibrelab.model.results import BatchDetails, Evaluation, RawFile, Results, SpecimenResult
from fibrelab.model.settings import Mix, Options
from fibrelab.version import VERSION


def evaluation(
    batch_id="B1",
    mix="M",
    f_R1=(5.0, 5.5, 6.0),
    *,
    ratio=1.0,
    files=None,
    beams=None,
    findings=(),
    complete=True,
    program_version=VERSION,
    **settings,
):
    """`ratio` is f_R3 / f_R1. `beams` holds further fields of a beam, by its position."""
    mix = Mix(id=mix) if isinstance(mix, str) else mix
    records = {f"{n}.csv": f"{batch_id},{n},{value}\r\n".encode() for n, value in enumerate(f_R1)}
    source = Source(name=batch_id, files=records | (files or {}))
    specimens = tuple(
        SpecimenResult(
            id=f"S{n}",
            file=f"{n}.csv",
            f_L_MPa=5.0,
            f_R1_MPa=value,
            f_R2_MPa=value,
            f_R3_MPa=value * ratio,
            f_R4_MPa=value * ratio,
            **(beams or {}).get(n, {}),
        )
        for n, value in enumerate(f_R1)
    )
    listing = [
        RawFile(name=name, sha256=digest, size_bytes=len(source.files[name]))
        for name, digest in source.file_hashes.items()
    ]
    batch = BatchDetails(id=batch_id, mix=mix, files=listing, input_sha256=source.sha256, **settings)
    summary = summarise(specimens, mix, settings.get("evaluation", Options()), batch.kind)
    results = Results(
        program_version=program_version,
        batch=batch,
        method=batch.evaluation.method,
        complete=complete,
        provisional=summary.provisional,
        specimens=specimens,
        statistics=summary.statistics,
        classes=summary.classes,
        findings=(*summary.findings, *findings),
    )
    return Evaluation(results, {}, source)


@contextmanager
def refused(*codes, saying=""):
    with pytest.raises(FibrelabError) as caught:
        yield caught
    assert [finding.code for finding in caught.value.findings] == list(codes)
    assert saying in str(caught.value)


@contextmanager
def outsider(location):
    """A connection such as another program would make, which commits each statement."""
    if "://" in str(location):
        import psycopg

        connection = psycopg.connect(location, autocommit=True)
    else:
        connection = sqlite3.connect(location, isolation_level=None)
    with closing(connection):
        yield connection


def tamper(location, table, statement):
    """Do what only the database's owner can: lift a table's guards, edit, and put them back."""
    with outsider(location) as connection:
        if "://" in str(location):
            connection.execute("SET session_replication_role = replica")
            connection.execute(statement)
            return
        query = "SELECT name, sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name = ?"
        triggers = connection.execute(query, [table]).fetchall()
        for name, _ in triggers:
            connection.execute(f"DROP TRIGGER {name}")
        connection.execute(statement)
        for _, definition in triggers:
            connection.execute(definition)
