import csv
import io
import json
import shutil
from pathlib import Path

import pytest

from fibrelab.actions.registry import Registry
from fibrelab.model.finding import warning
from fibrelab.model.settings import Mix
from stored_batches import evaluation, tamper

ODD = "=Süd [bold]1/2@x"
NOMINAL = warning("geometry-assumed", "Nominal.")


@pytest.fixture(autouse=True)
def registry(_own_folder, monkeypatch):
    monkeypatch.setenv("FIBRELAB_REGISTRY", "registry.db")
    with Registry("registry.db", create=True) as opened:
        opened.store(evaluation("B1"))
        opened.store(evaluation("B2", f_R1=(5.1, 5.6, 6.1)))
        opened.store(evaluation("B3", Mix(id=ODD, description='@a, "b"'), (2.0, 2.1, 2.2), simulated=True))
        opened.store(evaluation("B4", "N", (1.0, 1.1), beams={0: {"findings": [NOMINAL]}}))
        opened.approve("M@1", by="Engineer")
        yield opened


def names(document):
    return [f"{each['mix']['id']}@{each['version']}" for each in document["materials"]]


def test_list_filters_by_status_and_class(cli):
    assert names(cli("registry", "list", "--json").json) == [f"{ODD}@1", "M@2", "M@1", "N@1"]
    assert names(cli("registry", "list", "--least-class", "3c", "--json").json) == ["M@2", "M@1"]
    assert names(cli("registry", "list", "--status", "approved", "--json").json) == ["M@1"]
    row = next(line for line in cli("registry", "list").out.splitlines() if ODD in line)
    assert "draft, simulated" in row
    assert "No such material version" in cli("registry", "list", "--least-class", "8e").out


def test_show_gives_the_material_and_what_stands_against_a_draft(cli, registry):
    assert cli("registry", "show", "M", "--json").json == registry.material("M").model_dump(mode="json")
    assert ["f_R1", "3", "5.50", "0.50", "9.1"] in [
        line.split()[:5] for line in cli("registry", "show", "M").out.splitlines()
    ]
    assert "N@1 cannot be approved" in cli("registry", "show", "N@1").out


def test_from_pool_to_approval_to_withdrawal(cli):
    assert cli("registry", "pool", "M", "--json").json["statistics"]["f_R1"]["n"] == 6
    assert "M@3: approved" in cli("registry", "approve", "M@3", "--by", "Engineer").out
    ended = cli("registry", "withdraw", "M", "--by", "Manager", "--reason", "New cement", "--json")
    assert (ended.json["version"], ended.json["status"]) == (3, "withdrawn")
    assert cli("registry", "show", "M").status == 1


@pytest.mark.parametrize(
    ("arguments", "status", "codes"),
    [
        ("approve N@1 --by Engineer", 1, ["geometry-assumed", "few-specimens"]),
        ("approve M@2", 2, ["usage"]),
        ("withdraw M --by Manager", 2, ["usage"]),
        ("show X", 1, ["not-found"]),
        ("list --registry missing.db", 1, ["not-found"]),
        ("list --least-class strong", 1, ["class-invalid"]),
        ("pool M --method guess", 1, ["value-invalid"]),
        ("export M --status draft", 2, ["usage"]),
        ("export --format csv", 2, ["usage"]),
        ("export --out registry.db", 2, ["usage"]),
        ("files B1 --out .", 1, ["target-exists"]),
        ("files B1 --revision 99999999999999999999", 1, ["value-invalid"]),
        ("backup registry.db", 1, ["target-exists"]),
    ],
)
def test_refusals(cli, arguments, status, codes):
    ended = cli("registry", *arguments.split(), "--json")
    assert (ended.status, [finding["code"] for finding in ended.json["findings"]]) == (status, codes)


def test_export_holds_only_approved_versions_unless_others_are_asked_for(cli):
    assert names(cli("registry", "export").json) == ["M@1"]
    assert cli("registry", "export", "M@2", "M", "--out", "two.json").status == 0
    written = json.loads(Path("two.json").read_text())
    assert [each["status"] for each in written["materials"]] == ["draft", "approved"]


def test_csv_keeps_every_digit_and_keeps_text_as_text(cli, registry):
    cli("registry", "export", "M", f"{ODD}@1", "N@1", "--out", "mixes.csv")
    text = Path("mixes.csv").read_bytes().decode("utf-8-sig")
    assert text == cli("registry", "export", "M", f"{ODD}@1", "N@1", "--format", "csv").out
    approved, odd, unclassed = csv.DictReader(io.StringIO(text))
    assert (approved["status_by"], approved["f_R1_mean_MPa"], approved["f_R1_n"]) == ("Engineer", "5.5", "3")
    expected = registry.material("M").statistics["f_R3"].characteristic_MPa
    assert float(approved["f_R3_characteristic_MPa"]) == expected
    assert (odd["mix_id"], odd["description"], odd["simulated"]) == (f"'{ODD}", '\'@a, "b"', "True")
    assert odd["warnings"].startswith("not-approved")
    assert unclassed["f_R1_characteristic_MPa"] == ""


def test_batches_and_their_raw_files(cli, registry):
    registry.store(evaluation("B1", files={"0.csv": b"corrected"}))
    assert [each["revision"] for each in cli("registry", "batches", "B1", "--json").json["batches"]] == [1, 2]
    assert [line.split()[0] for line in cli("registry", "batches", "--mix", "M").out.splitlines()[2:]] == [
        "B1",
        "B2",
    ]
    assert cli("registry", "files", "B1").status == 0
    assert Path("B1/0.csv").read_bytes() == b"corrected"
    listing = cli("registry", "files", "B1", "--revision", "1", "--out", "first", "--json").json["files"]
    assert Path(listing[0]["path"]).read_bytes() == b"B1,0,5.0\r\n"


def test_verify_and_backup(cli):
    head = cli("registry", "verify", "--json").json["head_sha256"]
    assert head in cli("registry", "backup", "copy.db").out
    tamper("registry.db", "steps", "UPDATE steps SET taken_by = 'Someone else' WHERE status = 'approved'")
    ended = cli("registry", "verify")
    assert ended.status == 3
    assert "Entry 5 (approve M@1" in ended.out
    assert cli("registry", "verify", "--registry", "copy.db", "--head", head).status == 0


def test_raw_files_that_came_back_are_the_same_batch(cli, root):
    shutil.copytree(root / "raw_data" / "troubled", "lab/troubled")
    Path("lab/lab.toml").write_text('[laboratory]\nname = "Laboratory"\n')
    cli("run", "lab", "--formats", "json")
    cli("registry", "files", "troubled")
    assert Path("troubled/B02.csv").read_bytes() == Path("lab/troubled/B02.csv").read_bytes()
    assert not cli("run", "troubled", "--formats", "json", "--json").json["batches"][0]["stored"]["new"]
