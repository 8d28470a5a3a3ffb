import traceback
from pathlib import Path

import pytest
from sqlalchemy import inspect

from fibrelab.actions.registry import Registry
from fibrelab.model.finding import FibrelabError, UnavailableError
from fibrelab.registry import database, tables
from fibrelab.registry.database import Database
from fibrelab.registry.location import locate
from postgres import PASSWORD, free_port
from stored_batches import evaluation, outsider, refused


def layout(location):
    opened = Database(location, create=False)
    with opened.reading() as connection:
        inspector = inspect(connection)
        triggers = connection.exec_driver_sql(
            "SELECT sql FROM sqlite_master WHERE type = 'trigger'"
            if opened.path
            else "SELECT pg_get_triggerdef(oid) FROM pg_trigger WHERE NOT tgisinternal"
        )
        aspects = ("columns", "pk_constraint", "foreign_keys", "indexes")
        found = (
            sorted(triggers.scalars()),
            {
                (table, aspect): repr(getattr(inspector, f"get_{aspect}")(table))
                for table in inspector.get_table_names()
                for aspect in aspects
            },
        )
    opened.close()
    return found


def test_the_migrations_arrive_at_the_schema_of_a_new_registry(registry, location, new_location):
    old = new_location()
    with outsider(old) as connection:
        connection.execute(
            f"CREATE TABLE {tables.VERSION_TABLE} (version_num VARCHAR(32) NOT NULL, "
            f"CONSTRAINT {tables.VERSION_TABLE}_pkc PRIMARY KEY (version_num))"
        )
    with Registry(old) as migrated:
        assert migrated.store(evaluation()).new
    assert layout(old) == layout(location)
    with outsider(old) as connection:
        assert connection.execute(f"SELECT * FROM {tables.VERSION_TABLE}").fetchall() == [
            (tables.SCHEMA_VERSION,)
        ]


def test_a_newer_registry_is_refused_untouched(filled, location):
    with outsider(location) as connection:
        connection.execute(f"UPDATE {tables.VERSION_TABLE} SET version_num = '9999'")
    before = None if "://" in location else Path(location).read_bytes()
    with refused("registry-newer"):
        Registry(location, create=True)
    with refused("registry-newer"):
        filled.store(evaluation("B3"))
    assert filled.count_batches() == 2
    assert before is None or Path(location).read_bytes() == before


def test_another_programs_database_is_left_alone(location):
    with outsider(location) as connection:
        connection.execute("CREATE TABLE invoices (n INTEGER)")
    with refused("registry-invalid", saying="another program"):
        Registry(location, create=True)


def test_reading_makes_no_registry(location):
    with refused("not-found", saying="There is no registry"):
        Registry(location)
    assert not Path(location).exists()


def test_what_is_no_registry_is_refused(tmp_path):
    sheet = tmp_path / "specimens.csv"
    sheet.write_text("specimen,file\n" * 100)
    with refused("registry-damaged"):
        Registry(sheet, create=True)
    assert sheet.read_text() == "specimen,file\n" * 100
    for location in (tmp_path, "mysql://127.0.0.1/lab", "sqlite://", "sqlite:///:memory:"):
        with refused("registry-invalid"):
            Registry(location, create=True)


def test_the_option_comes_before_the_variable_before_lab_toml(tmp_path, monkeypatch):
    assert locate(None) == str(tmp_path / "registry.db")
    (tmp_path / "lab.toml").write_text('registry = "lab.db"')
    assert locate(None) == str(tmp_path / "lab.db")
    monkeypatch.setenv("FIBRELAB_REGISTRY", "variable.db")
    assert locate(None) == str(tmp_path / "variable.db")
    assert locate("option.db") == str(tmp_path / "option.db")


def test_an_open_registry_does_not_tell_its_password(registry):
    assert PASSWORD not in registry.location + repr(registry)


@pytest.mark.parametrize(
    "form",
    [
        "postgresql://lab:hunter2@{server}/postgres",
        "postgresql://lab:hunter2@{nobody}/postgres",
        "postgresql://lab:a@hunter2@{server}/postgres",
        "postgresql://lab:a/b:hunter2@{server}/postgres",
        "postgresql://lab@{server}/postgres?password=hunter2",
        "postgresql:/lab:hunter2@{server}/postgres",
        "postgresql://lab:hunter2@{server}x/postgres",
        "mysql://lab:hunter2@{server}/postgres",
        "host=127.0.0.1 user=lab password=hunter2",
    ],
)
def test_no_failure_tells_a_password(postgres_server, form, tmp_path):
    url = form.format(server=postgres_server.rpartition("@")[2], nobody=f"127.0.0.1:{free_port()}")
    with pytest.raises(FibrelabError) as caught:
        Registry(url, create=True)
    assert "hunter2" not in "".join(traceback.format_exception(caught.value))
    assert isinstance(caught.value, UnavailableError) == ("nobody" in form)
    assert not list(tmp_path.iterdir())


def test_a_busy_registry_is_a_passing_fault(filled, location, monkeypatch):
    monkeypatch.setattr(database, "PATIENCE_S", 0.05)
    with Registry(location) as impatient:
        with filled._database.writing(), pytest.raises(UnavailableError):
            impatient.store(evaluation("B3"))
        assert impatient.store(evaluation("B3")).new


def test_a_commit_that_a_reader_holds_up_leaves_nothing_behind(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "PATIENCE_S", 0.05)
    with Registry(tmp_path / "registry.db", create=True) as registry:
        with outsider(tmp_path / "registry.db") as reader:
            reader.execute("BEGIN")
            reader.execute("SELECT * FROM ledger")
            with pytest.raises(UnavailableError):
                registry.store(evaluation())
        assert registry.count_batches() == 0
        assert registry.store(evaluation()).new


def test_a_restarted_server_is_connected_to_again(new_database):
    with Registry(url := new_database(), create=True) as registry, outsider(url) as admin:
        admin.execute(
            "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity "
            "WHERE application_name = 'fibrelab' AND datname = current_database()"
        )
        assert registry.store(evaluation()).new


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII", "WIN1252"])
def test_a_database_that_is_not_utf_8_is_refused_by_name(postgres_server, encoding):
    name = f"legacy_{encoding.lower()}"
    with outsider(f"{postgres_server}/postgres") as admin:
        admin.execute(f"CREATE DATABASE {name} ENCODING '{encoding}' TEMPLATE template0")
    with refused("registry-invalid", saying=f"has the encoding {encoding}"):
        Registry(f"{postgres_server}/{name}", create=True)
