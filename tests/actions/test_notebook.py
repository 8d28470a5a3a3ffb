"""DataFrames in and out, plots and HTML."""

import pickle
import tomllib

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx

import fibrelab
from families import sheet, trial_folder
from stored_batches import refused

GEOMETRY = {"geometry": {"width_mm": 150, "hsp_mm": np.float64(125), "span_mm": np.int64(500)}}
CMOD = np.linspace(0, 4, 4001)
CURVE = pd.DataFrame({"cmod_mm": CMOD, "load_kN": np.interp(CMOD, [0, 0.015, 0.1, 4], [0, 15, 10, 10])})
"""10 kN on a standard beam are 3.2 MPa."""
TYPED = sheet([4.0, 3.5, 4.5], [4.0, 3.0, 5.0])


def one_beam(curve, name="B1", **settings):
    return fibrelab.evaluate(
        pd.DataFrame({"specimen": [name]}), curves={name: curve}, settings=GEOMETRY | settings
    )


def test_frames_give_what_their_folder_gives(root):
    folder = root / "raw_data" / "example-3-2"
    curves = {each.name: pd.read_csv(each, skiprows=1) for each in folder.glob("B*.csv")}
    settings = tomllib.loads((folder / "batch.toml").read_text(encoding="utf-8"))
    given = fibrelab.evaluate(pd.read_csv(folder / "specimens.csv"), curves=curves, settings=settings)
    filed = fibrelab.evaluate(folder)
    assert (given.specimens, given.classes, given.findings) == (
        filed.specimens,
        filed.classes,
        filed.findings,
    )
    assert given.classes.ss674.designation == "R11/R31"


@pytest.mark.parametrize(
    "frame",
    [
        TYPED,
        TYPED.set_index("specimen"),
        TYPED.set_index("specimen", drop=False),
        TYPED.set_index("specimen").rename_axis(None),
        TYPED.convert_dtypes(),
        TYPED.astype({"f_R1_MPa": "float32", "f_R3_MPa": str, "specimen": "category"}),
        TYPED.assign(exclude=False, crack_outside_notch=[0, np.nan, 0], fibre_count=[80, np.nan, 125]),
        TYPED.assign(tested=pd.to_datetime(["2026-03-04", None, "2026-03-04"]), notes='a, "b"; c\nd'),
    ],
)
def test_typed_results_in_any_dress(frame):
    results = fibrelab.evaluate(frame)
    assert results.statistics["f_R3"].characteristic_MPa == approx(4 - 1.89)
    table = results.to_frame()
    assert table[["specimen", "status", "warnings"]].to_numpy().tolist() == [
        [f"B{n}", "valid", ""] for n in (1, 2, 3)
    ]
    assert (list(table["f_R1_MPa"]), table["f_R4_MPa"].dtype) == ([4, 3.5, 4.5], float)


def test_a_faulty_cell_fails_its_beam_as_in_a_sheet():
    results = fibrelab.evaluate(TYPED.assign(f_R3_MPa=[4, 3000, np.inf]))
    assert (list(results.to_frame()["status"]), results.provisional) == (["valid", "failed", "failed"], True)


@pytest.mark.parametrize(
    "curve",
    [
        CURVE,
        CURVE.set_index("cmod_mm"),
        pd.DataFrame({"CMOD [µm]": 1000 * CMOD, "Kraft (N)": -1000 * CURVE["load_kN"]}),
        CURVE.set_axis(pd.MultiIndex.from_tuples([("CMOD", "mm"), ("Load", "[kN]")]), axis=1),
        CURVE.assign(time=pd.to_timedelta(np.arange(4001) * 0.3, unit="s")),
    ],
)
def test_a_curve_in_any_dress(curve):
    (beam,) = one_beam(curve).specimens
    assert (beam.status, beam.f_R3_MPa) == ("valid", approx(3.2))
    assert beam.curve().iloc[-1][["cmod_mm", "load_kN", "stress_MPa"]].tolist() == approx(
        [4, 10, 3.2], abs=0.002
    )


def test_no_unit_is_guessed():
    bare = CURVE.set_axis(["cmod", "load"], axis=1)
    with refused("unit-missing"):
        one_beam(bare)
    with refused("sheet-invalid"):
        fibrelab.evaluate(TYPED.rename(columns={"f_R3_MPa": "f_R3"}))
    named = one_beam(bare, channels={"load_unit": "kN", "cmod_unit": "mm"})
    assert named.specimens[0].f_R3_MPa == approx(3.2)


@pytest.mark.parametrize(
    ("code", "call"),
    [
        ("usage", lambda: fibrelab.evaluate(TYPED["f_R1_MPa"])),
        ("usage", lambda: fibrelab.evaluate(TYPED, curves=CURVE)),
        ("usage", lambda: fibrelab.evaluate("folder", settings={})),
        ("usage", lambda: one_beam(CURVE.to_numpy())),
        ("usage", lambda: one_beam(pd.DataFrame(CURVE.to_numpy()))),
        ("usage", lambda: one_beam(CURVE, "specimens")),
        ("settings-invalid", lambda: one_beam(CURVE, mix={"concrete": "C30/37"})),
        ("sheet-invalid", lambda: fibrelab.evaluate(pd.DataFrame())),
        ("not-found", lambda: fibrelab.evaluate(TYPED).specimens[0].plot(Figure().add_subplot())),
    ],
)
def test_refusals(code, call):
    with refused(code):
        call()


def test_the_curves_are_no_part_of_the_results():
    results = one_beam(CURVE)
    assert fibrelab.Results.model_validate_json(results.model_dump_json()) == results
    assert pickle.loads(pickle.dumps(results)).specimens[0].curve().equals(results.specimens[0].curve())


def test_plots_go_on_the_axes_given():
    left, middle, right = Figure().subplots(1, 3)
    beam = fibrelab.evaluate_curve(load_kN=CURVE["load_kN"], cmod_mm=CMOD)
    assert (one_beam(CURVE).plot(left), beam.plot(middle), fibrelab.evaluate(TYPED).plot(right)) == (
        left,
        middle,
        right,
    )
    assert [each.lines[0].get_ydata()[-1] for each in (left, middle, right)] == approx([3.2, 10, 4])


def test_html_shows_what_is_provisional_and_keeps_text_as_text():
    frame = TYPED.assign(specimen=["<b>1", "B2", "B3"], f_R3_MPa=[None, 3, 5])
    html = fibrelab.evaluate(frame)._repr_html_()
    assert ("<table" in html, "Provisional classes" in html, "&lt;b&gt;1" in html, "<b>" in html) == (
        True,
        True,
        True,
        False,
    )


def test_the_registry_gives_frames():
    fibrelab.run([trial_folder(20), trial_folder(40)], formats=["json"])
    with fibrelab.Registry("registry.db") as registry:
        assert list(registry.materials().to_frame()["f_R3_mean_MPa"]) == approx([2, 4])
        assert set(registry.batches().to_frame()["batch_id"]) == {"T20", "T40"}
        assert registry.reports().to_frame().empty
        assert "SF40" in registry.versions("SF40")._repr_html_()
        material = registry.material("SF40@1")
        assert fibrelab.evaluate(registry.source("T40")) == registry.results("T40")
    assert material.to_frame().loc["f_R3", "characteristic_MPa"] == approx(4 - 1.71 * 0.4)
    assert "nobody has approved" in material._repr_html_()
