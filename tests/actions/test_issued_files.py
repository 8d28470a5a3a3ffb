import shutil
from pathlib import Path

import pytest


@pytest.fixture
def restored(cli, root):
    """A report was issued after the backup that is now in use. Gives its PDF."""
    for name in ("example-3-1", "example-3-2"):
        cli("run", shutil.copytree(root / "raw_data" / name, name), "--formats", "json")
    cli("registry", "backup", "backup.db")
    cli("report", "issue", "example-3-2", "--by", "NAME")
    Path("backup.db").replace("registry.db")
    (pdf,) = Path("reports").glob("*/*/report.pdf")
    return pdf


def test_after_a_restore_no_number_is_given_twice_and_no_file_replaced(cli, restored):
    number, issued = restored.parent.name, restored.read_bytes()
    for batch in ("example-3-1", "example-3-2"):
        ended = cli("report", "issue", batch, "--by", "NAME")
        assert (ended.status, "number-taken" in ended.err, "next-number" in ended.err) == (1, True, True)
    assert cli("report", "list", "--json").json == {"reports": []}

    following = number.replace("-0001", "-0002")
    assert cli("report", "next-number", following, "--by", "NAME").status == 0
    assert cli("report", "issue", "example-3-2", "--by", "NAME", "--json").json["number"] == following
    assert cli("report", "get", following).status == 0
    assert restored.read_bytes() == issued


def test_another_report_of_the_same_number_is_not_written_over_it(cli, restored):
    issued = restored.read_bytes()
    assert cli("report", "issue", "example-3-2", "--by", "Another", "--out", "elsewhere").status == 0
    ended = cli("report", "get", restored.parent.name)
    assert (ended.status, "target-exists" in ended.err, restored.read_bytes()) == (1, True, issued)
