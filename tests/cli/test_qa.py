from pathlib import Path

import pytest

from fibrelab import Registry, qa
from projects import Site

JSON_ONLY = ("--formats", "json")


def test_plan(cli):
    plan = cli("qa", "plan", "--class", 3, "--volume", 250, "--json").json
    assert (plan["fibre_samples"], plan["beams"]) == (9, 6)
    assert (
        "3 fibre samples and 0 beams"
        in cli("qa", "plan", "--structure", "ground-slab", "--volume", "250,5").out
    )
    assert (
        "6 fibre samples and 4 beams"
        in cli("qa", "plan", "--class", 3, "--schedule", Site().folder / "pours.csv").out
    )
    assert "tunnel-lining" in cli("qa", "classes").out
    assert len(cli("qa", "classes", "--json").json["structures"]) == 7


@pytest.mark.parametrize(
    "arguments",
    [
        "--class 4 --volume 1",
        "--class 3 --volume 0",
        "--class 3 --volume nan",
        "--class 3 --volume 1,250",
        "--class 3",
        "--volume 5",
        "--class 1 --structure wall --volume 5",
        "--structure bridge --volume 5",
    ],
)
def test_wrong_usage_of_plan(cli, arguments):
    ended = cli("qa", "plan", *arguments.split(), "--json")
    assert (ended.status, ended.json["findings"][0]["code"]) == (2, "usage")


def test_a_verdict_is_stored_with_the_raw_files_behind_it(cli):
    site = Site()
    ended = cli("qa", "check", site.folder, *JSON_ONLY)
    assert (ended.status, "The project conforms." in ended.out, "f_R3 ≥ 3 MPa" in ended.out) == (
        0,
        True,
        True,
    )
    assert "unchanged since revision 1" in cli("qa", "check", site.folder, *JSON_ONLY).out

    site.change("control/specimens.csv", "4.3,4.2", "4.3,2.2")
    ended = cli("qa", "check", site.folder, *JSON_ONLY, "--json")
    assert (ended.status, ended.json["conforms"], ended.json["stored"]["revision"]) == (3, False, 2)
    with Registry() as registry:
        assert registry.projects()[0].verdicts == {"P1": "conforms", "P2": "does-not-conform"}
        stored = qa.Check.model_validate_json(registry.project_json("site"))
        assert (
            stored == qa.Check.model_validate_json(Path("reports/site/qa.json").read_bytes()) == site.check()
        )
        assert registry.source("control").sha256 == stored.batches[0].input_sha256
        assert b"4.3,2.2" in registry.source("control").files["specimens.csv"]


def test_a_sample_of_an_unknown_pour_keeps_the_status_from_0(cli):
    ended = cli("qa", "check", Site().add("fibres.csv", "X,P7,40").folder, "--no-registry", *JSON_ONLY)
    assert (ended.status, 'no pour "P7"' in ended.out, Path("registry.db").exists()) == (3, True, False)


def test_no_project_gives_json_too(cli):
    ended = cli("qa", "check", "nowhere", "--json")
    assert (ended.status, ended.json["findings"][0]["code"]) == (1, "no-project")


def test_a_faulty_registry_costs_no_file(cli):
    Path("broken.db").write_text("not a database" * 100)
    ended = cli("qa", "check", Site().folder, "--registry", "broken.db", *JSON_ONLY)
    assert (ended.status, Path("reports/site/qa.json").is_file()) == (1, True)


def test_an_older_report_left_behind_is_warned_of(cli):
    site = Site()
    cli("qa", "check", site.folder, "--no-registry", "--formats", "xlsx")
    site.add("pours.csv", "P3,2026-04-08,50")
    assert (
        "qa.xlsx may show earlier input" in cli("qa", "check", site.folder, "--no-registry", *JSON_ONLY).out
    )


def test_a_project_is_checked_from_inside_its_folder_again_and_again(cli, monkeypatch):
    monkeypatch.chdir(Site().change("project.toml", '"site"', '"../up"').folder)
    first, second = (cli("qa", "check", ".", "--formats", "json,xlsx", "--json") for _ in range(2))
    assert (second.status, second.json["check"]) == (0, first.json["check"])
    assert [Path(each).parent.parent for each in second.json["files"]] == [Path("reports")] * 2


def test_run_takes_the_tunnels_batches_and_not_its_sheets(cli, root):
    ended = cli("run", root / "raw_data" / "tunnel", "--no-registry", "--json", *JSON_ONLY)
    assert (ended.status, len(ended.json["batches"])) == (0, 6)
