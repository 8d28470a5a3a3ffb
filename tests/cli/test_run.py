import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx

import fibrelab
from beams import GEOMETRY, codes, export, write_batch
from fibrelab.evaluation import batch
from fibrelab.examples.batches import RAW_DATA
from fibrelab.files import safe_name, write_whole
from fibrelab.model.results import Results
from fibrelab.parallel import handed_on, in_order
from layouts import body

JSON_ONLY = ("--formats", "json")


def results_of(batch, out="reports"):
    return json.loads(Path(out, batch, "results.json").read_text(encoding="utf-8"))


def test_the_example_gives_the_values_of_guide_example_3_1(cli):
    assert cli("example", "first").status == 0
    ended = cli("run", "first")
    results = results_of("example-3-1")
    assert [results["statistics"][name]["characteristic_MPa"] for name in ("f_R1", "f_R3")] == approx(
        [7.078, 8.778], abs=0.001
    )
    assert [each["designation"] for each in results["classes"].values()] == ["R17/R38", "7d", "7d"]
    assert {path.name for path in Path("reports/example-3-1").iterdir()} == {
        "results.json",
        "report.html",
        "report.pdf",
        "results.xlsx",
    }
    assert ended.status == 0
    for part in ("Annex L 7d", "simulated", "registry.db", "C80-SF60@1 (draft)"):
        assert part in ended.out
    assert "unchanged since revision 1" in cli("run", "first", *JSON_ONLY).out


def test_raw_data_gives_guide_example_3_2_and_its_planted_troubles(root):
    polymer = fibrelab.evaluate(root / "raw_data" / "example-3-2")
    assert [polymer.statistics[name].characteristic_MPa for name in ("f_R1", "f_R3")] == approx(
        [1.220, 1.056], abs=0.001
    )
    assert [each.designation for _, each in polymer.classes] == ["R11/R31", "1c", "1b"]
    troubled = fibrelab.evaluate(root / "raw_data" / "troubled")
    assert {each.id: codes(each, "warning") for each in troubled.specimens if codes(each, "warning")} == {
        "B02": {"reading-dropped"},
        "B03": {"unloading"},
        "B04": {"record-short"},
        "B06": {"crack-outside-notch"},
    }
    unnotched = fibrelab.evaluate(root / "raw_data" / "third-point")
    assert unnotched.statistics["f_e3"].n == 6
    assert [each.designation for _, each in unnotched.classes] == [None] * 3


@pytest.mark.parametrize("batch", ["example-3-1", "example-3-2", "troubled", "third-point"])
def test_raw_data_is_what_the_generator_lays_out_and_is_labelled(root, batch):
    assert {path.name for path in (root / "raw_data" / batch).iterdir()} == set(RAW_DATA[batch]())
    assert fibrelab.evaluate(root / "raw_data" / batch).batch.simulated


def test_the_example_never_replaces_a_file(cli, tmp_path):
    write_batch(tmp_path / "mine")
    assert (cli("example", "mine").status, Path("mine/batch.toml").read_text()) == (1, GEOMETRY)


def test_a_bare_folder_runs_as_a_draft(cli, tmp_path):
    ended = cli("run", write_batch(tmp_path / "bare", settings=""), "--json", "--no-registry", *JSON_ONLY)
    (batch,) = ended.json["batches"]
    assert (ended.status, batch["stored"], batch["results"]["batch"]["id"]) == (0, None, "bare")
    assert "geometry-assumed" in {each["code"] for each in batch["results"]["findings"]}
    assert not Path("registry.db").exists()


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_bad_beam_or_batch_stops_no_other(cli, tmp_path, jobs):
    write_batch(tmp_path / "in" / "a", {"B4.csv": b"\x01\x02" * 99})
    write_batch(tmp_path / "in" / "b", settings="purpose = ")
    write_batch(tmp_path / "in" / "c")
    write_batch(tmp_path / "in" / "d", {"B1.csv": export(9)}, settings='id = "c"')
    ended = cli("run", "in", "nowhere", "--jobs", jobs, "--json", *JSON_ONLY)
    batches = ended.json["batches"]
    assert (ended.status, [each["complete"] for each in batches]) == (1, [False, False, True, False, False])
    assert [[f["code"] for f in each["findings"]] for each in batches] == [
        [],
        ["settings-invalid"],
        [],
        ["batch-id-taken"],
        ["no-batch"],
    ]
    assert (results_of("a")["complete"], results_of("a")["statistics"]["f_R1"]["n"]) == (False, 3)
    with fibrelab.Registry() as registry:
        assert {each.batch_id for each in registry.batches()} == {"a", "c"}


def test_another_batch_in_a_folder_named_alike_is_no_revision(cli, tmp_path):
    def run(month, mix, seed):
        files = {"B1.csv": export(seed)}
        return cli(
            "run",
            write_batch(tmp_path / month / "b1", files, beams=0, settings=f'[mix]\nid = "{mix}"'),
            *JSON_ONLY,
        )

    run("jan", "A", 1)
    refused = run("feb", "B", 2)
    assert (refused.status, results_of("b1")["batch"]["mix"]["id"]) == (1, "A")
    assert "batch-id-taken" in refused.out
    assert "revision 2" in run("jan", "B", 1).out
    assert "revision 3" in run("jan", "B", 2).out


@pytest.mark.parametrize(("specified", "status"), [("R13/R32", 0), ("R14/R32", 3)])
def test_a_specified_class_that_is_missed_is_status_3(cli, tmp_path, specified, status):
    folder = write_batch(
        tmp_path / "a", settings=f'{GEOMETRY}[specification]\nspecified_class = "{specified}"'
    )
    assert cli("run", folder, *JSON_ONLY).status == status


def test_a_strength_that_concrete_does_not_have_is_neither_approved_nor_issued(cli, tmp_path):
    cli("run", write_batch(tmp_path / "a", settings=GEOMETRY.replace("150", "25")), *JSON_ONLY)
    for command in (("registry", "approve", "a@1"), ("report", "issue", "a")):
        assert cli(*command, "--by", "NAME", "--json").json["findings"][0]["code"] == "strength-implausible"


def test_many_batches_get_a_line_each(cli, tmp_path):
    for number in range(7):
        write_batch(tmp_path / "in" / str(number))
    lines = cli("run", "in", *JSON_ONLY).out.splitlines()
    assert lines[0].startswith("0: 3 of 3 beams valid; SS 674 R₁3/R₃2")
    assert lines[-1] == "7 of 7 batches are complete."


def test_reports_are_written_though_the_registry_fails(cli, tmp_path):
    Path("registry.db").write_text("not a database" * 99)
    ended = cli("run", write_batch(tmp_path / "a"), *JSON_ONLY)
    assert (ended.status, results_of("a")["complete"]) == (1, True)
    assert "registry.db" in ended.out


def test_an_id_cannot_lead_out_of_the_output_folder(tmp_path):
    (outcome,) = fibrelab.run(
        write_batch(tmp_path / "a", settings='id = "../../x"'), formats=["json"], store=False
    )
    assert outcome.files[0].parent.parent == Path("reports")
    assert (
        len(
            {safe_name(each).lower() for each in ("a/b", "a\\b", "a_b", "CON", "..", "x" * 300)}
            - {"con", ".."}
        )
        == 6
    )


def test_an_earlier_report_is_not_left_to_pass_for_the_new_one(tmp_path):
    folder = write_batch(tmp_path / "a")
    fibrelab.run(folder, formats=["json", "xlsx"], store=False)
    assert not fibrelab.run(folder, formats=["json"], store=False)[0].findings
    (folder / "B1.csv").write_bytes(export(9))
    assert codes(fibrelab.run(folder, formats=["json"], store=False)[0]) == {"output-stale"}


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    write_whole(tmp_path / "a.json", b"old")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_whole(tmp_path / "a.json", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_work_goes_on_when_a_worker_dies():
    dies_in_a_worker = f"__import__('os').getpid() == {os.getpid()} or __import__('os')._exit(1)"
    assert list(in_order(eval, ["1", dies_in_a_worker, "3"], 2)) == [1, True, 3]
    assert handed_on(lambda: dies_in_a_worker, eval, ahead=int, meanwhile=int) == (dies_in_a_worker, True)


@pytest.mark.parametrize(
    "arguments",
    [
        ("run",),
        ("run", ".", "--formats", "doc"),
        ("run", ".", "--registry", "r", "--no-registry"),
        ("curve", "B1.csv", "--width", "15"),
    ],
)
def test_wrong_usage_is_status_2_and_json_on_request(cli, arguments):
    ended = cli(*arguments, "--json")
    assert (ended.status, ended.json["findings"][0]["code"]) == (2, "usage")


def test_curve_takes_geometry_and_channels(cli):
    Path("B1.txt").write_text(body("{n}\t{um}"))
    options = (
        "--load",
        1,
        "--load-unit",
        "N",
        "--cmod",
        2,
        "--cmod-unit",
        "um",
        "--width",
        151,
        "--hsp",
        124,
        "--span",
        500,
    )
    assert cli("curve", "B1.txt", *options, "--json").json["f_R3_MPa"] == approx(
        1.5 * 9000 * 500 / (151 * 124**2)
    )
    assert "first crack by r2" in cli("curve", "B1.txt", *options).out
    assert (cli("curve", "none.csv", "--json").json["status"], cli("inspect", "none.csv").status) == (
        "failed",
        1,
    )


def test_inspect_gives_extremes_in_the_unit_of_the_file(cli):
    Path("B1.csv").write_text("Force [N],Empty,Clip [µm]\n-5,,2\n-900,,7\n-20,,4\n", encoding="utf-8")
    (table,) = cli("inspect", "B1.csv", "--json").json["tables"]
    assert [list(each.values()) for each in table["channels"]] == [
        ["Force", "N", "load", -900, -5],
        ["Empty", None, None, None, None],
        ["Clip", "um", "cmod", 2, 7],
    ]
    assert "3 rows" in cli("inspect", "B1.csv").out


def test_init_writes_a_batch_that_runs_and_replaces_nothing(cli, tmp_path):
    folder = write_batch(tmp_path / "Prüfung 7", {"=007.csv": export(7)}, settings="")
    assert cli("init", folder).status == 0
    assert "'=007,'=007.csv" in (folder / "specimens.csv").read_text(encoding="utf-8")
    results = fibrelab.evaluate(folder)
    assert [(each.id, each.status) for each in results.specimens] == [
        (name, "valid") for name in ("=007", "B1", "B2", "B3")
    ]
    assert "geometry-assumed" in codes(results)
    template = (folder / "batch.toml").read_text(encoding="utf-8")
    (folder / "batch.toml").write_text(
        "\n".join(each.removeprefix("# ") for each in template.splitlines()[2:] if "kind" not in each),
        encoding="utf-8",
    )
    assert fibrelab.evaluate(folder).batch.mix.id == "C35-SF40"
    assert cli("init", folder, "--json").json["files"] == []


def test_a_legacy_console_and_the_imports_of_a_run(tmp_path):
    write_batch(tmp_path / "Próba ☃")
    script = (
        "import sys; from fibrelab.cli import main; main(['--help']); assert 'numpy' not in sys.modules;"
        "status = main(['run', '.', '--formats', 'json']);"
        "assert not {'prefect', 'matplotlib', 'fastapi', 'alembic'} & set(sys.modules); sys.exit(status)"
    )
    ended = subprocess.run(
        [sys.executable, "-c", script],
        env=os.environ | {"PYTHONIOENCODING": "cp437"},
        capture_output=True,
        check=False,
    )
    assert ended.returncode == 0, ended.stderr
    assert b"SS 674 R13/R32" in ended.stdout


def test_only_the_same_files_settings_and_version_are_not_evaluated_again(monkeypatch):
    evaluated = []
    monkeypatch.setattr(
        batch, "evaluate", lambda source, real=batch.evaluate: evaluated.append(1) or real(source)
    )

    def is_evaluated():
        evaluated.clear()
        (outcome,) = fibrelab.run("B", formats=["json"])
        assert outcome.complete
        assert Results.model_validate_json(Path("reports/B/results.json").read_bytes()) == outcome.results
        return bool(evaluated)

    write_batch(Path("B"))
    assert (is_evaluated(), is_evaluated()) == (True, False)
    Path("reports/B/results.json").write_text("damaged")
    assert not is_evaluated()
    for path, content in (("B/B1.csv", export(9)), ("lab.toml", b'[evaluation]\nmethod = "en1990-normal"\n')):
        Path(path).write_bytes(content)
        assert (is_evaluated(), is_evaluated()) == (True, False)
    monkeypatch.setattr("fibrelab.registry.batches.VERSION", "9.0.0")
    assert is_evaluated()


def test_a_beam_that_failed_for_a_passing_fault_is_evaluated_again(monkeypatch):
    def fail(*_):
        raise OSError("No space left on device")

    write_batch(Path("B"))
    with monkeypatch.context() as patch:
        patch.setattr("fibrelab.reading.folders.specimens.read_tables", fail)
        (failed,) = fibrelab.run("B", formats=["json"])
    assert (failed.complete, failed.stored.revision) == (False, 1)
    assert fibrelab.run("B", formats=["json"])[0].results == fibrelab.evaluate("B")


def test_a_fault_in_looking_for_stored_results_stops_no_run(monkeypatch):
    write_batch(Path("B"))
    fibrelab.run("B", formats=["json"])
    monkeypatch.setattr("fibrelab.actions.delivery.load_source", lambda _: 1 / 0)
    assert fibrelab.run("B", formats=["json"])[0].complete
